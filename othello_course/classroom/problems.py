"""Exercises that are added to a lesson, from a Python file: a fresh problem, or a teacher's own."""

import base64
import inspect
import re
import traceback
import zlib
from collections.abc import Callable
from functools import cache, partial
from importlib.util import decode_source
from itertools import cycle
from typing import Any

import cloudpickle
import jax
import numpy as np

from othello_course.exercises.exercise import Exercise, draw_trials
from othello_course.exercises.inputs import Case, Rng, pick
from othello_lib import OthelloError

TRIALS = 100
HIDDEN = 1  # the seed of the trials that `check` does not show


class Problem:
    """An exercise from its solution `function` in `source`. The seed picks its keyword numbers."""

    def __init__(self, function: Callable, draw: Callable, source: str, seed: int) -> None:
        self.name = name = function.__name__
        task = inspect.getdoc(function)
        if not task:
            raise OthelloError(f"{name} needs a docstring, which tells the learner what to write.")
        rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
        numbers = {}
        for number, options in (function.__kwdefaults__ or {}).items():
            if not isinstance(options, tuple | list | range) or not options:
                raise OthelloError(
                    f"{name}'s {number} must default to the options, as in (2, 3, 5)."
                )
            if f"{{{number}}}" not in task:
                raise OthelloError(f"{name}'s docstring must tell the learner {{{number}}}.")
            numbers[number] = pick(rng, options)
            task = task.replace(f"{{{number}}}", str(numbers[number]))
        arguments = [each for each in inspect.signature(function).parameters if each not in numbers]

        def case(rng: Rng, size: int) -> Case:
            given = draw(rng)
            if not isinstance(given, tuple) or len(given) != len(arguments):
                raise OthelloError(f"draw_{name} must return a tuple of ({', '.join(arguments)},).")
            lines = map("    {}={},\n".format, arguments, map(_written, given))
            return Case(f"for {name}(\n{''.join(lines)})", given)

        self.exercise = _exercise(partial(function, **numbers), case)
        trials = sorted(draw_trials(self.exercise), key=lambda trial: len(trial.case.words))
        if all(trial.expected is None for trial in trials):
            raise OthelloError(f"{name} returns nothing. It must be your own solution.")
        _, shown, result = trials[TRIALS // 2]
        self.task = task  # Markdown
        self.example = f"{shown.words.removeprefix('for ')}\n# gives {_written(result)}"
        self.stub = f"def {name}({', '.join(arguments)}):\n    ..."
        # A body for the stub.
        self.solution = f"{source}\n\nreturn {name}({', '.join([*arguments, f'**{numbers}'])})"

    def record_trials(self) -> str:
        """The hidden inputs with their right results, as text without any of the solution."""
        pickled = cloudpickle.dumps(draw_trials(self.exercise, HIDDEN))
        return base64.b64encode(zlib.compress(pickled)).decode()


@cache
def replay_trials(recorded: str) -> Exercise:
    """An exercise that draws the recorded inputs in turn, and gives their results in turn."""
    with jax.enable_x64():  # or JAX would load only 32 bits of a bitboard
        trials = cloudpickle.loads(zlib.decompress(base64.b64decode(recorded)))
    _, cases, results = map(cycle, zip(*trials, strict=True))
    return _exercise(lambda *_: next(results), lambda *_: next(cases))


def problems_in(code: bytes, file: str, seed: int) -> list[Problem]:
    """A problem for every function `f` in the code that has a `draw_f(rng)`."""
    found: dict = {"__name__": "problems"}
    try:
        source = decode_source(code)
        exec(compile(source, file, "exec"), found)
        names = [name for name in found if callable(found.get(f"draw_{name}"))]
        problems = [Problem(found[name], found[f"draw_{name}"], source, seed) for name in names]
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


def _as_lists(result: Any) -> Any:
    """An array as lists. Either will do, as there is no check to say which is wanted."""
    return result.tolist() if getattr(result, "ndim", 0) else result


_exercise = partial(Exercise, mistakes={}, tidy=_as_lists, trials=TRIALS)


def _written(value: Any) -> str:
    """The value as a learner would type it."""
    if getattr(value, "dtype", None) == np.uint64 and not value.ndim:
        return f"bitboard({int(value):#018x})"
    if isinstance(value, np.ndarray | jax.Array):
        return ("np.array({})" if value.ndim else "{}").format(_written(value.tolist()))
    with np.printoptions(legacy="1.25"):  # 0.5, and not np.float64(0.5)
        text = repr(value)
    text = re.sub(r"\d+\.\d{7,}(e-?\d+)?", lambda long: str(round(float(long[0]), 6)), text)
    return text.replace("Position.from_text(", "ol.Position.from_text(")
