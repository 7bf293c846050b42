"""All that is needed to mark a hand-out, as plain data without any teacher's solution."""

import base64
import io
import pickle
import zlib
from itertools import cycle
from typing import Any, NamedTuple

import cloudpickle
import jax
import numpy as np

from othello_course.classroom.problems import as_lists
from othello_course.exercises.exercise import Exercise, draw_trials
from othello_course.exercises.inputs import Case
from othello_lib.game.bitboards import bitboard

HIDDEN = 1  # the seed of the trials that `check` does not show


class Rubric(NamedTuple):
    lesson: str
    stamp: str
    course_cells: list[str]
    exercises: dict[str, str | None]  # an assessed problem has its recorded trials


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, jax.Array) and value.dtype == np.uint64:
            return bitboard, (np.asarray(value),)  # JAX would load only 32 bits
        return super().reducer_override(value)


def record_trials(exercise: Exercise) -> str:
    """The hidden inputs with their right results, as text."""
    trials = [(*trial.case, trial.expected) for trial in draw_trials(exercise, HIDDEN)]
    _Pickler(pickled := io.BytesIO()).dump(trials)
    return base64.b64encode(zlib.compress(pickled.getvalue())).decode()


def replay_trials(recorded: str) -> Exercise:
    """An exercise with those trials. Each has one more argument at the end: its number."""
    words, arguments, results = zip(
        *pickle.loads(zlib.decompress(base64.b64decode(recorded))), strict=True
    )
    cases = cycle(Case(words[n], (*arguments[n], n)) for n in range(len(results)))
    return Exercise(
        lambda *given: results[given[-1]],
        lambda *_: next(cases),
        {},
        tidy=as_lists,
        trials=len(results),
    )
