"""The lessons' exercises: `check` judges an answer, and `answer` shows the library's own."""

import pkgutil
from collections.abc import Callable
from importlib import import_module
from statistics import fmean

from othello_course.charts.style import player_label
from othello_course.exercises.exercise import NOT_WRITTEN, Exercise, find_fault
from othello_course.exercises.source import globals_used, ready_to_paste
from othello_course.exercises.stand_ins import StandIn, stand_ins_for
from othello_course.text import Text
from othello_lib.errors import OthelloError
from othello_lib.learn.run import Run

__all__ = ["answer", "check", "did_it_learn"]

_LESSONS = [
    {each.reference.__name__: each for each in import_module(module.name).EXERCISES}
    for module in pkgutil.iter_modules(__path__, f"{__name__}.")
    if module.name.startswith(f"{__name__}.lesson_")
]
EXERCISES: dict[str, Exercise] = {name: lesson[name] for lesson in _LESSONS for name in lesson}

_attempts: dict[str, Callable] = {}
_stand_ins: dict[str, StandIn] = {}


def check(function: Callable) -> Callable:
    """Say whether an exercise is solved. Returns the function for the lesson to go on with.

    Write `mean_score = check(mean_score)`. That is yours if it passes. Otherwise the library's
    stands in, and calls those of your other answers that have passed.
    """
    if not callable(function):
        raise OthelloError(
            f"check takes the function itself, as in check(mean_score): {function!r:.80}"
        )
    exercise = _exercise(function)
    name = exercise.reference.__name__
    if name not in _stand_ins:
        _stand_ins.update(stand_ins_for(_lesson_of(name)))
    stand_in = _stand_ins[name]
    if function in (exercise.reference, stand_in.function):
        # The check cell was run twice, and the first time it put the library's function in place.
        if name not in _attempts:
            print(f"… This {name} is the library's own. Run the cell with yours, then check again.")
            return stand_in.function
        function = _attempts[name]
    _attempts[name] = function

    # A recursive answer may call itself through the stand-in, which an earlier check put in place.
    stand_in.answer = function
    try:
        fault = _fault(name, function)
    finally:
        stand_in.answer = None
    if fault is None:
        print(f"✓ {name} is right. The lesson now uses yours.")
        return stand_in.give_way_to(function)
    if fault == NOT_WRITTEN:
        print(f"… {name} returns nothing yet, so the lesson goes on with the library's.")
    else:
        print(f"✗ {name}: {fault}\n  Until it passes, the lesson goes on with the library's.")
    return stand_in.function


def answer(function: Callable | str) -> Text:
    """The library's own answer to an exercise, from its source, ready to paste into the lesson."""
    reference = _exercise(function).reference
    source = ready_to_paste(reference, already_there=_lesson_of(reference.__name__))
    return Text(f"```python\n{source}```")


def did_it_learn(*runs: Run) -> None:
    """Say of each run whether its last three tests are well above its first."""
    for run in runs:
        for name, (first, *later) in run.curve.scores.items():
            gained = bool(later) and fmean(later[-3:]) > first + 0.1
            found = "gained more than 0.1" if gained else "has not gained even 0.1"
            print(f"{'✓' if gained else '…'} {run.name} {found} against {player_label(name)}.")


def _fault(name: str, function: Callable) -> str | None:
    """What is wrong with this answer, or with an earlier one that it calls."""
    fault = find_fault(EXERCISES[name], function)
    if fault in (None, NOT_WRITTEN):
        return fault
    # In another lesson, a name such as `step` may mean something else.
    for other, helper in _functions_called(function, {name}).items():
        if other in _lesson_of(name) and (its_fault := find_fault(EXERCISES[other], helper)):
            its_fault = "It returns nothing yet." if its_fault == NOT_WRITTEN else its_fault
            return f"It calls your {other}, so put that right first.\n  {other}: {its_fault}"
    return fault


def _functions_called(function: Callable, seen: set[str]) -> dict[str, Callable]:
    """The learner's other functions that it calls, directly or not, with the innermost first."""
    called: dict[str, Callable] = {}
    notebook = getattr(function, "__module__", None)
    for name, helper in globals_used(function).items():
        if name not in seen and callable(helper) and getattr(helper, "__module__", "") == notebook:
            seen.add(name)
            called |= _functions_called(helper, seen) | {name: helper}
    return called


def _lesson_of(name: str) -> dict[str, Exercise]:
    return next(lesson for lesson in _LESSONS if name in lesson)


def _exercise(function: Callable | str) -> Exercise:
    name = function if isinstance(function, str) else getattr(function, "__name__", repr(function))
    if name not in EXERCISES:
        raise OthelloError(
            f"There is no exercise called {name}. Pass the function itself, under the name that "
            "the lesson gave it, as in check(mean_score). If your copy of the lesson is from an "
            "earlier release, `othello reset` brings in the new one and keeps yours."
        )
    return EXERCISES[name]
