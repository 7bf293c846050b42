"""Made-up inputs for the exercises, in sizes from 1, the simplest, to 8."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import jax
import numpy as np

from othello_course.exercises.differences import in_words

Rng: TypeAlias = np.random.Generator
SIZES = range(1, 9)

# Each size draws from a longer stretch of these, so ties and zeros are common at every size.
_NUMBERS = (0, 1, -1, 0.5, 2, -2, -0.5, 0.3, -0.7, 3, 1000, -1000)
_SHARES = (0, 1, 0.5, 0.25, 0.9, 0.1, 0.75, 0.6, 0.3, 0.99, 0.01, 0.4)


class Case(NamedTuple):
    words: str  # finishes the sentence "For example, ..."
    arguments: tuple


def case_of(**arguments: Any) -> Case:
    """A case that is told by listing its arguments."""
    words = ", ".join(f"{name}={in_words(value)}" for name, value in arguments.items())
    return Case(f"with {words}", tuple(arguments.values()))


def in_jax(case: Case) -> Case:
    """The same case, with every number or array in its arguments as a JAX array."""
    return Case(case.words, jax.device_put(jax.tree.map(_in_numpy, case.arguments)))


def numbers(rng: Rng, size: int, shape: Any = None) -> Any:
    """One float, or an array: zeros, negatives and ties, and from size 5 on, extremes."""
    return _draw(rng, size, shape, _NUMBERS, between=(-2, 2))


def shares(rng: Rng, size: int, shape: Any = None) -> Any:
    """One float or an array like `numbers`, but from 0 to 1, with both ends."""
    return _draw(rng, size, shape, _SHARES, between=(0, 1))


def pick(rng: Rng, options: Sequence) -> Any:
    """One of the options as it is, where `rng.choice` would make it NumPy's."""
    return options[int(rng.integers(len(options)))]


def _in_numpy(leaf: Any) -> Any:
    return leaf if isinstance(leaf, jax.Array) else np.asarray(leaf)  # NumPy cannot hold a key


def _draw(rng: Rng, size: int, shape: Any, pool: Sequence, between: tuple[int, int]) -> Any:
    """Numbers from the start of the pool, and the larger the size, the more from anywhere."""
    anywhere = np.round(rng.uniform(*between, shape), 3)
    is_anywhere = rng.random(shape) < (size - 4) / 6
    drawn = np.where(is_anywhere, anywhere, rng.choice(pool[: 2 * size + 1], shape))
    return float(drawn) if shape is None else drawn
