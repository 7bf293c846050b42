"""Exercises that are added to a lesson, from a Python file: a fresh problem, or a teacher's own."""

import inspect
import linecache
import re
import traceback
from collections.abc import Callable, Sequence
from functools import partial, update_wrapper
from typing import Any, NamedTuple
from zlib import crc32

import jax
import numpy as np

from othello_course.exercises.exercise import Exercise, draw_trials
from othello_course.exercises.inputs import Case, Rng, pick
from othello_lib.errors import OthelloError

TRIALS = 100


class Problem(NamedTuple):
    exercise: Exercise
    arguments: list[str]
    task: str  # Markdown. Its first line sums it up
    example: str
    solution: str  # a body for the learner's function


def problems_in(source: str, file: str, seed: int) -> list[Problem]:
    """Every function `f` that has a `draw_f(rng)`. The seed picks its keyword-only numbers."""
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    found: dict[str, Any] = {"__name__": "problems"}
    try:
        exec(compile(source, file, "exec"), found)
        names = [name for name in found if callable(found.get(f"draw_{name}"))]
        problems = [_problem(found[name], found[f"draw_{name}"], source, seed) for name in names]
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == file]
        cause = error if isinstance(error, OthelloError) else f"{type(error).__name__}: {error}"
        raise OthelloError(f"In {file}{''.join(lines[-1:])}: {cause}") from None
    if not problems:
        raise OthelloError(
            f"{file} has no exercise. One is a function, say f, with a function draw_f(rng) that "
            "returns a tuple of arguments for it."
        )
    return problems


def _problem(function: Callable, draw: Callable, source: str, seed: int) -> Problem:
    name, task = function.__name__, inspect.getdoc(function)
    if not task:
        raise OthelloError(f"{name} needs a docstring, which tells the learner what to write.")
    rng, numbers = np.random.default_rng([seed, crc32(name.encode())]), {}
    for number, options in (function.__kwdefaults__ or {}).items():
        if not isinstance(options, tuple | list | range) or not options:
            raise OthelloError(f"{name}'s {number} must default to the options, as in (2, 3, 5).")
        if f"{{{number}}}" not in task:
            raise OthelloError(f"{name}'s docstring must tell the learner {{{number}}}.")
        numbers[number] = pick(rng, options)
        task = task.replace(f"{{{number}}}", str(numbers[number]))
    arguments = [each for each in inspect.signature(function).parameters if each not in numbers]

    def case(rng: Rng, size: int) -> Case:
        given = draw(rng)
        if not isinstance(given, tuple) or len(given) != len(arguments):
            raise OthelloError(f"draw_{name} must return a tuple of ({', '.join(arguments)},).")
        return Case(f"for {_call(name, arguments, given)}", given)

    reference = update_wrapper(partial(function, **numbers), function)
    exercise = Exercise(reference, case, {}, tidy=as_lists, trials=TRIALS)
    trials = sorted(draw_trials(exercise), key=lambda trial: len(trial.case.words))
    if all(trial.expected is None for trial in trials):
        raise OthelloError(f"{name} returns nothing. It must be your own solution.")
    _, shown, result = trials[len(trials) // 2]
    example = f"{_call(name, arguments, shown.arguments)}\n# gives {_written(result)}"
    passed = [*arguments, *(f"{number}={value!r}" for number, value in numbers.items())]
    return Problem(
        exercise, arguments, task, example, f"{source}\n\nreturn {name}({', '.join(passed)})"
    )


def as_lists(result: Any) -> Any:
    """With no check to say which is wanted, a list is as good as an array."""
    return result.tolist() if getattr(result, "ndim", 0) else result


def _call(name: str, arguments: Sequence[str], given: tuple) -> str:
    pairs = zip(arguments, map(_written, given), strict=True)
    return f"{name}(\n" + "".join(f"    {argument}={value},\n" for argument, value in pairs) + ")"


def _written(value: Any) -> str:
    """As a learner would type it."""
    if getattr(value, "dtype", None) == np.uint64 and not value.ndim:
        return f"bitboard({int(value):#018x})"
    if isinstance(value, np.ndarray | jax.Array) and value.ndim:
        return f"np.array({_written(value.tolist())})"
    with np.printoptions(legacy="1.25"):  # 0.5, and not np.float64(0.5)
        text = repr(value.item() if isinstance(value, jax.Array) else value)
    text = re.sub(r"\d+\.\d{7,}(e-?\d+)?", lambda long: str(round(float(long[0]), 6)), text)
    return text.replace("Position.from_text(", "ol.Position.from_text(")
