"""Networks that can be saved by their description.

A network is a function of `(weights, obs)`. What it gives depends on its `outputs`:

    "moves"    a value for each action, (n, num_actions)
    "board"    the value of the state, (n,)
    "policy"   a logit for each action, (n, num_actions)
    "both"     the pair of the logits and the state's value

Values are for the side to move, and by default run from -1 to 1. `obs` may have any number of
leading axes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.errors import OthelloError, one_of, whole_number
from othello_lib.game.notation import check_size

OUTPUTS = ("moves", "board", "policy", "both")
MOST_LAYERS, MOST_UNITS = 100, 16_384
_OTHELLO_SIZES = {((size, size, 3), size**2): size for size in (4, 6, 8)}


@dataclass(frozen=True, kw_only=True)
class Network:
    """A kind of network brings `init(key)`, and `_sums`: its outputs before any is squashed.

    It is for Othello on a board of `size`, or else takes its shapes and its range from an `env`.
    """

    outputs: str = "moves"
    size: int = 8
    env: Any = field(default=None, repr=False)  # read once, and not kept
    shapes: Any = field(default=None, repr=False)  # another game's observation shape and actions
    value_range: Any = field(default=(-1, 1), repr=False)  # None leaves the values unsquashed

    def __post_init__(self) -> None:
        self._set(outputs=one_of("outputs", self.outputs, OUTPUTS), size=check_size(self.size))
        if (env := self.env) is not None:
            self._set(env=None, value_range=getattr(env, "value_range", (-1, 1)))
            self._set(shapes=(env.observation_shape, env.num_actions))
        if self.shapes:
            shapes = tuple(self.shapes[0]), int(self.shapes[1])
            size = _OTHELLO_SIZES.get(shapes)
            self._set(size=size or self.size, shapes=None if size else shapes)
        self._set(value_range=self.value_range and tuple(map(float, self.value_range)))

    def __call__(self, weights: Any, boards: Array) -> Any:
        if not hasattr(boards, "shape"):
            raise OthelloError(f"A network takes env.observe(games), not {type(boards).__name__}.")
        shape = self.observation_shape
        batch_axes = jnp.ndim(boards) - len(shape)
        if jnp.shape(boards)[batch_axes:] != shape:
            raise OthelloError(
                f"This network takes boards of shape (n, {', '.join(map(str, shape))}), as "
                f"env.observe gives them, not {jnp.shape(boards)}. For others, give it env=env."
            )
        sums = self._sums(weights, boards.reshape(-1, *shape))
        sums = sums.reshape(*boards.shape[:batch_axes], self._width)
        if self.outputs == "both":
            return sums[..., :-1], self._squashed(sums[..., -1])
        sums = sums[..., 0] if self.outputs == "board" else sums
        return sums if self.outputs == "policy" else self._squashed(sums)

    @property
    def observation_shape(self) -> tuple[int, ...]:
        return self.shapes[0] if self.shapes else (self.size, self.size, 3)

    def _sums(self, weights: Any, boards: Array) -> Array:
        """A column for each move, if it has any, and then one for the board, if it has that."""
        raise NotImplementedError

    @property
    def _width(self) -> int:
        num_actions = self.shapes[1] if self.shapes else self.size**2
        return num_actions * (self.outputs != "board") + (self.outputs in ("board", "both"))

    def _squashed(self, sums: Array) -> Array:
        if self.value_range is None:
            return sums
        low, high = self.value_range
        return (high + low) / 2 + (high - low) / 2 * jnp.tanh(sums)

    def _set(self, **checked: Any) -> None:
        vars(self).update(checked)


@dataclass(frozen=True)
class MLP(Network):
    """A multi-layer perceptron, with this many ReLU units in each `hidden` layer."""

    hidden: Sequence[int] = (64,)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(hidden=_layer_sizes("hidden", self.hidden))

    def init(self, key: Array) -> list[dict[str, Array]]:
        inputs = math.prod(self.observation_shape)
        return _layers(key, tuple(pairwise([inputs, *self.hidden, self._width])))

    def _sums(self, weights: Any, boards: Array) -> Array:
        units = boards.reshape(-1, math.prod(self.observation_shape))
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
        if len(self.observation_shape) != 3:
            raise OthelloError("A ConvNet needs observations of shape (rows, columns, planes).")

    def init(self, key: Array) -> list[dict[str, Array]]:
        height, width, depth = self.observation_shape
        planes = [depth + 1, *self.channels]
        kernels = [(3, 3, *pair) for pair in pairwise(planes)]
        return _layers(key, (*kernels, (planes[-1] * height * width, self._width)))

    def _sums(self, weights: Any, boards: Array) -> Array:
        # A plane of ones lets a unit tell an empty square from the padding beyond the edge.
        units = jnp.concatenate([boards, jnp.ones_like(boards[..., :1])], axis=-1)
        height, width, _ = self.observation_shape
        for layer in weights[:-1]:
            # As a matrix product, because inside a loop XLA's own convolution is slow on a CPU.
            padded = jnp.pad(units, ((0, 0), (1, 1), (1, 1), (0, 0)))
            around = [padded[:, r : r + height, c : c + width] for r in range(3) for c in range(3)]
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

    def init(self, key: Array) -> list[Any]:
        return [self.network.init(each) for each in jax.random.split(key, self.copies)]

    def __call__(self, weights: Sequence[Any], boards: Array) -> Any:
        outputs = [self.network(each, boards) for each in weights]
        return jax.tree.map(lambda *each: sum(each) / len(each), *outputs)


def _layer_sizes(what: str, given: Any) -> tuple[int, ...]:
    sizes = given if isinstance(given, list | tuple) else [given]
    whole_number(f"The number of layers in {what}", len(sizes), 0, MOST_LAYERS)
    return tuple(whole_number(f"Each size in {what}", size, 1, MOST_UNITS) for size in sizes)


@jax.jit(static_argnums=1)
def _layers(key: Array, shapes: tuple[tuple[int, ...], ...]) -> list[dict[str, Array]]:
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
