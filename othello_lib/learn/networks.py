"""Networks that can be saved by their description.

A network is a function of `(weights, boards)`. What it gives depends on its `outputs`:

    "moves"    a value for each move, (n, size²)
    "board"    the value of the board, (n,)
    "policy"   a logit for each move, (n, size²)
    "both"     the pair of the logits and the board's value

Values run from -1 to 1, for the side to move. `boards` may have any number of leading axes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import jax
import jax.numpy as jnp

from othello_lib.errors import OthelloError, one_of, whole_number
from othello_lib.game.notation import check_size

OUTPUTS = ("moves", "board", "policy", "both")
MOST_LAYERS, MOST_UNITS = 100, 16_384


@dataclass(frozen=True, kw_only=True)
class Network:
    """A kind of network brings `init(key)`, and `_sums`: its outputs before any is squashed."""

    outputs: str = "moves"
    size: int = 8

    def __post_init__(self) -> None:
        self._set(outputs=one_of("outputs", self.outputs, OUTPUTS), size=check_size(self.size))

    def __call__(self, weights: Any, boards: jax.Array) -> Any:
        if not hasattr(boards, "shape"):
            raise OthelloError(f"A network takes env.observe(games), not {type(boards).__name__}.")
        if jnp.shape(boards)[-3:] != (self.size, self.size, 3):
            raise OthelloError(
                f"This network takes boards of shape (n, {self.size}, {self.size}, 3), as "
                f"env.observe gives them, not {jnp.shape(boards)}. For others, give it size=."
            )
        sums = self._sums(weights, boards.reshape(-1, self.size, self.size, 3))
        sums = sums.reshape(*boards.shape[:-3], self._width)
        if self.outputs == "both":
            return sums[..., :-1], jnp.tanh(sums[..., -1])
        sums = sums[..., 0] if self.outputs == "board" else sums
        return sums if self.outputs == "policy" else jnp.tanh(sums)

    def init(self, key: jax.Array) -> Any:
        """Weights that know nothing."""
        raise NotImplementedError

    def _sums(self, weights: Any, boards: jax.Array) -> jax.Array:
        """A column for each move, if it has any, and then one for the board, if it has that."""
        raise NotImplementedError

    @property
    def _width(self) -> int:
        return self.size**2 * (self.outputs != "board") + (self.outputs in ("board", "both"))

    def _set(self, **checked: Any) -> None:
        vars(self).update(checked)


@dataclass(frozen=True)
class MLP(Network):
    """A multi-layer perceptron, with this many ReLU units in each `hidden` layer."""

    hidden: Sequence[int] = (64,)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(hidden=_layer_sizes("hidden", self.hidden))

    def init(self, key: jax.Array) -> list[dict[str, jax.Array]]:
        return _layers(key, tuple(pairwise([3 * self.size**2, *self.hidden, self._width])))

    def _sums(self, weights: Any, boards: jax.Array) -> jax.Array:
        units = boards.reshape(-1, 3 * self.size**2)
        for layer in weights[:-1]:
            units = jax.nn.relu(units @ layer["weight"] + layer["bias"])
        return units @ weights[-1]["weight"] + weights[-1]["bias"]


@dataclass(frozen=True)
class ConvNet(Network):
    """Layers of 3 × 3 convolutions with this many ReLU `channels`, and then one dense layer."""

    channels: Sequence[int] = (32, 32)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(channels=_layer_sizes("channels", self.channels))

    def init(self, key: jax.Array) -> list[dict[str, jax.Array]]:
        planes = [4, *self.channels]
        kernels = [(3, 3, *pair) for pair in pairwise(planes)]
        return _layers(key, (*kernels, (planes[-1] * self.size**2, self._width)))

    def _sums(self, weights: Any, boards: jax.Array) -> jax.Array:
        # A plane of ones lets a unit tell an empty square from the padding beyond the edge.
        units = jnp.concatenate([boards, jnp.ones_like(boards[..., :1])], axis=-1)
        for layer in weights[:-1]:
            # As a matrix product, because inside a loop XLA's own convolution is slow on a CPU.
            padded, side = jnp.pad(units, ((0, 0), (1, 1), (1, 1), (0, 0))), self.size
            around = [padded[:, r : r + side, c : c + side] for r in range(3) for c in range(3)]
            kernel = layer["weight"].reshape(-1, len(layer["bias"]))
            units = jax.nn.relu(jnp.concatenate(around, axis=-1) @ kernel + layer["bias"])
        return units.reshape(len(units), -1) @ weights[-1]["weight"] + weights[-1]["bias"]


@dataclass(frozen=True)
class Average:
    """The mean output of some `copies` of a network. Its weights are a list of theirs."""

    network: Any
    copies: int = 2

    def __post_init__(self) -> None:
        vars(self)["copies"] = whole_number("copies", self.copies, 1, 100)

    @property
    def outputs(self) -> str | None:
        return getattr(self.network, "outputs", None)

    @property
    def size(self) -> int:
        return getattr(self.network, "size", 8)

    def init(self, key: jax.Array) -> list[Any]:
        return [self.network.init(each) for each in jax.random.split(key, self.copies)]

    def __call__(self, weights: Sequence[Any], boards: jax.Array) -> Any:
        outputs = [self.network(each, boards) for each in weights]
        return jax.tree.map(lambda *each: sum(each) / len(each), *outputs)


def _layer_sizes(what: str, given: Any) -> tuple[int, ...]:
    sizes = given if isinstance(given, list | tuple) else [given]
    whole_number(f"The number of layers in {what}", len(sizes), 0, MOST_LAYERS)
    return tuple(whole_number(f"Each size in {what}", size, 1, MOST_UNITS) for size in sizes)


@partial(jax.jit, static_argnums=1)
def _layers(key: jax.Array, shapes: tuple[tuple[int, ...], ...]) -> list[dict[str, jax.Array]]:
    """He et al.'s scale keeps the units' sizes alike from layer to layer. The last layer starts
    ten times smaller, so that the first values are near 0 and the first policy is near even."""
    # One draw serves all the layers, because JAX takes a second to compile each.
    left = jax.random.uniform(key, (sum(map(math.prod, shapes)),), jnp.float32, -1, 1)
    layers = []
    for n, shape in enumerate(shapes):
        variance = (0.02 if n == len(shapes) - 1 else 2.0) / math.prod(shape[:-1])
        drawn, left = left[: math.prod(shape)], left[math.prod(shape) :]
        weight = drawn.reshape(shape) * math.sqrt(3 * variance)
        layers.append({"weight": weight, "bias": jnp.zeros(shape[-1], jnp.float32)})
    return layers
