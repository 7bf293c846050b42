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
    """`sigmoid(afterstate_logit)` for every legal move, by a shorter road."""
    logits_of = _move_logits(weights, encode(states))
    return value_each_move(lambda candidates: sigmoid(logits_of(candidates)), states)


def _move_logits(weights: Weights, boards: jax.Array) -> Callable[[Candidates], jax.Array]:
    """A function that gives the logits of the boards that candidate moves would leave.

    A move changes few squares, so a hidden unit's sum z is what it was before the move, plus what
    the new disc and the flipped ones bring. The unit's sigmoid is 1 / (1 + exp(-z)), and the exp of
    a sum is a product. So we take the exp of each part once, and a move costs only multiplications.
    """
    spare = (0, -len(weights.hidden) % 8)  # a processor works on eight numbers at a time
    of_square, bias, output = compute_once(
        (
            jnp.pad(weights.hidden.T, ((0, 0), spare)),
            jnp.pad(weights.hidden_bias, spare),
            jnp.pad(weights.output[0], spare),
        )
    )
    before = _factor(compute_once(boards.T) @ of_square + bias)
    placing = _factor(of_square)
    flipping = _factor_of_each_row_pattern(2 * of_square)  # a flipped disc goes from -1 to +1

    def logits_of(candidates: Candidates) -> jax.Array:
        product = rows(before, candidates.game) * rows(placing, candidates.move)
        for row in range(8):
            pattern = ((candidates.flipped >> 8 * row) & 255).astype(jnp.int32)
            product *= rows(flipping, 256 * row + pattern)
        return (1 / (1 + product)) @ output + weights.output_bias[0]

    return logits_of


def _factor(part: jax.Array, limit: float = 80.0) -> jax.Array:
    """exp(-part). A factor of 0 or infinity could make a NaN, so it stops short of those."""
    return jnp.exp(-jnp.clip(part, -limit, limit))


def _factor_of_each_row_pattern(of_square: jax.Array) -> jax.Array:
    """For each of the board's 8 rows and each of the 256 subsets of it, the subset's factor."""
    in_subset = (np.arange(16) >> np.arange(4)[:, None] & 1).astype(np.float32)[..., None]
    fours = of_square.reshape(8, 2, 1, 4, -1)
    sums = sum(in_subset[n] * fours[:, :, :, n] for n in range(4))
    halves = compute_once(_factor(sums, limit=40.0))
    return (halves[:, 1, :, None] * halves[:, 0, None, :]).reshape(8 * 256, -1)


ACTION_VALUES = Model(64, action_values, action_logit)
AFTERSTATE_VALUES = Model(1, afterstate_values, afterstate_logit)
MODELS = {"action-values": ACTION_VALUES, "afterstate-values": AFTERSTATE_VALUES}
