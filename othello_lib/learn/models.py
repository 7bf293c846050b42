"""Two ways for a network to value moves.

An action-value network looks at the board once and has an output for every square, Q(s, a). An
afterstate network has one output, V, and looks at the board that each move would leave.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import compute_once, rows
from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State, afterstate, encode
from othello_lib.learn.network import Weights, all_logits, one_logit, sigmoid
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Values


class Model(NamedTuple):
    """How a network is put to use. A value is the mover's expected score, from 0 to 1."""

    outputs: int
    values: Callable[[Weights, State], Values]  # of every move: for choosing
    logit: Callable[[Weights, State, Move], jax.Array]  # of one move, before the sigmoid


def action_values(weights: Weights, states: State) -> Values:
    return sigmoid(all_logits(weights, encode(states)))


def action_logit(weights: Weights, states: State, moves: Move) -> jax.Array:
    return one_logit(weights, encode(states), moves)


def afterstate_logit(weights: Weights, states: State, moves: Move) -> jax.Array:
    return all_logits(weights, encode(compute_once(afterstate(states, moves))))[0]


def afterstate_values(weights: Weights, states: State) -> Values:
    """`sigmoid(afterstate_logit)` for every legal move, by a shorter road.

    A move changes few squares. So take the hidden units' sums for the board as it stands, and add
    only what the new disc and the flipped ones bring.
    """
    as_it_stands = (weights.hidden @ encode(states) + weights.hidden_bias[:, None]).T
    of_square = weights.hidden.T
    of_flips = _sums_for_each_row_pattern(2 * of_square)  # a flipped disc goes from -1 to +1
    as_it_stands, of_square = compute_once((as_it_stands, of_square))

    def value_of(candidates: Candidates) -> jax.Array:
        sums = rows(as_it_stands, candidates.game) + rows(of_square, candidates.move)
        for row in range(8):
            pattern = ((candidates.flipped >> 8 * row) & 255).astype(jnp.int32)
            sums += rows(of_flips, 256 * row + pattern)
        return sigmoid(sigmoid(compute_once(sums)) @ weights.output[0] + weights.output_bias[0])

    return value_each_move(value_of, states)


def _sums_for_each_row_pattern(of_square: jax.Array) -> jax.Array:
    """For each of the board's 8 rows and each of the 256 subsets of it, the sum over the subset."""
    subsets_of_four = (np.arange(16)[:, None] >> np.arange(4) & 1).astype(np.float32)
    halves = jnp.einsum("ps,rhsu->rhpu", subsets_of_four, of_square.reshape(8, 2, 4, -1))
    halves = compute_once(halves)
    return (halves[:, 1, :, None] + halves[:, 0, None, :]).reshape(8 * 256, -1)


ACTION_VALUES = Model(64, action_values, action_logit)
AFTERSTATE_VALUES = Model(1, afterstate_values, afterstate_logit)
MODELS = {"action-values": ACTION_VALUES, "afterstate-values": AFTERSTATE_VALUES}
