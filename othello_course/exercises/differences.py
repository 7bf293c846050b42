"""Where two results differ, in words. A result is any pytree of tuples, lists, dicts and arrays."""

from typing import Any

import jax
import numpy as np
from jax.tree_util import DictKey, all_leaves, keystr

from othello_lib.game.notation import square_names

_MOST_SHOWN = 16  # entries of an array


def same(found: Any, expected: Any) -> bool:
    """Whether a result can take the expected one's place. Floats need only be close."""
    return difference(found, expected) is None


def difference(found: Any, expected: Any, path: tuple = ()) -> str | None:
    """The first difference in words, or None. `path` leads from the whole result to this part."""
    if found is expected:
        return None
    if isinstance(found, Exception) or isinstance(expected, Exception):
        # Very different faults raise a TypeError, so the message must also begin alike.
        is_alike = type(found) is type(expected) and str(found)[:12] == str(expected)[:12]
        return None if is_alike else _contrast(found, expected, path)
    if expected is None or all_leaves([expected]):
        return _leaf_difference(found, expected, path)
    if type(expected) in (list, tuple):
        is_array = _as_array(found) is not None and np.ndim(found) > 0  # a lone key is none
        is_sequence = is_array or isinstance(found, list | tuple)
        if not is_sequence or len(found) != len(expected):
            return _contrast(found, expected, path)
        found = list(found)
    elif _kind(found) != _kind(expected):
        return _contrast(found, expected, path)

    ours, yours = _parts(expected), _parts(found)
    if odd := ours.keys() ^ yours.keys():
        if len(ours) > _MOST_SHOWN:
            key = min(odd, key=str)
            return f"{_place(path)} should {'' if key in ours else 'not '}have {key}"
        return f"{_place(path)} should have {_listed(ours)}, but has {_listed(yours)}"
    differences = (difference(yours[key], ours[key], (*path, key)) for key in ours)
    return next(filter(None, differences), None)


def as_float(number: Any) -> Any:
    """The number as a float, where 3.0 is as right as 3. Unlike `float`, it does not take "3"."""
    return 1.0 * number


def in_words(value: Any) -> str:
    """A short text for an argument or a result."""
    if value is None or isinstance(value, str):
        return repr(value)
    if type(value) in (list, tuple):
        if len(value) > _MOST_SHOWN:
            return f"a {type(value).__name__} of length {len(value)}"
        entries = ", ".join(map(in_words, value))
        return f"[{entries}]" if isinstance(value, list) else f"({entries})"
    if type(value) is dict and len(value) <= 4 and all(type(key) is str for key in value):
        return "{" + ", ".join(f"{key!r}: {in_words(each)}" for key, each in value.items()) + "}"
    array = _as_array(value)
    if array is None:
        return f"a {type(value).__name__}"
    if array.size > _MOST_SHOWN:
        return f"an array of shape {array.shape}"
    if array.ndim:
        return in_words(list(array))
    if array.dtype == np.uint64:
        return "{" + " ".join(square_names(int(array))) + "}"
    return str(array) if array.dtype == bool else f"{array + 0:.6g}"  # + 0 turns -0.0 into 0


def _leaf_difference(found: Any, expected: Any, path: tuple) -> str | None:
    ours, yours = _as_array(expected), _as_array(found)
    if ours is None and type(found) is type(expected) and found == expected:
        return None
    if ours is None or yours is None or yours.shape != ours.shape:
        return _contrast(found, expected, path)
    close = yours == ours
    if ours.dtype.kind == "f" and not close.all():
        close = np.isclose(yours, ours, rtol=1e-4, atol=1e-6, equal_nan=True)
    if not close.all():
        if ours.size <= _MOST_SHOWN:
            return _contrast(found, expected, path)
        at = tuple(np.argwhere(~close)[0].tolist())
        return f"entry {list(at)} of {_contrast(yours[at], ours[at], path)}"
    # The numbers are right. Later cells also do arithmetic on an array, and index with an int.
    if isinstance(found, list | tuple):
        return f"{_place(path)} should be an array, but yours is a {type(found).__name__}"
    if ours.dtype == np.uint64 and yours.dtype != np.uint64:
        return f"{_place(path)} should be a bitboard, but yours is of type {yours.dtype}"
    if yours.dtype.kind not in {"b": "b", "i": "iu"}.get(ours.dtype.kind, "biuf"):
        wanted = "bool" if ours.dtype == bool else "int"
        return f"{_place(path)} should be of type {wanted}, but yours is of type {yours.dtype}"
    return None


def _contrast(found: Any, expected: Any, path: tuple) -> str:
    return f"{_place(path)} should be {in_words(expected)}, but yours is {in_words(found)}"


def _place(path: tuple) -> str:
    text = keystr(path)
    if text.startswith("."):
        return f"`{text[1:]}`"
    return f"entry {text} of the result" if path else "the result"


def _listed(parts: dict) -> str:
    return ", ".join(sorted(map(str, parts)))


def _kind(tree: Any) -> Any:
    """Its type, or a NamedTuple's fields: a lesson may define its own copy of such a class."""
    return getattr(tree, "_fields", type(tree))


def _parts(tree: Any) -> dict:
    """The children of a pytree's root, each under its step of a path."""
    if isinstance(tree, dict):  # JAX would sort the keys, and a wrong answer's may be of any kind
        return {DictKey(key): part for key, part in tree.items()}
    parts, _ = jax.tree.flatten_with_path(tree, is_leaf=lambda part: part is not tree)
    return {key: part for (key,), part in parts}


def _as_array(value: Any) -> Any:
    """The value as a NumPy array, or None unless it is a number or an array of numbers."""
    if isinstance(value, jax.Array) and jax.dtypes.issubdtype(value.dtype, jax.dtypes.prng_key):
        value = jax.random.key_data(value)
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        return None
    return array if array.dtype.kind in "biuf" and not hasattr(value, "_fields") else None
