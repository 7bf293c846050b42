"""`othello reproduce` and `othello report`."""

import json
from argparse import Namespace

from othello_course import places
from othello_course.charts.tables import as_text
from othello_course.studies.registry import (
    STUDIES,
    has_runs,
    latest_stage,
    load_results,
    own_studies,
)
from othello_course.studies.report import report as report_of
from othello_course.studies.reproduce import reproduce as run
from othello_course.terminal import say
from othello_lib.files import as_path


def reproduce(options: Namespace) -> None:
    """Run a study, or what is missing from it."""
    how = {name: vars(options)[name] for name in ("scale", "seeds", "out", "workers", "scheduler")}
    for name in STUDIES if options.study is None else [options.study]:
        results = run(name, **how)
        say(
            "To see the tables and verdicts: "
            f'othello report {results.study.name} --out "{results.folder}"'
        )


def report(options: Namespace) -> None:
    """Print a study's tables and verdicts."""
    found = [load_results(name, out) for name, out in _chosen(options.study, options.out)]
    reports = list(map(report_of, found))
    if options.json:
        say(json.dumps({each["study"]: each for each in reports}, indent=1))
    else:
        folder = found[0].folder
        whose = "that come with the course" if folder == places.DATA else f"in {folder}"
        say(f"From the runs {whose}.\n\n" + "\n\n\n".join(map(as_text, reports)))


def _chosen(study: str | None, out: str | None) -> list[tuple]:
    """The arguments of `load_results` for each study that the options stand for."""
    if study is not None:
        own = own_studies(as_path(study)) if out is None else []  # it may be a folder of studies
        return [(name, study) for name in own] or [(study, out)]
    folder = places.DATA if out is None else as_path(out)
    if has_runs(folder):  # it is one study's own folder
        return [(out, None)]
    own = own_studies(folder)
    stages = {name: latest_stage(name, folder) for name in STUDIES if name not in own}
    ours = [name for name, stage in stages.items() if stage.study.name == name and stage.runs]
    return [(name, out) for name in ours + own or STUDIES]
