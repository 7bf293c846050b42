"""The adapters, by their libraries' own checks and against the rules."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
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


def test_games_abreast_show_their_last_board_and_start_again_a_step_later():
    envs, luck = gymnasium.make_vec(NAME, 8, size=4), np.random.default_rng(0)
    boards, info = envs.reset(seed=1)
    ended, firsts, results = np.zeros(8, bool), boards[..., :2].sum((1, 2, 3)), set()
    assert sorted(firsts) == [4] * 4 + [5] * 4  # White's first board has five discs
    for _ in range(40):
        assert np.array_equal(envs.action_masks(), info["action_mask"])
        moves, was_over = (luck.random((8, 16)) * info["action_mask"]).argmax(1), ended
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
            assert np.array_equal(env.get_wrapper_attr("action_masks")(), info["action_mask"])
            board, reward, ended, _, info = env.step(env.action_space.sample(info["action_mask"]))
        assert reward == lead(board)
    assert firsts == {4, 5}


@pytest.mark.parametrize("action", [5, -1, 2**32 + 1])
def test_an_illegal_action_loses(action):
    env, both = gymnasium.make(NAME, size=4), pettingzoo_env(size=4)
    env.reset(seed=0)
    assert env.step(action)[1:3] == (-1, True)
    both.reset()
    both.step(action)
    assert both.rewards == {"black": -1, "white": 1} and all(both.terminations.values())


def test_both_sides_follow_the_rules():
    env, luck = pettingzoo_env(size=4, render_mode="ansi"), np.random.default_rng(0)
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
            env.step(move := luck.choice(np.flatnonzero(seen["action_mask"])))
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
