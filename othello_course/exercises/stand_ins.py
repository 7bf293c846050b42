"""What a lesson runs under an exercise's name: the learner's answer, or else the library's."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache, wraps
from types import FunctionType
from typing import Any

import jax

from othello_course.exercises.exercise import Exercise
from othello_lib.learn.agent import Agent
from othello_lib.show.credits import LIBRARYS, YOURS, crediting, note_call


class StandIn:
    """`function` runs the library's answer until the learner's has passed, and then theirs.

    So it stays right wherever it was bound early, as in a default argument or another stand-in.
    """

    def __init__(self, exercise: Exercise) -> None:
        reference: Any = exercise.reference
        self.name, self.trains = reference.__name__, exercise.trains
        self.answer: Callable | None = None
        self.is_compiled = False
        # A copy of the reference, whose globals can be changed without changing the library's.
        self.copy = FunctionType(
            reference.__code__, dict(reference.__globals__), argdefs=reference.__defaults__
        )
        librarys = _credited(self.copy, LIBRARYS, self.name, self.trains)
        may_compile = exercise.must_compile

        @wraps(reference)
        def function(*arguments: Any, **named: Any) -> Any:
            if self.answer is not None:
                return self.answer(*arguments, **named)
            if may_compile and _is_being_traced(arguments, named):
                self.is_compiled = True
            return librarys(*arguments, **named)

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
    for caller in stand_ins.values():
        scope = caller.copy.__globals__
        for name, exercise in lesson.items():
            if scope.get(name) is exercise.reference:
                scope[name] = stand_ins[name].function
    return stand_ins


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


def _is_being_traced(*arguments: Any) -> bool:
    return any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree.leaves(arguments))


def _say_once_a_cell(sentence: str) -> None:
    from IPython import get_ipython  # slow, and marking never needs it

    shell = get_ipython()
    _say_unless_repeated(sentence, shell and shell.execution_count)


@lru_cache(maxsize=1)
def _say_unless_repeated(sentence: str, cell: int | None) -> None:
    print(sentence)
