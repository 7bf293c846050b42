"""Hints that make XLA's code faster. None of them changes a result."""

from typing import TypeVar

import jax
import jax.numpy as jnp

Arrays = TypeVar("Arrays")


def compute_once(arrays: Arrays) -> Arrays:
    """`arrays` unchanged, but really stored.

    XLA takes bit operations to be free. It would rather repeat them inside every later step than
    store their result, and so works out the same flips 64 times over. It cannot see through a
    branch, though, so we hand the result through one that is always taken.
    """
    always = jax.lax.optimization_barrier(jnp.array(True))
    return jax.lax.cond(always, _unchanged, _zeros, arrays)


def rows(table: jax.Array, index: jax.Array) -> jax.Array:
    """`table[index]` without the bounds checks. An index past the end gives the last row."""
    return table.at[index].get(mode="promise_in_bounds", wrap_negative_indices=False)


def _unchanged(arrays: Arrays) -> Arrays:
    return arrays


def _zeros(arrays: Arrays) -> Arrays:
    return jax.tree.map(jnp.zeros_like, arrays)
