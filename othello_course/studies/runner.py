"""Run what is missing from a study, and store each run as it finishes."""

import os
from collections.abc import Generator
from contextlib import closing
from functools import partial
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from othello_course.studies import is_ours
from othello_course.studies.declarations import Declared, declare
from othello_course.studies.staleness import check_current, fingerprint_jobs, stored_fingerprints
from othello_course.studies.storage import (
    RESULTS,
    among_shipped,
    is_shipped,
    is_stored,
    record_path,
    store,
)
from othello_course.studies.study import Job, Study
from othello_course.studies.workers import TRAINING, default_workers, in_processes, on_cluster
from othello_lib import files
from othello_lib.errors import OthelloError, number_between, whole_number
from othello_lib.files import as_path

COMPARING = "comparing the stored runs with the code"


class Status(NamedTuple):
    done: int
    total: int
    latest: Job | None  # None until this call has finished a run
    seconds_left: float | None
    waiting: str = ""  # set only in a pulse, such as to "training"

    def time_left(self) -> str:
        if self.seconds_left is None or self.done == self.total:
            return ""
        hours, minutes = divmod(round(self.seconds_left / 60), 60)
        if hours or minutes:
            return f"about {hours} h {minutes} min left" if hours else f"about {minutes} min left"
        return "under a minute left"


def results_folder(study: Study, scale: float, out: str | os.PathLike | None) -> Path:
    """Where the runs go. Among the shipped results, only a shipped study at full scale may."""
    if number_between("scale", scale, 0, 1) == 0:
        raise OthelloError("scale must be more than 0, such as 0.01 for a quick version.")
    quick = "" if scale == 1 else f"scale-{float(scale)}"
    folder = RESULTS / quick if out is None else as_path(out)
    may_ship = scale == 1 and is_ours(study) and is_shipped(folder)
    places = [folder, *(folder / study.name / condition for condition in study.conditions)]
    if not may_ship and any(map(among_shipped, places)):
        raise OthelloError(
            f"{places.DATA} holds the course's own studies at full scale, and nothing else. "
            "Choose another folder."
        )
    return folder


def run_study(
    study: Study,
    folder: Path,
    scale: float = 1.0,
    seeds: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    pulse: bool = False,
) -> Generator[Status, None, None]:
    """Yield the status at the start and after every run. `seeds` stops after that many.

    With `pulse`, also yield one about every second in between, as a sign of life.
    """
    if isinstance(study, Declared):
        raise OthelloError(f"{study.name} was read from a folder. To run it, declare it in Python.")
    folder = results_folder(study, scale, folder)
    if scheduler is not None and workers is not None:
        raise OthelloError("Give workers or a scheduler, not both: a cluster has its own workers.")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise OthelloError(
            f"scheduler must be an address such as 'tcp://127.0.0.1:8786', not {scheduler!r}."
        )
    workers = default_workers() if workers is None else whole_number("workers", workers, 1, 1024)
    jobs = study.jobs(float(scale))
    missing = [job for job in jobs if not is_stored(folder, job)]
    stored = stored_fingerprints(folder, jobs)
    if seeds is not None:
        seeds = study.first_seed + whole_number("seeds", seeds, 1)
        jobs, missing = ([j for j in some if j.settings.seed < seeds] for some in (jobs, missing))
    if scheduler is None:
        start, at_once = partial(in_processes, workers=workers), workers
    else:
        start, at_once = partial(on_cluster, address=scheduler), 1

    status = Status(len(jobs) - len(missing), len(jobs), None, None)
    yield status
    current = {}
    if checks := fingerprint_jobs(stored):
        with closing(start(checks)) as events:
            for event in events:
                if not isinstance(event, str):
                    current[event.job.condition] = event.record["code"]
                elif pulse:
                    yield status._replace(waiting=COMPARING if event == TRAINING else event)
    check_current(folder, stored, current, missing)
    _make_folders(folder, missing)
    if not is_ours(study):
        declare(study, folder, float(scale))
    if not missing:
        return
    lengths, finished = [job.settings.length for job in missing], []
    began = stored_at = monotonic()
    with closing(start(missing)) as events:
        for event in events:
            if not isinstance(event, str):
                store(folder, event)
                finished.append(event.job.settings.length)
                stored_at = monotonic()
                left = _seconds_left(stored_at - began, finished, lengths, at_once)
                status = Status(status.done + 1, len(jobs), event.job, left)
                yield status
            elif pulse and status.seconds_left is not None:
                left = max(0.0, status.seconds_left - (monotonic() - stored_at))
                yield status._replace(seconds_left=left, waiting=event)
            elif pulse:
                yield status._replace(waiting=event)


def _seconds_left(spent: float, finished: list[int], lengths: list[int], at_once: int) -> float:
    """At the pace so far, in games. The runs that began with the first to finish got as far."""
    first_wave = sum(min(games, finished[0]) for games in lengths[:at_once])
    played = max(sum(finished), first_wave)
    return spent * (sum(lengths) - played) / played


def _make_folders(folder: Path, jobs: list[Job]) -> None:
    """Find out now, and not after the first run, whether anything can be stored."""
    for place in dict.fromkeys(record_path(folder, job).parent for job in jobs):
        files.make_folder(place)
        if not os.access(place, os.W_OK):
            raise OthelloError(f"Cannot store runs in {place}: it is read-only.")
