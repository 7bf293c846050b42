"""Finding a study, the course's or your own, by its name, and reading its runs."""

import os
from collections.abc import Iterator
from pathlib import Path

from othello_course import places
from othello_course.papers import (
    abreast,
    alphazero,
    champion,
    double_q,
    dqn,
    lspi,
    methods,
    minimax_teacher,
    ntuple,
    project,
    td_lambda,
    van_der_ree,
)
from othello_course.studies.results import Results, stored_runs
from othello_course.studies.storage import FILE, RESULTS, declared
from othello_course.studies.study import Study
from othello_course.studies.tuning import Stage, Tuning
from othello_lib.errors import OthelloError, one_of
from othello_lib.files import as_path

# By the name of its folder in data/. A tuning has two: its sweep's and its judging's.
STUDIES = {
    name: each
    for module in (
        van_der_ree,
        td_lambda,
        double_q,
        minimax_teacher,
        lspi,
        abreast,
        ntuple,
        champion,
        alphazero,
        dqn,
        methods,
        project,
    )
    for each in vars(module).values()
    if isinstance(each, Study | Tuning)
    for name in (getattr(each, "sweep_name", each.name), each.name)
}


def is_ours(study: Study) -> bool:
    """Whether it is one of the course's own, and not just named like one."""
    return isinstance(study, Stage) or STUDIES.get(study.name) == study


def tunings_of(study: Study) -> list[Tuning]:
    """The tunings that give this study a second setting."""
    return [
        each
        for name, each in STUDIES.items()
        if isinstance(each, Tuning) and each.name == name and each.study == study
    ]


def stages(study: Study | str, folder: Path) -> Iterator[Study]:
    """The studies that a name stands for: one, or a tuning's, each built on the one before."""
    if not isinstance(study, Study):
        study = one_of("study", study, STUDIES)
    found = STUDIES[study] if isinstance(study, str) else study
    if isinstance(found, Study):
        return iter([found])
    return (stage for stage in found.stages(folder) if study in (found.name, stage.name))


def latest_stage(study: Study | str, folder: Path) -> Results:
    """The runs of the stage that this folder has reached. There may be none yet."""
    *_, last = stages(study, folder)
    return stored_runs(last, folder)


def load_results(study: Study | str | Path, folder: str | os.PathLike | None = None) -> Results:
    """A study's stored runs in `folder`.

    By default those that come with the course, or for a study of your own those in "results".
    Yours too may be given by its name, or by the path of its own folder.
    """
    where = RESULTS if folder is None else as_path(folder)
    if not isinstance(study, Study):
        path = as_path(study)
        tried = [where / path] if folder else [where / path, path]
        if study not in STUDIES and (place := next(filter(has_runs, tried), None)):
            folder, study = os.path.split(os.path.abspath(place))
            where = Path(folder)
        study = one_of("study", study, dict.fromkeys([*STUDIES, *own_studies(where)]))
        if study not in STUDIES or (folder and (where / study / FILE).exists()):
            study = declared(where / study)
    if not folder and (isinstance(study, str) or is_ours(study)):
        where = places.DATA
    results = latest_stage(study, where)
    name = results.study.name
    if isinstance(study, str) and name != study:
        raise OthelloError(
            f"The study {study} has no rates yet: {results.runs} of the {results.planned} runs of "
            f"{name} are in {where}. `othello reproduce {study}` makes the rest."
        )
    if not results.runs:
        raise OthelloError(
            f"There are no runs of the study {name} in {where}. Name the folder that it was "
            f"reproduced into, which holds the folder {name}."
        )
    return results


def own_studies(folder: Path) -> list[str]:
    """The names of the studies in this folder that are not the course's."""
    studies = filter(has_runs, folder.glob("*"))
    return sorted(
        each.name for each in studies if each.name not in STUDIES or (each / FILE).exists()
    )


def has_runs(place: Path) -> bool:
    """Whether this is a study's own folder."""
    return any(place.glob("*/seed-*.json"))
