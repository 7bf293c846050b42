"""Gradients of an answer, for the exercises that a lesson differentiates."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp


def gradient_by(*places: int) -> Callable[..., Any]:
    """A function of (answer, *arguments): the answer's gradient by the arguments at these places.

    The entries of a result are summed with unequal weights, so that their errors cannot cancel.
    """

    def gradient(answer: Callable, *arguments: Any) -> Any:
        def weighted_sum(*given: Any) -> jax.Array:
            entries = jnp.ravel(answer(*given))
            return entries @ jnp.arange(1.0, len(entries) + 1)

        return jax.grad(weighted_sum, places if len(places) > 1 else places[0])(*arguments)

    return gradient
