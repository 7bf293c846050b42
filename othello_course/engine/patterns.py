"""How the champion learns: TD(λ) from self-play, towards the best move's value as in Q-learning.

A spell of play is followed by a pass backwards through it. Since the targets assume the best move,
a side may play as wildly as it likes without spoiling them.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from othello_course.engine.pattern_network import Patterns
from othello_lib.compiling import WIDE_VECTORS, compute_once, rows, where
from othello_lib.game.bitboards import count, only, random_square, unpack
from othello_lib.game.rules import State, disc_lead, legal_moves, play, start
from othello_lib.learn.agent import Agent
from othello_lib.learn.env import Env, arrive
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.ntuples import total
from othello_lib.play.player import Values, best_legal

ABREAST, PLIES, SPELLS = 256, 30, 4  # a step is four spells of 30 plies
TRACE_DECAY = 0.7
MARGIN = 12  # a game won by m discs is worth tanh(m / 12), so there is something to learn from it
OPENING_DISCS, OPENING_EPSILON, EPSILON = 14, 0.5, 0.05
WHIM = 0.2
# Tables cannot tell a last disc that is safe from one that is doomed, so the agent is taught to
# fear both: a board is worth this much less to a mover who is down to one disc, or to two.
FEAR, FEAR_FROM_DISCS = (0.3, 0.1), 10
SPLIT, SPLIT_AT = 5, 0.25  # until then, five stages share a set of tables and learn as one
FINEST = 2.0**-10  # weights that are multiples of this make a much smaller file


class Tables(NamedTuple):
    weights: jax.Array
    squared_errors: jax.Array  # of all the steps that each weight has had


class Ply(NamedTuple):
    """What happened in each game."""

    state: State
    best_value: jax.Array
    played_best: jax.Array
    reward: jax.Array
    discount: jax.Array


def make_patterns(
    env: Env, tuples: Sequence[str], stages: int, learning_rate: float = 0.06
) -> Agent:
    """`stages` is a multiple of five."""
    coarse, fine = Patterns(tuples, stages // SPLIT), Patterns(tuples, stages)
    advance = jax.jit(_spells, static_argnums=0, compiler_options=WIDE_VECTORS)

    def in_every_stage(table: jax.Array) -> jax.Array:
        by_stage = table.reshape(-1, fine.stage_size)
        return by_stage.repeat(stages // len(by_stage), axis=0).ravel()

    def init(key: jax.Array) -> tuple:
        games = jax.tree.map(lambda field: jnp.stack([field] * ABREAST), start())
        return fine.init(key), (Tables(coarse.init(key), coarse.init(key)), games)

    def step(weights: jax.Array, state: tuple, key: jax.Array, progress: float) -> tuple:
        tables, games = state
        if progress >= SPLIT_AT and tables.weights.shape != weights.shape:
            tables = Tables(*map(in_every_stage, (tables.weights, tables.squared_errors / SPLIT)))
        network = fine if progress >= SPLIT_AT else coarse
        tables, games, ended = advance(network, tables, games, key, learning_rate * (1 - progress))
        return in_every_stage(_rounded(tables.weights)), (tables, games), {"games": ended}

    return Agent(fine, init, step, env, compiled=False)


def _spells(network: Patterns, tables: Tables, games: State, key: jax.Array, rate: float) -> tuple:
    # In half of the games one side has whims: it adds a random liking for each square that it takes
    # to its values. Most are positive, so it grabs discs, as the agent itself never would.
    each, all_alike, dice = jax.random.split(key, 3)
    whims = jax.random.normal(each, (ABREAST // 2, 64))
    whims = WHIM * (whims + jnp.abs(jax.random.normal(all_alike, (ABREAST // 2, 1))))

    def spell(before: tuple, dice: jax.Array) -> tuple:
        tables, games = before
        games, plies = jax.lax.scan(partial(_ply, network, tables.weights, whims), games, dice)
        return (_learn(network, tables, plies, rate), games), (plies.discount == 0).sum()

    dice = jax.random.uniform(dice, (SPELLS, PLIES, 2, ABREAST))
    ended: jax.Array
    (tables, games), ended = jax.lax.scan(spell, (tables, games), dice)
    return tables, games, ended.sum()


def _ply(
    network: Patterns, weights: jax.Array, whims: jax.Array, games: State, dice: jax.Array
) -> tuple[State, Ply]:
    legal, values = compute_once(legal_moves(games)), move_values(network, weights, games)
    best, half = compute_once(best_legal(values, legal)), len(whims)
    some = jax.tree.map(lambda field: field[:half], games)
    whimsical = best_legal(values[:, :half] + _likings(whims, some), legal[:half])
    has_whims = some.black_to_move == (jnp.arange(half) % 2 == 0)
    moves = best.at[:half].set(jnp.where(has_whims, whimsical, best[:half]))
    epsilon = jnp.where(count(games.mine | games.theirs) < OPENING_DISCS, OPENING_EPSILON, EPSILON)
    moves = compute_once(jnp.where(dice[0] < epsilon, random_square(legal, dice[1]), moves))
    after, reward, discount = _arrive(play(games, moves))
    ply = Ply(games, values[best, jnp.arange(ABREAST)], moves == best, reward, discount)
    return compute_once(where(discount == 0, start(), after)), ply


def move_values(network: Patterns, weights: jax.Array, games: State) -> Values:
    def value_of(each: Candidates) -> jax.Array:
        mine, theirs, black = jax.tree.map(lambda field: rows(field, each.game), games)
        after = State(theirs & ~each.flipped, mine | each.flipped | only(each.move), ~black)
        after, reward, discount = _arrive(after)
        return reward + discount * jnp.tanh(total(weights, network.places(after)))

    return value_each_move(value_of, games)


def _likings(whims: jax.Array, games: State) -> Values:
    def liking(each: Candidates) -> jax.Array:
        return jnp.ones(64) @ (unpack(each.flipped | only(each.move)) * rows(whims, each.game).T)

    return value_each_move(liking, games)


def _arrive(state: State) -> tuple[State, jax.Array, jax.Array]:
    state, _, result, discount = arrive(compute_once(state))
    margin = jnp.abs(disc_lead(state)) + count(~(state.mine | state.theirs))
    return compute_once((state, result * jnp.tanh(margin / MARGIN), discount))


def _learn(network: Patterns, tables: Tables, plies: Ply, rate: float) -> Tables:
    def learn_from(later: tuple, ply: Ply) -> tuple[tuple, Any]:
        (weights, squared_errors), next_target, decay = later
        # What came of a move says something about the best move only if it was the best.
        surprise = ply.reward + ply.discount * next_target - ply.best_value
        target = (ply.best_value + decay * ply.played_best * surprise - _fear(ply.state)).clip(-1)
        places = compute_once(network.places(ply.state))
        error = jnp.broadcast_to(target - jnp.tanh(total(weights, places)), places.shape)
        # AdaGrad (Duchi et al., 2011): rare patterns take large steps, and common ones small.
        squared_errors = squared_errors.at[places].add(error**2, mode="promise_in_bounds")
        steps = rate * error * jax.lax.rsqrt(1 + rows(squared_errors, places))
        weights = weights.at[places].add(steps, mode="promise_in_bounds")
        return (Tables(weights, squared_errors), target, jnp.float32(TRACE_DECAY)), None

    nothing_later = tables, jnp.zeros(ABREAST), jnp.float32(0)
    return jax.lax.scan(learn_from, nothing_later, plies, reverse=True)[0][0]


def _fear(state: State) -> jax.Array:
    mine, is_late = count(state.mine), count(state.mine | state.theirs) >= FEAR_FROM_DISCS
    return is_late * jnp.select([mine == 1, mine == 2], FEAR)


@jax.jit
def _rounded(weights: jax.Array) -> jax.Array:
    return jnp.round(weights / FINEST) * FINEST + 0.0  # adding 0 turns -0 into 0
