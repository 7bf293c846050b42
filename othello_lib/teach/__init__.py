"""The lessons' exercises: `check` judges an answer, and `answer` shows the library's own."""

import inspect
from collections.abc import Callable
from importlib import import_module
from statistics import fmean

from othello_lib.errors import OthelloError
from othello_lib.learn.run import Run
from othello_lib.show.style import player_label
from othello_lib.show.text import Text
from othello_lib.teach.exercise import NOT_WRITTEN, Exercise, find_fault

__all__ = ["answer", "check", "did_it_learn"]

_LESSONS = [import_module(f"othello_lib.teach.lesson_{number:02}") for number in range(11)]
EXERCISES = {
    exercise.reference.__name__: exercise for lesson in _LESSONS for exercise in lesson.EXERCISES
}

_attempts: dict[str, Callable] = {}


def check(function: Callable) -> Callable:
    """Say whether an exercise is solved. Returns your function if so, and otherwise the library's.

    Write `td_target = check(td_target)`, and the rest of the lesson works either way.
    """
    if not callable(function):
        raise OthelloError(f"check takes the function itself, as in check(td_target): {function!r}")
    exercise = _exercise(function)
    name = exercise.reference.__name__
    if function is exercise.reference:
        # The check cell was run twice, and the first time it put the library's function in place.
        if name not in _attempts:
            print(f"… This {name} is the library's own. Run the cell with yours, then check again.")
            return function
        function = _attempts[name]
    _attempts[name] = function

    fault = find_fault(exercise, function)
    if fault is None:
        print(f"✓ {name} is right. The lesson now uses yours.")
        return function
    if fault == NOT_WRITTEN:
        print(f"… {name} returns nothing yet, so the lesson goes on with the library's.")
    else:
        print(f"✗ {name}: {fault}\n  Until it passes, the lesson goes on with the library's.")
    return exercise.reference


def answer(function: Callable | str) -> Text:
    """The library's own answer to an exercise, straight from its source."""
    return Text(f"```python\n{inspect.getsource(_exercise(function).reference)}```")


def did_it_learn(*runs: Run) -> None:
    """Say of each run whether its last three tests are well above its first."""
    for run in runs:
        for name, (first, *later) in run.curve.scores.items():
            gained = bool(later) and fmean(later[-3:]) > first + 0.1
            found = "gained more than 0.1" if gained else "has not gained even 0.1"
            print(f"{'✓' if gained else '…'} {run.name} {found} against {player_label(name)}.")


def _exercise(function: Callable | str) -> Exercise:
    name = function if isinstance(function, str) else getattr(function, "__name__", repr(function))
    if name not in EXERCISES:
        raise OthelloError(
            f"There is no exercise called {name}. Pass the function itself, under the name that "
            "the lesson gave it, as in check(td_target)."
        )
    return EXERCISES[name]
