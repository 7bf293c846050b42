"""`ol.reproduce`: run every stage of a study, and show progress."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import timedelta

from othello_course.studies.registry import load_results, stages
from othello_course.studies.results import Results
from othello_course.studies.runner import Status, run_study
from othello_course.studies.storage import RESULTS
from othello_course.studies.study import Study
from othello_course.studies.workers import NO_WORKER
from othello_course.terminal import say, show_in_passing
from othello_lib.errors import OthelloError, number_between, true_or_false
from othello_lib.files import as_path
from othello_lib.show.progress import Meter, in_notebook


def reproduce(
    study: Study | str,
    *,
    scale: float = 1.0,
    seeds: int | None = None,
    out: str | os.PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Results:
    """Run a study, or what is missing from it, just as `othello reproduce` does."""
    if not (scale := number_between("scale", scale, 0, 1)):
        raise OthelloError("scale must be more than 0, such as 0.01 for a quick version.")
    usual = RESULTS if scale == 1 else RESULTS / f"scale-{scale}"
    folder = usual if out is None else as_path(out)
    for stage in stages(study, folder):
        with closing(run_study(stage, folder, scale, seeds, workers, scheduler)) as statuses:
            if true_or_false("progress", progress) and not in_notebook():
                _log(stage.name, statuses)
                continue
            done, total, *_ = next(statuses)
            meter = Meter(stage.name, total, "runs", progress)
            with meter.bar:
                meter.update(done, "")
                for status in statuses:
                    note = status.time_left() or status.waiting
                    meter.update(status.done, note.capitalize(), always=True)
    return load_results(stage, folder)


def _log(name: str, statuses: Iterator[Status]) -> None:
    """Print a line for every run. In between, a terminal has a line with a running clock."""
    began, waiting = time.monotonic(), ""
    try:
        for status in statuses:
            count, job = f"{name}: {status.done} of {status.total} runs", status.latest
            if not status.waiting:
                show_in_passing("")
                left = status.time_left() or "finished"
                say(
                    f"{count} ({job.condition}, seed {job.settings.seed}), {left}"
                    if job
                    else f"{count} already stored"
                )
            elif sys.stderr.isatty():
                clock = timedelta(seconds=int(time.monotonic() - began))
                line = f"{name}: {status.waiting}, {clock} so far, {status.time_left()}"
                show_in_passing(line.removesuffix(", "))
            elif status.waiting == NO_WORKER != waiting:  # even a log should say why it stalls
                say(f"{name}: {NO_WORKER}")
            waiting = status.waiting
    finally:
        show_in_passing("")
