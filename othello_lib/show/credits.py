"""Whose code a training ran: the learner's answers, or the library's in their place."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

YOURS, LIBRARYS = "your", "the library's"

_ran: ContextVar[dict | None] = ContextVar("ran", default=None)  # the exercises, by author


def note_call(whose: str, exercise: str) -> None:
    """Record that this author's answer to an exercise is running."""
    if ran := _ran.get():
        ran[whose].add(exercise)


@contextmanager
def crediting(say: Callable[[str], None] = print) -> Iterator[None]:
    """Say afterwards whose answers ran in this block, if any did. An outer block speaks for all."""
    if _ran.get():
        yield
        return
    ran: dict = {YOURS: set(), LIBRARYS: set()}
    token = _ran.set(ran)
    try:
        yield
    finally:
        _ran.reset(token)
        if parts := [f"{whose} {', '.join(sorted(ran[whose]))}" for whose in ran if ran[whose]]:
            say(f"This training ran {', and '.join(parts)}.")
