"""A short text that changes whenever a learner's code does, or anything that the code reads.

It goes by the compiled code, so comments and layout count for nothing.
"""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import jax
import numpy as np

from othello_lib.learn.mistakes import is_the_learners


def fingerprint(thing: object) -> str:
    return hashlib.sha256("\n".join(_words(thing, {})).encode()).hexdigest()[:12]


def _words(thing: Any, seen: dict[int, object]) -> Iterator[str]:
    if isinstance(thing, jax.Array) and jax.dtypes.issubdtype(thing.dtype, jax.dtypes.prng_key):
        thing = jax.random.key_data(thing)
    if isinstance(thing, np.ndarray | np.generic | jax.Array):
        yield f"{thing.dtype} {thing.shape} {hashlib.sha256(thing.tobytes()).hexdigest()}"
    elif isinstance(thing, str | bytes | int | float | complex | range | None):
        yield repr(thing)
    elif isinstance(thing, set | frozenset):
        yield str(sorted(map(fingerprint, thing)))
    elif id(thing) in seen:  # or a function that calls itself would have no end
        yield f"again {getattr(thing, '__qualname__', '')}"
    else:
        if not isinstance(thing, tuple):  # equal tuples may or may not be one object
            seen[id(thing)] = thing
        yield f"{type(thing).__name__}("
        for part in _parts(thing):
            yield from _words(part, seen)
        yield ")"


def _parts(thing: Any) -> list[Any]:
    if isinstance(thing, Mapping):
        return list(thing.items())
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_names, thing.co_consts]
    if isinstance(thing, FunctionType):
        return _parts_of_function(thing)
    if isinstance(thing, ModuleType):
        return [thing.__name__]
    if isinstance(thing, type):
        methods = [each for each in vars(thing).values() if isinstance(each, FunctionType)]
        own = [each for each in methods if each.__code__.co_filename != "<string>"]  # not generated
        return [thing.__qualname__, *(f for f in own if is_the_learners(f.__code__.co_filename))]
    if hasattr(thing, "__wrapped__"):  # such as a function under jit
        return [thing.__wrapped__]
    if dataclasses.is_dataclass(thing):
        return [type(thing), *(getattr(thing, each.name) for each in dataclasses.fields(thing))]
    return [type(thing), getattr(thing, "__name__", ""), getattr(thing, "__dict__", {})]


def _parts_of_function(function: FunctionType) -> list[Any]:
    """Of a library's function, just its name and the values that it was made with."""
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    if not is_the_learners(function.__code__.co_filename):
        return [function.__qualname__, enclosed]
    names = _names_in(function.__code__)
    read = [function.__globals__[name] for name in names if name in function.__globals__]
    for module in [each for each in read if isinstance(each, ModuleType)]:
        if getattr(module, "__file__", None) and is_the_learners(str(module.__file__)):
            read += [vars(module)[name] for name in names if name in vars(module)]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, enclosed, read]


def _names_in(code: CodeType) -> list[str]:
    inner = [
        name for each in code.co_consts if isinstance(each, CodeType) for name in _names_in(each)
    ]
    return sorted({*code.co_names, *inner})
