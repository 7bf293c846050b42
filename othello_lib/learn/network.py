"""A multi-layer perceptron (MLP) with one hidden layer of sigmoid units.

Inputs are columns: 64 numbers for one board, or an array of shape (64, games) for a batch.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import rows


class Weights(NamedTuple):
    """Everything that the network learns."""

    hidden: jax.Array  # (hidden units, 64)
    hidden_bias: jax.Array  # (hidden units,)
    output: jax.Array  # (outputs, hidden units)
    output_bias: jax.Array  # (outputs,)


def weight_shapes(hidden: int, outputs: int) -> list[tuple[int, ...]]:
    return [(hidden, 64), (hidden,), (outputs, hidden), (outputs,)]


def random_weights(seed: int, hidden: int = 50, outputs: int = 1) -> Weights:
    """A network that knows nothing: every weight is drawn evenly from -0.5 to 0.5."""
    luck = np.random.default_rng(seed)
    drawn = (luck.uniform(-0.5, 0.5, shape) for shape in weight_shapes(hidden, outputs))
    return Weights(*(jnp.asarray(array.astype(np.float32)) for array in drawn))


def sigmoid(x: jax.Array) -> jax.Array:
    """1 / (1 + exp(-x)), which squashes any number into 0..1. The tanh form is quicker."""
    return 0.5 + 0.5 * jnp.tanh(0.5 * x)


def predict(weights: Weights, board: jax.Array) -> jax.Array:
    """The value of one board, by a network with one output. The rest of this file is the same sum
    for a whole batch."""
    hidden = sigmoid(weights.hidden @ board + weights.hidden_bias)
    return sigmoid(weights.output @ hidden + weights.output_bias)[0]


def hidden_layer(weights: Weights, boards: jax.Array) -> jax.Array:
    return sigmoid(weights.hidden @ boards + weights.hidden_bias[:, None])


def all_logits(weights: Weights, boards: jax.Array) -> jax.Array:
    """Every output before its sigmoid, of shape (outputs, games)."""
    return weights.output @ hidden_layer(weights, boards) + weights.output_bias[:, None]


def one_logit(weights: Weights, boards: jax.Array, output: jax.Array) -> jax.Array:
    """One chosen output for each game, before its sigmoid. The other 63 are never computed."""
    weighted = rows(weights.output, output).T * hidden_layer(weights, boards)
    # This is weighted.sum(axis=0), which XLA does more slowly than a product with ones.
    return jnp.ones(len(weighted)) @ weighted + rows(weights.output_bias, output)
