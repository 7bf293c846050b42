"""Notice when a learner's code uses the library's answer in the place of its own."""

import inspect
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from traceback import walk_stack
from types import CodeType, FrameType
from typing import Any

import jax

from othello_lib.learn.mistakes import PACKAGES, is_the_learners

_LIBRARY = tuple(map(str, PACKAGES))
# Functions of the library's that answer no exercise, and yet do an exercise's work.
SHORT_CUTS = {
    "move_value": {"all_move_values"},
    "positional_value": {"move_values"},
    "full_search": {"pruned_search"},
    "alpha_beta": {"pruned_search"},
    "search_move": {"pruned_search", "move_values", "best_move"},
}


def library_name(thing: Any) -> str | None:
    """Its name, if it is a function of the library's, even under `jit` or `partial`."""
    while isinstance(thing := inspect.unwrap(thing), partial):
        thing = thing.func
    code = getattr(thing, "__code__", None)
    is_ours = isinstance(code, CodeType) and code.co_filename.startswith(_LIBRARY)
    return thing.__code__.co_qualname if is_ours else None


@contextmanager
def watching_for(names: Collection[str], answer: CodeType | None = None) -> Iterator[list[str]]:
    """A list that fills with each of these library functions that the learner's code calls.

    The library may call them on the learner's behalf, as `env.step` calls `legal_moves`. Only the
    `answer` to the exercise in hand may not be reached even in that way.
    """
    called: list[str] = []

    def on_call(frame: FrameType, *_: object) -> None:
        code = frame.f_code
        if code.co_qualname in names and code.co_filename.startswith(_LIBRARY):
            for caller, _line in walk_stack(frame.f_back):
                file = caller.f_code.co_filename
                if caller.f_code is watching_from:
                    return
                if file.startswith(_LIBRARY):
                    if code is not answer:
                        return
                elif is_the_learners(file):
                    return called.append(code.co_qualname)

    watching_from = sys._getframe(2).f_code  # the function with the `with`: look no further up
    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield called
    finally:
        sys.settrace(before)
        if called:
            jax.clear_caches()  # compiled code would borrow again without a call
