"""Notice when a learner's code uses the library's answer in the place of its own."""

import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from traceback import walk_stack
from types import FrameType
from typing import Any

import jax

from othello_course.exercises.source import globals_used
from othello_lib.learn.mistakes import PACKAGES, is_the_learners

_LIBRARY = tuple(map(str, PACKAGES))
# Functions of the library's that answer no exercise, and yet do an exercise's work.
SHORT_CUTS = {
    "move_value": {"afterstate_values"},
    "positional_value": {"move_values"},
    "search_move": {"move_values", "best_move"},
}


class Borrowed(BaseException):
    """The learner's code has used the library's answer. No trial catches this, so they all end."""


def library_name(thing: Any) -> str | None:
    """Its name, if it is a function of either package, even under `jit` or `partial`."""
    while isinstance(thing := inspect.unwrap(thing), partial):
        thing = thing.func
    if inspect.isfunction(thing) and thing.__code__.co_filename.startswith(_LIBRARY):
        return thing.__code__.co_qualname
    return None


@contextmanager
def own_work(names: set[str], function: Any = None, answer: Any = None) -> Iterator[None]:
    """Raise `Borrowed` if the learner's code calls a library function that has one of the `names`.

    It also raises if their `function` is the library's, or so much as names one of those. The
    library may call them on the learner's behalf, as `env.step` calls `legal_moves`. Only the
    `answer` to the exercise in hand may not be reached even in that way.
    """
    named = names.intersection(map(library_name, globals_used(function).values()))
    borrowed = [name] if (name := library_name(function)) else sorted(named)

    def on_call(frame: FrameType, *_: object) -> None:
        code = frame.f_code
        if code.co_qualname in names and code.co_filename.startswith(_LIBRARY):
            for caller, _line in walk_stack(frame.f_back):
                file = caller.f_code.co_filename
                if file.startswith(_LIBRARY):
                    if caller is with_frame or code is not getattr(answer, "__code__", None):
                        return
                elif is_the_learners(file):
                    borrowed.append(code.co_qualname)
                    if function:  # it has lost its mark, whereas a statement must go on
                        raise Borrowed

    with_frame = sys._getframe(2)  # it has the `with` statement, so look no further up
    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        if borrowed:
            raise Borrowed
        yield
    finally:
        sys.settrace(before)
        if borrowed:
            jax.clear_caches()  # compiled code would borrow again without a call
            raise Borrowed(f"It uses the library's {borrowed[0]}, and not code of your own.")
