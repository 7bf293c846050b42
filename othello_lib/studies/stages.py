"""The studies that a name stands for: one, or a tuning's three, each built on the one before."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from othello_lib.errors import one_of
from othello_lib.studies import SEQUELS, STUDIES, TUNINGS, find_study
from othello_lib.studies.results import load_results
from othello_lib.studies.study import Study


def stages(study: Study | str, folder: Callable[[Study], Path]) -> Iterator[Study]:
    """A stage's runs must be stored in its `folder` before the next is asked for."""
    names = [*STUDIES, *SEQUELS, *TUNINGS]
    tuning = None if isinstance(study, Study) else TUNINGS.get(one_of("study", study, names))
    if tuning is None:
        yield find_study(study)
    else:
        yield (sweep := tuning.sweep(tuning.grids))
        grids = tuning.widened(_scorer(sweep, folder(sweep)))
        yield (sweep := tuning.sweep(grids))
        yield tuning.judging(tuning.best_steps(grids, _scorer(sweep, folder(sweep))))


def _scorer(sweep: Study, folder: Path) -> Callable[[str], float]:
    """A trial's mean final score, over the tuning seeds and the players that it is tested on."""
    results = load_results(sweep, folder)

    def score(trial: str) -> float:
        testers = sweep.settings(trial).test_against
        return float(np.mean([list(results.scores(trial, name).values()) for name in testers]))

    return score
