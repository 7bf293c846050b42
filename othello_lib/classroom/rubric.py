"""All that is needed to mark a hand-out, as plain data without any teacher's solution."""

import base64
import pickle
import zlib
from itertools import cycle
from typing import NamedTuple

import cloudpickle

from othello_lib.classroom.problems import as_lists
from othello_lib.teach.exercise import Exercise, draw_trials
from othello_lib.teach.inputs import Case

HIDDEN = 1  # the seed of the trials that `check` does not show


class Rubric(NamedTuple):
    lesson: str
    stamp: str
    course_cells: list[str]
    exercises: dict[str, str | None]  # an assessed problem has its recorded trials


def record_trials(exercise: Exercise) -> str:
    """The hidden inputs with their right results, as text."""
    trials = [(*trial.case, trial.expected) for trial in draw_trials(exercise, HIDDEN)]
    return base64.b64encode(zlib.compress(cloudpickle.dumps(trials))).decode()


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
