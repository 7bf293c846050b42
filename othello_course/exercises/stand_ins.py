"""What a lesson runs under an exercise's name: the learner's answer, or else the library's."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache, wraps
from types import FunctionType
from typing import Any

import jax

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.source import globals_used
from othello_lib.learn.agent import Agent
from othello_lib.show.credits import LIBRARYS, YOURS, crediting, note_call


class StandIn:
    """`function` runs the library's answer until the learner's has passed, and then theirs.

    So it stays right wherever it was bound early, as in a default argument or another stand-in.
    """

    def __init__(self, exercise: Exercise) -> None:
        self.name, self.trains = exercise.reference.__name__, exercise.trains
        self.librarys = exercise.reference
        self.answer: Callable | None = None
        self.is_compiled = False
        may_compile = exercise.must_compile

        @wraps(exercise.reference)
        def function(*arguments: Any, **named: Any) -> Any:
            if self.answer is not None:
                return self.answer(*arguments, **named)
            leaves = jax.tree.leaves((arguments, named)) if may_compile else []
            self.is_compiled |= any(isinstance(leaf, jax.core.Tracer) for leaf in leaves)
            return self.librarys(*arguments, **named)

        self.function = function

    def give_way_to(self, answer: Callable) -> Callable:
        """Run this answer from now on. Returns it, credited to the learner whenever it runs."""
        self.answer = _credited(answer, YOURS, self.name, self.trains)
        if self.is_compiled:
            jax.clear_caches()  # compiled functions would go on running the library's answer
            self.is_compiled = False
        return self.answer


def stand_ins_for(lesson: Mapping[str, Exercise]) -> dict[str, StandIn]:
    """A stand-in for each exercise, which calls the others wherever its reference calls theirs."""
    stand_ins = {name: StandIn(exercise) for name, exercise in lesson.items()}
    in_place_of = {each.librarys: each.function for each in stand_ins.values()}
    for each in stand_ins.values():
        copy = _redirected(each.librarys, in_place_of)
        each.librarys = _credited(copy, LIBRARYS, each.name, each.trains)
    return stand_ins


def _redirected(function: Any, in_place_of: dict) -> Callable:
    """A copy of the function that calls these replacements. The library's own stays as it is.

    Helpers from its own module or from an agent's file are copied too, since they may call one.
    """
    scope = dict(function.__globals__)
    copy = FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    in_place_of.setdefault(function, copy)
    for name, used in globals_used(function).items():
        if not isinstance(used, FunctionType):
            continue
        if used in in_place_of:
            scope[name] = in_place_of[used]
        elif used.__module__.startswith((function.__module__, "othello_lib.agents.")):
            scope[name] = _redirected(used, in_place_of)
    return copy


def _credited(function: Callable, whose: str, name: str, trains: bool = False) -> Callable:
    """The function, noting whose it is at each call. So does the step of an agent that it makes."""

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        with crediting(_say_once_a_cell) if trains else nullcontext():
            note_call(whose, name)
            result = function(*arguments, **named)
        if isinstance(result, Agent):
            return replace(result, step=_credited(result.step, whose, name))
        return result

    return call


def _say_once_a_cell(sentence: str) -> None:
    from IPython import get_ipython  # slow, and marking never needs it

    shell = get_ipython()
    _say_unless_repeated(sentence, shell and shell.last_execution_result)


@lru_cache(maxsize=1)
def _say_unless_repeated(sentence: str, cell_before: object) -> None:
    print(sentence)
