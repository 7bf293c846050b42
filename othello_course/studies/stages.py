"""The studies that a name stands for: one, or a tuning's, each built on the one before."""

from collections.abc import Callable, Iterator
from typing import Any

from othello_course.studies import STUDIES
from othello_course.studies.study import Study
from othello_course.studies.tuning import Stage
from othello_lib.errors import one_of, whole_number


def stages(study: Study | str, stored: Callable[[Study], Any]) -> Iterator[Study]:
    """They end early at a sweep whose `stored` results are incomplete when it is done with."""
    if isinstance(study, Study):
        return iter([study])
    name = one_of("study", study, STUDIES)
    found = STUDIES[name]
    return iter([found]) if isinstance(found, Study) else found.stages(stored, name == found.name)


def seeds_to_run(stage: Study, asked: int | None) -> int | None:
    """A rate is chosen on all the tuning seeds, however few of the judging seeds are asked for."""
    asked = None if asked is None else whole_number("seeds", asked, 1)
    return None if isinstance(stage, Stage) and stage.first_seed else asked
