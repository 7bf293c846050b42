"""Multi-layer perceptrons (MLPs).

Inputs are columns: 64 numbers for one board, or an array of shape (64, games) for a batch.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import rows

Activation: TypeAlias = Callable[[jax.Array], jax.Array]


class Weights(NamedTuple):
    """Everything that a network with one hidden layer learns."""

    hidden: jax.Array  # (hidden units, 64)
    hidden_bias: jax.Array  # (hidden units,)
    output: jax.Array  # (outputs, hidden units)
    output_bias: jax.Array  # (outputs,)


class DeepWeights(NamedTuple):
    """The same with a second hidden layer."""

    hidden: jax.Array
    hidden_bias: jax.Array
    second: jax.Array  # (hidden units, hidden units)
    second_bias: jax.Array
    output: jax.Array
    output_bias: jax.Array


def sigmoid(x: jax.Array) -> jax.Array:
    """1 / (1 + exp(-x)), which squashes any number into 0..1. The tanh form is quicker."""
    return 0.5 + 0.5 * jnp.tanh(0.5 * x)


def maxout(sums: jax.Array) -> jax.Array:
    """The larger of each pair, where the first half of the sums is paired with the second."""
    half = len(sums) // 2
    return jnp.maximum(sums[:half], sums[half:])


ACTIVATIONS: dict[str, Activation] = {"sigmoid": sigmoid, "tanh": jnp.tanh, "maxout": maxout}


def random_arrays(
    rng: np.random.Generator, spread: float, *shapes: tuple[int, ...]
) -> list[jax.Array]:
    """An array of each shape, drawn evenly from -spread to spread."""
    return [jnp.asarray(rng.uniform(-spread, spread, s).astype(np.float32)) for s in shapes]


def random_weights(
    seed: int | np.random.Generator,
    hidden: int = 50,
    outputs: int = 1,
    spread: float = 0.5,
    activation: str = "sigmoid",
    layers: int = 1,
) -> Weights | DeepWeights:
    """A network that knows nothing."""
    sums = 2 * hidden if activation == "maxout" else hidden
    second = [(sums, hidden), (sums,)] if layers == 2 else []
    shapes = [(sums, 64), (sums,), *second, (outputs, hidden), (outputs,)]
    arrays = random_arrays(np.random.default_rng(seed), spread, *shapes)
    return DeepWeights(*arrays) if layers == 2 else Weights(*arrays)


def last_hidden_layer(
    weights: Weights | DeepWeights, boards: jax.Array, activation: Activation
) -> jax.Array:
    units = activation(weights.hidden @ boards + weights.hidden_bias[:, None])
    if isinstance(weights, DeepWeights):
        units = activation(weights.second @ units + weights.second_bias[:, None])
    return units


def all_logits(
    weights: Weights | DeepWeights, boards: jax.Array, activation: Activation = sigmoid
) -> jax.Array:
    """Every output before it is squashed, of shape (outputs, games)."""
    units = last_hidden_layer(weights, boards, activation)
    return weights.output @ units + weights.output_bias[:, None]


def one_logit(
    weights: Weights | DeepWeights, boards: jax.Array, output: jax.Array, activation: Activation
) -> jax.Array:
    """One chosen output for each game, before it is squashed. The other 63 are never computed."""
    weighted = rows(weights.output, output).T * last_hidden_layer(weights, boards, activation)
    # This is weighted.sum(axis=0), which XLA does more slowly than a product with ones.
    return jnp.ones(len(weighted)) @ weighted + rows(weights.output_bias, output)
