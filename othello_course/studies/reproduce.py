"""`ol.reproduce`: run every stage of a study, and show progress."""

import os
import sys
import time
from collections.abc import Generator
from contextlib import closing

from othello_course.studies.results import Results, load_results, stored_runs
from othello_course.studies.runner import Status, results_folder, run_study
from othello_course.studies.stages import seeds_to_run, stages
from othello_course.studies.study import Study
from othello_course.studies.workers import NO_WORKER
from othello_course.terminal import say, show_in_passing
from othello_lib.errors import true_or_false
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
    for stage in stages(study, lambda each: stored_runs(each, results_folder(each, scale, out))):
        folder = results_folder(stage, scale, out)
        statuses = run_study(stage, folder, scale, seeds_to_run(stage, seeds), workers, scheduler)
        follow_study(stage.name, statuses, true_or_false("progress", progress))
    return load_results(stage, folder)


def follow_study(name: str, statuses: Generator[Status, None, None], visible: bool) -> None:
    """Run through a study's statuses, as a bar in a notebook and as lines anywhere else."""
    if visible and not in_notebook():
        log_study(name, statuses)
        return
    with closing(statuses):
        first = next(statuses)
        meter = Meter(name, first.total, "runs", visible)
        with closing(meter.bar):
            meter.update(first.done, "Starting the workers…" if first.done < first.total else "")
            for status in statuses:
                meter.update(status.done, status.time_left().capitalize(), always=True)


def log_study(name: str, statuses: Generator[Status, None, None]) -> None:
    """Print a line for every run. In between, a terminal has a line with a running clock."""
    began, waiting = time.monotonic(), ""
    with closing(statuses):
        try:
            for status in statuses:
                if not status.waiting:
                    show_in_passing("")
                    say(f"{name}: {_describe(status)}")
                elif sys.stderr.isatty():
                    minutes, seconds = divmod(int(time.monotonic() - began), 60)
                    clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02} so far"
                    parts = filter(None, (status.waiting, clock, status.time_left()))
                    show_in_passing(f"{name}: {', '.join(parts)}")
                elif status.waiting == NO_WORKER != waiting:  # even a log should say why it stalls
                    say(f"{name}: {NO_WORKER}")
                waiting = status.waiting
        finally:
            show_in_passing("")


def _describe(status: Status) -> str:
    count = f"{status.done} of {status.total} runs"
    if status.latest is None:
        return f"{count} already stored"
    latest = f"{status.latest.condition}, seed {status.latest.settings.seed}"
    return f"{count} ({latest}), {status.time_left() or 'finished'}"
