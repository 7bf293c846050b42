"""Somasundaram et al.'s baseline: a weighted sum of just three facts about an afterstate."""

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.engine.models.model import Model
from othello_course.engine.perceptrons import random_arrays
from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import Move, count, without_first
from othello_lib.game.rules import State, afterstate, flips, legal_moves, swap_sides
from othello_lib.play.afterstates import value_each_move
from othello_lib.play.player import Values


def three_features(boards: State) -> jax.Array:
    """The most discs that I could have after one more move, the same for them, and my number of
    moves over theirs. Discs count as a share of the board: at full size the steps would diverge."""
    (my_most, my_moves), (their_most, their_moves) = map(_outlook, (boards, swap_sides(boards)))
    return jnp.stack([my_most / 64, their_most / 64, my_moves / jnp.maximum(their_moves, 1)])


def _outlook(states: State) -> tuple[jax.Array, jax.Array]:
    """The most discs that the side to move can have after its turn, and how many moves it has."""
    legal = compute_once(legal_moves(states))

    def try_one_move_of_each_game(_: jax.Array, carry: tuple) -> tuple:
        left, most = carry
        placed = left & -left
        return without_first(left), jnp.maximum(most, count(placed | flips(states, placed)))

    first = legal, jnp.zeros(legal.shape, jnp.int32)
    _, gain = jax.lax.fori_loop(0, count(legal).max(), try_one_move_of_each_game, first)
    return count(states.mine) + gain, count(legal)


def _first_weights(rng: np.random.Generator, hidden: int, spread: float) -> dict[str, jax.Array]:
    return {"features": random_arrays(rng, spread, (3,))[0]}


def _value(weights: dict[str, jax.Array], states: State, moves: Move) -> jax.Array:
    return weights["features"] @ three_features(compute_once(afterstate(states, moves)))


def _values(weights: dict[str, jax.Array], states: State) -> Values:
    return value_each_move(lambda each: weights["features"] @ three_features(each.after), states)


THREE_FEATURES = Model(
    _first_weights,
    _values,
    _value,
    expected_scores=lambda weights, states: (_values(weights, states) + 1) / 2,
    squash=lambda value: value,
    lowest=-1.0,
)
