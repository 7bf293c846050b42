"""The names that the library takes from the course. `othello_course/names.py` lists them."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    return look_up(__name__, name, is_offered=not name.startswith("_"))


def look_up(module: str, name: str, is_offered: bool) -> Any:
    """A module's missing attribute. Nothing of the course is loaded unless the name is offered."""
    if not is_offered:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(import_module("othello_course.names"), name)
