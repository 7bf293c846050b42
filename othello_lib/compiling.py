"""Hints that make XLA's code faster. None of them changes a result."""

from functools import partial
from typing import TypeVar

import jax
import jax.numpy as jnp

Arrays = TypeVar("Arrays")

# Left to itself, XLA uses only half the width of a processor that has AVX-512.
WIDE_VECTORS = {"xla_cpu_prefer_vector_width": 512}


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


def where(condition: jax.Array, these: Arrays, those: Arrays) -> Arrays:
    """`jnp.where` for each array of two matching tuples."""
    return jax.tree.map(partial(jnp.where, condition), these, those)


def _unchanged(arrays: Arrays) -> Arrays:
    return arrays


def _zeros(arrays: Arrays) -> Arrays:
    return jax.tree.map(jnp.zeros_like, arrays)
