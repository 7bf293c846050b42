"""All that the lessons import besides `ol`. docs/toolbox.md says what each is.

To add a tool, list it in the course's `names.py`.
"""

from typing import Any

from othello_lib import lazy

__all__ = lazy.TOOLS


def __getattr__(name: str) -> Any:
    return lazy.look_up(__name__, name, name in __all__)


def __dir__() -> list[str]:
    return __all__
