"""Helpers for compiled code. Most are hints that make it faster, and change no result."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
from jax.experimental.xla_metadata import set_xla_metadata

Arrays = TypeVar("Arrays")  # an array, or any pytree of them

# Left to itself, XLA uses only half the width of a processor that has AVX-512.
WIDE_VECTORS = {"xla_cpu_prefer_vector_width": 512}
# For code that runs once, optimising takes longer than it saves.
RUNS_ONCE = {"xla_backend_optimization_level": 0}

_unchanged = partial(jax.tree.map, jnp.asarray)


def compute_once(arrays: Arrays) -> Arrays:
    """`arrays` unchanged, but stored in memory.

    XLA takes bit operations to be free. It would rather repeat them inside every later step than
    store their result, and so works out the same flips 64 times over. It cannot see through a
    branch, though, so we hand the result through one that is always taken. The other has only to
    look different, and a barrier leaves nothing to compile.
    """
    always = jax.lax.optimization_barrier(jnp.array(True))
    return jax.lax.cond(always, _unchanged, jax.lax.optimization_barrier, arrays)


def rows(tables: Arrays, index: jax.Array) -> Arrays:
    """`table[index]` of each array, without bounds checks. Past the end it is the last row."""
    return jax.tree.map(
        lambda table: table.at[index].get(mode="promise_in_bounds", wrap_negative_indices=False),
        tables,
    )


def where(condition: jax.Array, these: Arrays, those: Arrays) -> Arrays:
    """`jnp.where` for each array of two matching pytrees."""
    return jax.tree.map(partial(jnp.where, condition), these, those)


def as_one_kernel(function: Callable, *arguments: Any) -> Any:
    """`function(*arguments)` inside `jit`, compiled into a single piece of machine code.

    On a CPU, XLA starts each operation of a loop by itself. That is nothing beside the work on a
    large array, but many times the work on one number. It spares only very small loops, by putting
    a mark on them, and we put the same mark on ours. `function` must not scatter or sort.
    """
    results, structure = jax.tree.flatten(jax.jit(function)(*arguments))
    # Marking one result marks the call that made it, and none of the calls inside that.
    results[0] = set_xla_metadata(results[0], xla_cpu_small_call="true", inlineable="false")
    return jax.tree.unflatten(structure, results)
