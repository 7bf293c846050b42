"""The studies that a name stands for: one, or a tuning's, each built on the one before."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from othello_lib.errors import one_of, whole_number
from othello_lib.studies import SWEPT, TUNINGS, find_study, study_names
from othello_lib.studies.study import Study
from othello_lib.studies.tuning import Stage

if TYPE_CHECKING:
    from othello_lib.studies.results import Results


def stages(study: Study | str, stored: Callable[[Study], "Results"]) -> Iterator[Study]:
    """They end early at a sweep whose runs are not all `stored` when the next is asked for."""
    name = "" if isinstance(study, Study) else one_of("study", study, study_names())
    if swept := SWEPT.get(name.removesuffix("-rates")):
        yield swept.sweep
        if name == swept.study.name and (tried := stored(swept.sweep)).is_complete:
            yield swept.judging(tried)
        return
    tuning = next((each for each in TUNINGS.values() if name in (each.name, each.sweep_name)), None)
    if tuning is None:
        yield find_study(study)
        return
    yield (sweep := tuning.sweep(tuning.grids))
    if not (tried := stored(sweep)).is_complete:
        return
    grids = tuning.widened(tried.mean_final_score)
    yield (sweep := tuning.sweep(grids))
    if name == tuning.name and (tried := stored(sweep)).is_complete:
        yield tuning.judging(tuning.best_steps(grids, tried.mean_final_score))


def seeds_to_run(stage: Study, asked: int | None) -> int | None:
    """A rate is chosen on all the tuning seeds, however few of the judging seeds are asked for."""
    asked = None if asked is None else whole_number("seeds", asked, 1)
    return None if isinstance(stage, Stage) and stage.first_seed else asked
