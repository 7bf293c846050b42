"""V(s): networks with one output, which look at the board that each move would leave."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.engine.models.model import Model
from othello_course.engine.perceptrons import Weights, all_logits, random_weights, sigmoid
from othello_lib.compiling import compute_once, rows
from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State, afterstate, encode
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Values


def _first_weights(rng: np.random.Generator, hidden: int, spread: float) -> Any:
    return random_weights(rng, hidden, 1, spread)


def afterstate_logit(weights: Weights, states: State, moves: Move) -> jax.Array:
    return all_logits(weights, encode(compute_once(afterstate(states, moves))))[0]


def afterstate_values(weights: Weights, states: State) -> Values:
    """`sigmoid(afterstate_logit)` for every legal move, with less arithmetic."""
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
    sums: Any = sum(in_subset[n] * fours[:, :, :, n] for n in range(4))
    halves = compute_once(_factor(sums, limit=40.0))
    return (halves[:, 1, :, None] * halves[:, 0, None, :]).reshape(8 * 256, -1)


# Ernst and Gedeon Achi's network always looks from Black's side, and has no biases: ours stay 0.


def _without_biases(weights: Weights) -> Weights:
    return weights._replace(
        hidden_bias=jnp.zeros_like(weights.hidden_bias),
        output_bias=jnp.zeros_like(weights.output_bias),
    )


def _blacks_logit(weights: Weights, states: State, moves: Move) -> jax.Array:
    """The logit of Black's probability of winning, negated where White is the mover."""
    side = jnp.where(states.black_to_move, 1.0, -1.0)
    boards = compute_once(side * encode(compute_once(afterstate(states, moves))))
    return side * (weights.output[0] @ sigmoid(compute_once(weights.hidden @ boards)))


def _blacks_values(weights: Weights, states: State) -> Values:
    """`sigmoid(_blacks_logit)` for every legal move.

    Swapping the colours turns each hidden unit h into 1 - h. So White's logit is the one that it
    would get by looking from its own side, less the sum of the output weights.
    """
    logits_of = _move_logits(weights, encode(states))
    offset = jnp.where(states.black_to_move, 0.0, weights.output.sum())
    return value_each_move(lambda each: sigmoid(logits_of(each) - rows(offset, each.game)), states)


FROM_THE_MOVERS_SIDE = Model(_first_weights, afterstate_values, afterstate_logit, afterstate_values)
FROM_BLACKS_SIDE = Model(
    lambda *how: _without_biases(_first_weights(*how)),
    _blacks_values,
    _blacks_logit,
    _blacks_values,
)
