"""Whose code a training ran: the learner's answers, or the library's in their place."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

YOURS, LIBRARYS = "your", "the library's"

_ran: ContextVar[set[tuple[str, str]] | None] = ContextVar("ran", default=None)


def note_call(whose: str, exercise: str) -> None:
    """Record that this author's answer to an exercise is running."""
    if (ran := _ran.get()) is not None:
        ran.add((whose, exercise))


@contextmanager
def crediting(say: Callable[[str], None] = print) -> Iterator[None]:
    """Say afterwards whose answers ran in this block, if any did. An outer block speaks for all."""
    if _ran.get() is not None:
        yield
        return
    ran: set[tuple[str, str]] = set()
    token = _ran.set(ran)
    try:
        yield
    finally:
        _ran.reset(token)
        if ran:
            say(_sentence(ran))


def _sentence(ran: set[tuple[str, str]]) -> str:
    parts = []
    for author in (YOURS, LIBRARYS):
        if names := sorted(name for whose, name in ran if whose == author):
            parts.append(f"{author} {', '.join(names)}")
    return f"This training ran {', and '.join(parts)}."
