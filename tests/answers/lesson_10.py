"""Right and wrong answers to the exercises of lesson 10."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np

import othello_lib as ol
from othello_lib.agents.ntuple import Ply
from othello_lib.toolbox import epsilon_greedy


def base_three(board, squares):
    return int("".join(str(board[square] + 1) for square in squares), 3)


def images(squares):
    places, found = [divmod(square, 8) for square in squares], []
    for turn in range(8):
        places = [(c, r) for r, c in places] if turn == 4 else [(c, 7 - r) for r, c in places]
        found.append([8 * row + column for row, column in places])
    return found


def one_move(env, network, weights, games, key, epsilon, later=False, ties=True):
    values = ol.afterstate_values(env, games, lambda obs: network(weights, obs))
    moves = epsilon_greedy(key, values, env.legal(games), epsilon)
    played = jnp.take_along_axis(values, moves[:, None], 1)
    is_greedy = (played >= values).all(1) if ties else moves == values.argmax(1)
    after, *outcome = env.step(games, moves)
    return after, Ply(env.observe(after if later else games), values.max(1), is_greedy, *outcome)


def in_a_loop(rollout, decay, cuts=True, sign=lambda discount: discount):
    _, best, is_greedy, reward, discount = rollout
    returns = [best[-1]]
    for t in reversed(range(len(best) - 1)):
        blend = best[t] + decay * (reward[t] + sign(discount[t]) * returns[0] - best[t])
        returns.insert(0, jnp.where(is_greedy[t] | (not cuts), blend, best[t]))
    return jnp.stack(returns)


def dense_update(weights, sums, active, errors, rate, power=0.5, sums_first=True):
    times_active = jnp.eye(len(weights))[active].sum(axis=1)
    new_sums = sums + errors**2 @ times_active
    scale = (1 + (new_sums if sums_first else sums)) ** power
    return weights + (rate * errors @ times_active / scale)[:, None], new_sums


def step_in_loops(network, play, rate, decay, plies, weights, state, key, progress, **slips):
    games, played, losses = state.env_state, [], []
    for each in jax.random.split(key, plies):
        games, ply = play(weights, games, each)
        played.append(ply)
    rollout = Ply(*map(jnp.stack, zip(*played, strict=True)))
    sums, limit = slips.get("fading", 0.98) * state.opt_state, slips.get("limit", 1)
    for obs, targets in zip(rollout.obs, in_a_loop(rollout, decay), strict=True):
        errors = jnp.clip(targets, -limit, limit) - network(weights, obs)
        active = network.active(obs)
        weights, sums = dense_update(weights, sums, active, errors, rate - rate * progress)
        losses.append(errors @ errors / 2 / len(errors))
    log = {"loss": sum(losses) / plies, "games": jnp.count_nonzero(rollout.discount == 0)}
    return weights, state._replace(opt_state=sums, env_state=games), log


ANSWERS = {
    "tuple_index": (
        base_three,
        [
            (lambda board, squares: base_three(board, squares[::-1]), "in reverse"),
            (lambda board, s: board[s] @ 3 ** np.arange(len(s))[::-1], "below 0"),
            (lambda board, squares: float(base_three(board, squares)), "of type int"),
            (lambda board, squares: base_three(board, [] + squares), "raised"),  # noqa: RUF005
        ],
    ),
    "symmetric_images": (
        images,
        [
            (lambda squares: images(squares)[:4], "four turns"),
            (lambda squares: [sorted(image) for image in images(squares)], "Keep their order"),
            (lambda squares: list(map(tuple, images(squares))), "must be a list"),
        ],
    ),
    "play_ply": (
        one_move,
        [
            (partial(one_move, later=True), "after the move"),
            (partial(one_move, ties=False), "ties with the best"),
        ],
    ),
    "watkins_returns": (
        in_a_loop,
        [
            (partial(in_a_loop, cuts=False), "a random move"),
            (partial(in_a_loop, sign=abs), "sign is lost"),
        ],
    ),
    "sparse_update": (
        dense_update,
        [
            (partial(dense_update, power=1), "square root"),
            (partial(dense_update, sums_first=False), "old sums"),
        ],
    ),
    "ntuple_step": (
        step_in_loops,
        [
            (partial(step_in_loops, limit=9), "Clip them"),
            (partial(step_in_loops, fading=1), "never fade"),
        ],
    ),
}

ALSO_RIGHT = [
    ("tuple_index", lambda board, s: (board[s] + 1) @ 3 ** np.arange(len(s))[::-1]),
    ("symmetric_images", lambda squares: np.array(images(squares))[::-1]),
]
