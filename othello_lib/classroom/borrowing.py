"""Notice when a learner's code uses the library's answer in the place of its own."""

import inspect
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from othello_lib.classroom.hand_in import CELL

_LIBRARY = str(Path(__file__).parents[1])


def library_name(thing: Any) -> str | None:
    """Its name, if it is a function of the library's, even under `jit` or `partial`."""
    while isinstance(thing := inspect.unwrap(thing), partial):
        thing = thing.func
    code = getattr(thing, "__code__", None)
    is_ours = isinstance(code, CodeType) and code.co_filename.startswith(_LIBRARY)
    return thing.__code__.co_qualname if is_ours else None


@contextmanager
def watching_for(names: Collection[str]) -> Iterator[list[str]]:
    """A list that fills with each of these library functions that the learner's code calls.

    The library may call them itself: `env.step` does use its own `legal_moves`.
    """
    called: list[str] = []

    def on_call(frame: FrameType, *_: object) -> None:
        code = frame.f_code
        if code.co_qualname in names and code.co_filename.startswith(_LIBRARY):
            caller = frame.f_back
            while caller and not caller.f_code.co_filename.startswith((_LIBRARY, CELL)):
                caller = caller.f_back  # through JAX, say
            if caller and caller.f_code.co_filename.startswith(CELL):
                called.append(code.co_qualname)

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield called
    finally:
        sys.settrace(before)
