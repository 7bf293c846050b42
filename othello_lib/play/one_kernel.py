"""A hint that makes a compiled loop over single numbers fast. It changes no result."""

from collections.abc import Callable
from typing import Any

import jax
from jax.experimental.xla_metadata import set_xla_metadata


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
