"""How the champion learns: TD(λ) from self-play, towards the best move's value as in Q-learning.

Each rollout is followed by a pass backwards through it. The targets assume the best move, so a side
may explore as much as it likes without spoiling them.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from othello_course.engine.pattern_network import Patterns
from othello_lib.compiling import WIDE_VECTORS, compute_once, rows, where
from othello_lib.game.bitboards import count, only, random_square, unpack
from othello_lib.game.rules import State, final_margin, legal_moves, play, start, swap_sides
from othello_lib.learn.agent import Agent
from othello_lib.learn.env import Env
from othello_lib.learn.game_batch import arrive
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.ntuples import total
from othello_lib.play.player import best_legal

NUM_ENVS, PLIES, ROLLOUTS = 256, 30, 4  # a step is four rollouts of 30 plies
TRACE_DECAY = 0.7
MARGIN = 12  # a game won by m discs is worth tanh(m / 12), so there is something to learn from it
OPENING_DISCS, OPENING_EPSILON, EPSILON = 14, 0.5, 0.05
BONUS = 0.2  # the scale of the random bonuses that one side explores by
# Tables cannot tell a last disc that is safe from one that is doomed, so the agent is taught to
# avoid both: a board is worth this much less to a mover who is down to one disc, or to two.
PENALTIES, PENALTY_FROM_DISCS = (0.3, 0.1), 10
SPLIT, SPLIT_AT = 5, 0.25  # until then, five stages share a set of tables and learn as one
FINEST = 2.0**-10  # weights that are multiples of this make a much smaller file


class Tables(NamedTuple):
    weights: Array
    squared_errors: Array  # summed over all the updates that each weight has had


class Ply(NamedTuple):
    """One transition of each game."""

    state: State
    best_value: Array
    played_best: Array
    reward: Array
    discount: Array


def make_patterns(
    env: Env, tuples: Sequence[str], stages: int, learning_rate: float = 0.06
) -> Agent:
    """The agent that trained the champion. `stages` is a multiple of five."""
    coarse, fine = Patterns(tuples, stages // SPLIT), Patterns(tuples, stages)

    def in_every_stage(table: Array) -> Array:
        by_stage = table.reshape(-1, fine.stage_size)
        return by_stage.repeat(stages // len(by_stage), axis=0).ravel()

    def init(key: Array) -> tuple:
        games = jax.tree.map(partial(jnp.full, NUM_ENVS), start())
        return fine.init(key), (Tables(coarse.init(key), coarse.init(key)), games)

    def step(weights: Array, state: tuple, key: Array, progress: float) -> tuple:
        tables, games = state
        if progress >= SPLIT_AT and tables.weights.shape != weights.shape:
            tables = Tables(*map(in_every_stage, (tables.weights, tables.squared_errors / SPLIT)))
        network = fine if progress >= SPLIT_AT else coarse
        state, ended = _rollouts(network, tables, games, key, learning_rate * (1 - progress))
        return in_every_stage(_rounded(state[0].weights)), state, {"games": ended}

    return Agent(fine, init, step, env, compiled=False)


@jax.jit(static_argnums=0, compiler_options=WIDE_VECTORS)
def _rollouts(network: Patterns, tables: Tables, games: State, key: Array, rate: float) -> tuple:
    """The tables and the games after one step's rollouts, and how many games ended."""
    # In half of the games one side adds a random bonus to its values for each square that it takes.
    # Most are positive, so it grabs discs, as the agent itself never would.
    square_key, game_key, noise_key = jax.random.split(key, 3)
    by_square = jax.random.normal(square_key, (NUM_ENVS // 2, 64))
    by_game = jnp.abs(jax.random.normal(game_key, (NUM_ENVS // 2, 1)))
    bonuses = BONUS * (by_square + by_game)

    def rollout(before: tuple, noise: Array) -> tuple:
        tables, games = before
        plies: Ply
        games, plies = jax.lax.scan(partial(_ply, network, tables.weights, bonuses), games, noise)
        return (_learn(network, tables, plies, rate), games), (plies.discount == 0).sum()

    noise = jax.random.uniform(noise_key, (ROLLOUTS, PLIES, 2, NUM_ENVS))
    ended: Array
    state, ended = jax.lax.scan(rollout, (tables, games), noise)
    return state, ended.sum()


def _ply(network: Patterns, weights: Array, bonuses: Array, games: State, noise: Array) -> tuple:
    """The games after one move each, with finished ones begun again, and the Ply."""

    def value_of(each: Candidates) -> Array:
        after, reward, discount = _arrive(swap_sides(each.after))
        return reward + discount * jnp.tanh(total(weights, network.places(after)))

    def bonus_of(each: Candidates) -> Array:
        return jnp.ones(64) @ (unpack(each.flipped | only(each.move)) * rows(bonuses, each.game).T)

    legal, values = compute_once(legal_moves(games)), value_each_move(value_of, games)
    best, half = compute_once(best_legal(values, legal)), len(bonuses)
    some = jax.tree.map(lambda field: field[:half], games)
    with_bonus = best_legal(values[:, :half] + value_each_move(bonus_of, some), legal[:half])
    gets_bonus = some.black_to_move == (jnp.arange(half) % 2 == 0)
    moves = best.at[:half].set(jnp.where(gets_bonus, with_bonus, best[:half]))
    epsilon = jnp.where(count(games.mine | games.theirs) < OPENING_DISCS, OPENING_EPSILON, EPSILON)
    moves = compute_once(jnp.where(noise[0] < epsilon, random_square(legal, noise[1]), moves))
    after, reward, discount = _arrive(compute_once(play(games, moves)))
    ply = Ply(games, values[best, jnp.arange(NUM_ENVS)], moves == best, reward, discount)
    return compute_once(where(discount == 0, start(), after)), ply


def _arrive(state: State) -> tuple:
    """The state after any forced pass, the last mover's reward by the margin, and the discount."""
    state, _, result, discount = arrive(state)
    return compute_once((state, result * jnp.tanh(jnp.abs(final_margin(state)) / MARGIN), discount))


def _learn(network: Patterns, tables: Tables, plies: Ply, rate: float) -> Tables:
    """The tables after an update towards each ply's λ-return, from the last ply to the first."""

    def learn_from(later: tuple, ply: Ply) -> tuple:
        (weights, squared_errors), next_target, decay = later
        td_error = ply.reward + ply.discount * next_target - ply.best_value
        # What came of a move says something about the best move only if it was the best.
        target = ply.best_value + decay * ply.played_best * td_error
        target = (target - _penalty(ply.state)).clip(-1)
        places = compute_once(network.places(ply.state))
        error = jnp.broadcast_to(target - jnp.tanh(total(weights, places)), places.shape)
        # AdaGrad (Duchi et al., 2011): rare patterns take large steps, and common ones small.
        squared_errors = squared_errors.at[places].add(error**2, mode="promise_in_bounds")
        updates = rate * error * jax.lax.rsqrt(1 + rows(squared_errors, places))
        weights = weights.at[places].add(updates, mode="promise_in_bounds")
        return (Tables(weights, squared_errors), target, TRACE_DECAY), None

    nothing_later = tables, jnp.zeros(NUM_ENVS), 0.0
    return jax.lax.scan(learn_from, nothing_later, plies, reverse=True)[0][0]


def _penalty(state: State) -> Array:
    mine, is_late = count(state.mine), count(state.mine | state.theirs) >= PENALTY_FROM_DISCS
    return is_late * jnp.select([mine == 1, mine == 2], PENALTIES)


@jax.jit
def _rounded(weights: Array) -> Array:
    return jnp.round(weights / FINEST) * FINEST + 0.0  # adding 0 turns -0 into 0
