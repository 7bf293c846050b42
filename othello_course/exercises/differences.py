"""Where two results differ, in words. A result is any nest of tuples, lists, dicts and arrays."""

from collections.abc import Callable
from typing import Any

import jax
import numpy as np

from othello_lib.game.notation import square_names

_MOST_SHOWN = 16  # entries of an array


def same(found: Any, expected: Any) -> bool:
    return _first_difference(found, expected, "") is None


def difference(found: Any, expected: Any) -> str | None:
    words = _first_difference(found, expected, "")
    return words() if words else None


def as_float(number: Any) -> Any:
    """Tidies a result that may as well be 3.0 as 3. Unlike `float`, it does not take "3"."""
    return 1.0 * number


def in_words(value: Any) -> str:
    if value is None or isinstance(value, str):
        return repr(value)
    if type(value) in (list, tuple):
        if len(value) > _MOST_SHOWN:
            return f"a {type(value).__name__} of length {len(value)}"
        entries = ", ".join(map(in_words, value))
        return f"[{entries}]" if isinstance(value, list) else f"({entries})"
    if type(value) is dict and len(value) <= 2 and all(type(key) is str for key in value):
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


def _first_difference(found: Any, expected: Any, path: str) -> Callable[[], str] | None:
    """The words are put off, since of hundreds of differences only one is told."""
    what = f"`{path.removeprefix('.')}`" if path.startswith(".") else f"entry {path} of the result"
    what = what if path else "the result"

    def contrast() -> str:
        return f"{what} should be {in_words(expected)}, but yours is {in_words(found)}"

    if isinstance(found, Exception) or isinstance(expected, Exception):
        return None if type(found) is type(expected) else contrast
    if type(expected) in (list, tuple):
        if not (isinstance(found, list | tuple) or np.ndim(_as_array(found))):
            return contrast
        if len(found) != len(expected):
            return contrast
        ours, yours = ({f"[{n}]": x for n, x in enumerate(each)} for each in (expected, found))
    elif expected is not None and not jax.tree_util.all_leaves([expected]):
        # Such as a State: later cells read its fields by name.
        if type(found) is not type(expected):
            return contrast
        ours, yours = _parts(expected), _parts(found)
        if ours.keys() != yours.keys():
            if len(ours) > _MOST_SHOWN:
                odd = min(ours.keys() ^ yours.keys())
                return lambda: f"{what} should {'' if odd in ours else 'not '}have {odd}"
            return lambda: f"{what} should have {', '.join(ours)}, but has {', '.join(yours)}"
    elif (array := _as_array(expected)) is None:
        return None if type(found) is type(expected) and found == expected else contrast
    else:
        return _array_difference(found, array, what, contrast)
    differences = (_first_difference(yours[key], ours[key], path + key) for key in ours)
    return next(filter(None, differences), None)


def _array_difference(
    found: Any, ours: np.ndarray, what: str, contrast: Callable[[], str]
) -> Callable[[], str] | None:
    yours = _as_array(found)
    if yours is None or yours.shape != ours.shape:
        return contrast
    if ours.dtype.kind == "f":
        close = np.isclose(yours, ours, rtol=1e-4, atol=1e-6, equal_nan=True)
    else:
        close = yours == ours
    if not close.all():
        if ours.size <= _MOST_SHOWN:
            return contrast
        at = tuple(np.argwhere(~close)[0].tolist())
        return lambda: (
            f"entry {list(at)} of {what} should be {in_words(ours[at])}, "
            f"but yours is {in_words(yours[at])}"
        )
    # The numbers are right. Later cells also do arithmetic on an array, and index with an int.
    if isinstance(found, list | tuple):
        return lambda: f"{what} should be an array, but yours is a {type(found).__name__}"
    if ours.dtype == np.uint64 and yours.dtype != np.uint64:
        return lambda: f"{what} should be a bitboard, but yours is of type {yours.dtype}"
    if yours.dtype.kind not in {"b": "b", "i": "iu"}.get(ours.dtype.kind, "biuf"):
        wanted = "bool" if ours.dtype == bool else "int"
        return lambda: f"{what} should be of type {wanted}, but yours is of type {yours.dtype}"
    return None


def _parts(nest: Any) -> dict[str, Any]:
    if isinstance(nest, dict):  # JAX would sort the keys, and a wrong answer's may be of any kind
        return {f"[{key!r}]": nest[key] for key in sorted(nest, key=repr)}
    parts, _ = jax.tree.flatten_with_path(nest, is_leaf=lambda part: part is not nest)
    return {jax.tree_util.keystr(path): part for path, part in parts}


def _as_array(value: Any) -> Any:
    """None unless it is a number or an array of numbers."""
    if isinstance(value, jax.Array) and jax.dtypes.issubdtype(value.dtype, jax.dtypes.prng_key):
        value = jax.random.key_data(value)
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        return None
    return array if array.dtype.kind in "biuf" and not hasattr(value, "_fields") else None
