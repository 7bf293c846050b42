"""A compiled loop that never ends cannot be interrupted, so a check must not start one."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import jax

from othello_lib.learn import trees
from othello_lib.learn.mistakes import is_the_learners

MOST_TURNS = 1000
_while_loop = jax.lax.while_loop
_overruns: list[bool] = []  # compiled loops outlive the block in which they were traced


@contextmanager
def bounded_loops() -> Iterator[None]:
    """Raise if a `jax.lax.while_loop` that a learner's code starts here does not end."""
    _overruns.clear()
    with patch("jax.lax.while_loop", _bounded):
        yield
    jax.effects_barrier()
    if any(_overruns):
        raise RuntimeError(f"a while_loop was still going after {MOST_TURNS} turns")


def _bounded(cond_fun: Callable, body_fun: Callable, init_val: Any) -> Any:
    file = sys._getframe(1).f_code.co_filename
    # The library's own walks go round for ever too, in a tree that the learner has built wrongly.
    if not is_the_learners(file) and file != trees.__file__:
        return _while_loop(cond_fun, body_fun, init_val)
    turns, carry = _while_loop(
        lambda loop: (loop[0] < MOST_TURNS) & cond_fun(loop[1]),
        lambda loop: (loop[0] + 1, body_fun(loop[1])),
        (0, init_val),
    )
    jax.debug.callback(_overruns.append, turns == MOST_TURNS)
    return carry
