"""Remember an interrupt until its notebook cell ends, so that it stops all that cell's training."""

import sys

_interrupted = False


def was_interrupted() -> bool:
    return _interrupted


def note_interrupt() -> None:
    """Outside IPython there is no cell, and nothing is remembered."""
    global _interrupted
    ipython = sys.modules.get("IPython")
    if shell := ipython and ipython.get_ipython():
        _interrupted = True
        shell.events.register("post_execute", _forget)


def _forget() -> None:
    global _interrupted
    _interrupted = False
