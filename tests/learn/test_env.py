"""The environment, held against `Position` and against its own promises."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from plain_loop import FORCED_PASS_THEN_DEADLOCK, FORCED_WIPE_OUT

import othello_lib as ol

KEY = jax.random.key(0)


def name_of(move, size):
    return "abcdefgh"[move % size] + str(move // size + 1)


def any_moves(env, games, rng):
    legal = np.asarray(env.legal(games))
    return (rng.random(legal.shape) * legal).argmax(axis=1)


def outcome(before, after):
    """The reward and the discount, worked out from two Positions."""
    if not after.is_over:
        return 0, 1 if after.to_move == before.to_move else -1
    black, white = after.discs
    return np.sign(black - white) * (1 if before.to_move == "black" else -1), 0


@pytest.mark.parametrize("size", [4, 6, 8])
def test_self_play_follows_the_rules_and_starts_again(size):
    env, rng, discounts = ol.Env(size), np.random.default_rng(0), set()
    games, positions = env.reset(KEY, 16), [ol.Position(size=size)] * 16
    for _ in range(70):
        assert [env.position(games, i) for i in range(16)] == positions
        boards, discs = np.asarray(env.observe(games)), np.asarray(env.discs(games))
        assert np.array_equal(boards[..., 2].reshape(16, -1), env.legal(games))
        assert np.array_equal(boards[..., :2].sum((1, 2)), discs)
        moves = any_moves(env, games, rng)
        games, reward, discount = jax.device_get(env.step(games, moves))
        for i, before in enumerate(positions):
            shown = {name_of(move, size) for move in np.flatnonzero(boards[i, ..., 2])}
            assert shown == set(before.legal_moves)
            assert tuple(discs[i]) == before.discs[:: 1 if before.to_move == "black" else -1]
            after = before.play(name_of(moves[i], size))
            assert (reward[i], discount[i]) == outcome(before, after)
            positions[i] = ol.Position(size=size) if after.is_over else after
        discounts |= set(discount.tolist())
    assert discounts == {-1, 0, 1}


def test_the_first_board_is_seen_from_blacks_side_with_row_one_first():
    board = ol.Env().observe(ol.Env().reset(KEY, 16))[0]
    planes = [{name_of(m, 8) for m in np.flatnonzero(board[..., n])} for n in range(3)]
    assert planes == [{"d5", "e4"}, {"d4", "e5"}, {"d3", "c4", "f5", "e6"}]
    assert board.dtype == np.float32


def test_afterstates_are_what_after_gives_for_every_legal_move():
    env, rng = ol.Env(4), np.random.default_rng(1)
    games = env.reset(KEY, 16)
    for _ in range(12):
        moves, boards, reward, discount = jax.device_get(env.afterstates(games))
        assert [set(row) for row in moves] == [set(np.flatnonzero(row)) for row in env.legal(games)]
        for place in range(moves.shape[1]):
            after, its_reward, its_discount = env.after(games, moves[:, place])
            assert np.array_equal(boards[:, place], env.observe(after))
            assert np.array_equal(reward[:, place], its_reward)
            assert np.array_equal(discount[:, place], its_discount)
        games = env.step(games, any_moves(env, games, rng))[0]


def first_move(position):
    return position.legal_moves[0]


@pytest.mark.parametrize("opponent", ["greedy", first_move])
def test_a_step_includes_the_reply_and_colours_alternate(opponent):
    env, rng, ends = ol.Env(4, opponent), np.random.default_rng(0), 0

    def replied(position, me):
        while position.to_move not in (me, None):
            position = position.play(ol.best_move(opponent, position))
        return position

    games = env.reset(KEY, 2)
    positions = [replied(ol.Position(size=4), me) for me in ("black", "white")]
    for _ in range(25):
        assert [env.position(games, i) for i in range(2)] == positions
        moves = any_moves(env, games, rng)
        games, reward, discount = env.step(games, moves)
        for i, before in enumerate(positions):
            positions[i] = replied(before.play(name_of(moves[i], 4)), before.to_move)
            assert (reward[i], discount[i]) == outcome(before, positions[i])
            if positions[i].is_over:
                other = "white" if before.to_move == "black" else "black"
                positions[i], ends = replied(ol.Position(size=4), other), ends + 1
    assert ends > 6


@pytest.mark.parametrize("move", [0, 5, -1, 16, 10**6])
def test_an_illegal_move_loses_and_is_counted(move):
    env = ol.Env(4)
    games, reward, discount = env.step(env.reset(KEY, 16), np.full(16, move))
    assert (reward[0], discount[0], games.illegal[0]) == (-1, 0, 1)
    assert env.position(games, 0) == ol.Position(size=4)


def test_a_wipe_out_and_a_pass():
    env = ol.Env()
    games = env.games([*map(ol.Position.from_text, [FORCED_WIPE_OUT, FORCED_PASS_THEN_DEADLOCK])])
    _, reward, discount = env.after(games, [2, 2])
    assert (reward.tolist(), discount.tolist()) == ([1, 0], [0, 1])


def test_games_can_be_indexed_mapped_and_sent_through_numpy():
    env = ol.Env(4, "rand")
    games = env.reset(KEY, 16)
    moves = env.legal(games).argmax(1)
    whole = jax.tree.leaves(env.step(games, moves))
    kept = jax.tree.map(lambda leaf: jnp.asarray(np.asarray(leaf)), games)
    one_by_one = jax.tree.leaves(jax.jit(jax.vmap(env.step))(kept, moves))
    assert all(len(leaf) == 16 for leaf in whole)
    for together, alone in zip(
        whole[:3] + whole[-2:], one_by_one[:3] + one_by_one[-2:], strict=True
    ):
        assert np.array_equal(together, alone)


def test_new_games_come_from_the_openings():
    env, rng, starts = ol.Env(4), np.random.default_rng(0), ol.openings(size=4)[:3]
    games, seen = env.reset(KEY, 16, openings=starts), set()
    for _ in range(20):
        games, _, discount = env.step(games, any_moves(env, games, rng))
        seen |= {env.position(games, i) for i in np.flatnonzero(np.asarray(discount) == 0)}
    assert seen == set(starts)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda env, games: ol.Env(5), "4, 6 or 8"),
        (lambda env, games: ol.Env(4, "champion"), "only on 8 × 8"),
        (lambda env, games: ol.Env(opponent="heru"), "Did you mean 'heur'"),
        (lambda env, games: env.reset(KEY, 0), "number of games"),
        (lambda env, games: env.step(games, [1, 2]), r"shape \(16,\)"),
        (lambda env, games: env.step(games, np.zeros(16)), "whole numbers"),
        (lambda env, games: env.observe((games, 0, 0)), "three things"),
        (lambda env, games: env.games([ol.Position()]), "No game on 4 × 4"),
    ],
)
def test_bad_input_is_named(call, words):
    env = ol.Env(4)
    with pytest.raises(ol.OthelloError, match=words):
        call(env, env.reset(KEY, 16))


@pytest.mark.parametrize(("size", "n"), [(4, 1), (6, 7), (8, 50)])
def test_afterstate_values_are_those_of_every_legal_move_with_no_gradient(size, n):
    env, key = ol.Env(size), jax.random.key(size)
    network = ol.MLP(outputs="board", env=env)
    weights, games = network.init(key), env.reset(key, n)

    def values_of(weights, games):
        return ol.afterstate_values(env, games, lambda obs: network(weights, obs), 0.9)

    compiled, rng = jax.jit(values_of), np.random.default_rng(0)
    for _ in range(size**2):
        moves, boards, reward, discount = env.afterstates(games)
        expected = np.full((n, size**2), -np.inf)
        expected[np.arange(n)[:, None], moves] = reward + 0.9 * discount * network(weights, boards)
        np.testing.assert_allclose(compiled(weights, games), expected, atol=1e-6)
        games = env.step(games, (rng.random(expected.shape) * env.legal(games)).argmax(1))[0]
    np.testing.assert_allclose(values_of(weights, games), compiled(weights, games), atol=1e-6)
    grads = jax.jit(jax.grad(lambda weights: values_of(weights, games).max()))(weights)
    assert not any(np.any(each) for each in jax.tree.leaves(grads))
