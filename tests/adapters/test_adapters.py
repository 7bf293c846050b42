"""The adapters, by their libraries' own checks and against the rules."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from hand_ins import untrained
from pettingzoo.test import api_test, render_test, seed_test

import othello_lib as ol
from othello_lib.adapters import pettingzoo_env

NAME = "othello_lib.adapters:Othello-v0"


@pytest.mark.slow
def test_gymnasiums_own_check():
    check_env(gymnasium.make(NAME, opponent="heur").unwrapped)


@pytest.mark.filterwarnings("ignore::UserWarning")  # advice on names and on dict observations
def test_pettingzoos_own_checks():
    api_test(pettingzoo_env(), num_cycles=100)
    seed_test(pettingzoo_env, num_cycles=100)
    render_test(pettingzoo_env)


def lead(board):
    return np.sign(board[..., 0].sum() - board[..., 1].sum())


def test_parallel_games_show_their_last_board_and_start_again_a_step_later():
    envs, rng = gymnasium.make_vec(NAME, 8, size=4), np.random.default_rng(0)
    boards, info = envs.reset(seed=1)
    ended, firsts, results = np.zeros(8, bool), boards[..., :2].sum((1, 2, 3)), set()
    assert sorted(firsts) == [4] * 4 + [5] * 4  # White's first board has five discs
    for _ in range(40):
        assert np.array_equal(envs.action_masks(), info["action_mask"])
        moves, was_over = (rng.random((8, 16)) * info["action_mask"]).argmax(1), ended
        boards, reward, ended, truncated, info = envs.step(moves)
        assert boards in envs.observation_space and not truncated.any()
        assert np.array_equal(ended, ~info["action_mask"].any(1))
        assert reward.tolist() == [
            lead(board) * end for board, end in zip(boards, ended, strict=True)
        ]
        firsts = np.where(was_over, 9 - firsts, firsts)
        assert np.array_equal(boards[was_over, ..., :2].sum((1, 2, 3)), firsts[was_over])
        results |= set(reward[ended].tolist())
    assert {-1, 1} <= results


def test_one_game_has_masks_for_maskable_ppo_and_both_colours():
    env, firsts = (
        gymnasium.make(NAME, size=4, opponent=lambda position: position.legal_moves[0]),
        set(),
    )
    for seed in range(8):
        (board, info), ended = env.reset(seed=seed), False
        firsts.add(board[..., :2].sum())
        while not ended:
            assert np.array_equal(env.action_masks(), info["action_mask"])
            board, reward, ended, _, info = env.step(env.action_space.sample(info["action_mask"]))
        assert reward == lead(board)
    assert firsts == {4, 5}


def test_an_illegal_action_loses():
    env, both = gymnasium.make(NAME, size=4), pettingzoo_env(size=4)
    for action in 5, -1, 2**32 + 1:
        env.reset(seed=0)
        assert env.step(action)[1:3] == (-1, True)
        both.reset()
        both.step(action)
        assert both.rewards == {"black": -1, "white": 1} and all(both.terminations.values())


def test_both_sides_follow_the_rules():
    env, rng = pettingzoo_env(size=4, render_mode="ansi"), np.random.default_rng(0)
    for _ in range(10):
        env.reset()
        position, rewards = ol.Position(size=4), {}
        for agent in env.agent_iter():
            seen, rewards[agent], ended, _, _ = env.last()
            if ended:
                assert rewards[agent] == lead(seen["observation"])
                env.step(None)
                continue
            assert (agent, env.render()) == (position.to_move, str(position))
            env.step(move := rng.choice(np.flatnonzero(seen["action_mask"])))
            position = position.play("abcd"[move % 4] + str(move // 4 + 1))
        assert position.is_over and rewards["black"] == np.sign(np.subtract(*position.discs))


def test_the_picture_has_the_discs_where_they_are():
    env = pettingzoo_env(size=4, render_mode="rgb_array")
    env.reset()
    env.step(1)  # b1, which flips b2
    centres = env.render()[16::32, 16::32, 0]
    assert [np.flatnonzero(centres == shade).tolist() for shade in (20, 245)] == [
        [1, 5, 6, 9],
        [10],
    ]


def test_bad_input_is_named():
    with pytest.raises(ol.OthelloError, match="pettingzoo_env"):
        gymnasium.make(NAME, opponent="self")
    env = pettingzoo_env(size=4)
    env.reset()
    with pytest.raises(ol.OthelloError, match="a whole number, not 'b1'"):
        env.step("b1")


def first_legal(envs, info, steps):
    """What each of so many steps gives, but for its info."""
    seen = []
    for _ in range(steps):
        *outcome, info = envs.step(info["action_mask"].argmax(axis=1))
        seen.append(outcome)
    return seen


def test_a_reset_mask_leaves_the_other_games_as_they_were():
    mask = np.isin(range(8), (0, 1, 4))
    masked, control = (gymnasium.make_vec(NAME, 8, size=4, opponent="heur") for _ in range(2))
    for steps in (2, 6):  # after six, some of the games have just ended
        for envs in (masked, control):
            before, _, ended, _ = first_legal(envs, envs.reset(seed=0)[1], steps)[-1]
        assert ended[~mask].any() == (steps == 6)
        boards, info = masked.reset(options={"reset_mask": mask})
        assert np.array_equal(boards[~mask], before[~mask])
        assert set(boards[mask, ..., :2].sum((1, 2, 3))) == {4, 5}
        control_info = {"action_mask": control.action_masks()}
        later = zip(
            first_legal(masked, info, 8), first_legal(control, control_info, 8), strict=True
        )
        for outcome, wanted in later:
            np.testing.assert_equal([x[~mask] for x in outcome], [x[~mask] for x in wanted])


def test_a_list_of_seeds_begins_each_game_as_a_single_env_does():
    envs, env = gymnasium.make_vec(NAME, 8, size=4), gymnasium.make(NAME, size=4)
    seeds = [7, 7, 1, 2, 3, 4, 5, None]
    ((boards, *_),) = first_legal(envs, envs.reset(seed=seeds)[1], 1)
    for n, seed in enumerate(seeds[:-1]):
        _, info = env.reset(seed=seed)
        assert np.array_equal(env.step(info["action_mask"].argmax())[0], boards[n])
    unseeded, _ = envs.reset()
    envs.reset(seed=np.array(seeds))
    assert np.array_equal(envs.reset()[0], unseeded)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork")
def test_async_mode_plays_the_games_of_sync_mode():
    network = untrained(0)  # so JAX is running before the fork, and its arrays must travel
    games = []
    for mode in ("sync", "async"):
        envs = gymnasium.make_vec(NAME, 1, vectorization_mode=mode, opponent=network)
        try:
            if mode == "async":
                envs.reset_async(seed=0)
                envs.reset_wait(timeout=300)  # a hang must not hold up the other tests
            games.append(first_legal(envs, envs.reset(seed=0)[1], 35))
            games[-1].append(envs.call("action_masks"))
        finally:
            envs.close(**{"timeout": 60} if mode == "async" else {})
    np.testing.assert_equal(*games)


def test_a_wrong_reset_is_named():
    envs = gymnasium.make_vec(NAME, 2, size=4)
    with pytest.raises(ol.OthelloError, match="or 2 of them, not 3"):
        envs.reset(seed=[1, 2, 3])
    with pytest.raises(ol.OthelloError, match="2 booleans"):
        envs.reset(options={"reset_mask": [0, 1]})
    for too_soon in (
        lambda: envs.reset(options={"reset_mask": [False, True]}),
        lambda: gymnasium.make(NAME, size=4).step(0),
        envs.render,
    ):
        with pytest.raises(gymnasium.error.ResetNeeded):
            too_soon()
