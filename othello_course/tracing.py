"""Tell whether two JAX functions compute the same, by the programs that they trace to."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import jax
import numpy as np

_FUNCTION = re.compile(r"^  func\.func \w+ @(.+?)(\(.*?^  })", re.MULTILINE | re.DOTALL)
_CALL = re.compile(r"(?<=\bcall @).+?(?=\()")


class Untraceable(Exception):
    """The function calls back into Python, so its program does not hold all that it computes."""


def program_hash(function: Callable, *arguments: Any) -> str:
    """A hash of the function's program, its constants and these arguments. No name enters it."""
    leaves, structure = jax.tree.flatten(arguments)

    def on_leaves(*leaves: Any) -> list[Any]:
        return jax.tree.leaves(function(*jax.tree.unflatten(structure, leaves)))

    text = jax.jit(on_leaves, keep_unused=True).lower(*leaves).as_text()
    if re.search(r"custom_call @\w*callback", text):
        raise Untraceable
    bodies = dict(_FUNCTION.findall(text))

    @cache
    def hash_of(name: str) -> str:
        return data_hash(_CALL.sub(lambda called: hash_of(called[0]), bodies[name]))

    return data_hash(hash_of("main"), *leaves)


def data_hash(*parts: Any) -> str:
    """A hash of texts, numbers and arrays."""
    digest = hashlib.sha256()
    for part in parts:
        is_key = jax.dtypes.issubdtype(getattr(part, "dtype", int), jax.dtypes.prng_key)
        plain = part.encode() if isinstance(part, str) else part
        array = np.asarray(jax.random.key_data(part) if is_key else plain)
        digest.update(f"{array.dtype} {array.shape}".encode())
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]
