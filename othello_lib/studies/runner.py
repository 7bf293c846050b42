"""Run what is missing from a study, and store each run as it finishes."""

import os
import time
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from othello_lib.errors import OthelloError, number_between, whole_number
from othello_lib.files import DATA, as_path
from othello_lib.studies import STUDIES
from othello_lib.studies.records import agent_path, record_path, store, stored_record
from othello_lib.studies.study import Job, Study
from othello_lib.studies.workers import default_workers, in_processes, on_cluster


class Status(NamedTuple):
    done: int
    total: int
    latest: Job | None  # None until this call has finished a run
    seconds_left: float | None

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
    folder = (
        Path("results", "" if scale == 1 else f"scale-{scale:g}") if out is None else as_path(out)
    )
    among_shipped = (folder / study.name).resolve().is_relative_to(DATA)
    if among_shipped and (
        scale != 1 or STUDIES.get(study.name) != study or folder.resolve() != DATA
    ):
        raise OthelloError(
            f"{DATA} holds the course's own studies at full scale, and nothing else. "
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
) -> Generator[Status, None, None]:
    """Yield the status at the start and after every run. `seeds` stops after that many."""
    if scheduler is not None and workers is not None:
        raise OthelloError("Give workers or a scheduler, not both: a cluster has its own workers.")
    workers = default_workers() if workers is None else whole_number("workers", workers, 1, 1024)
    jobs = study.jobs(float(scale))
    missing = [job for job in jobs if not _is_stored(folder, job)]
    if seeds is not None:
        seeds = whole_number("seeds", seeds, 1)
        jobs, missing = ([j for j in some if j.settings.seed < seeds] for some in (jobs, missing))
    _make_folders(folder, missing)

    done, began = len(jobs) - len(missing), time.monotonic()
    yield Status(done, len(jobs), None, None)
    if not missing:
        return
    games_done, games_left = 0, sum(job.settings.games for job in missing)
    outcomes = (
        in_processes(missing, workers) if scheduler is None else on_cluster(missing, scheduler)
    )
    with closing(outcomes):
        for outcome in outcomes:
            store(folder, outcome)
            games = outcome.job.settings.games
            done, games_done, games_left = done + 1, games_done + games, games_left - games
            pace = (time.monotonic() - began) / games_done
            yield Status(done, len(jobs), outcome.job, games_left * pace)


def _is_stored(folder: Path, job: Job) -> bool:
    has_agent = job.settings.seed != 0 or agent_path(folder, job).exists()
    return stored_record(folder, job) is not None and has_agent


def _make_folders(folder: Path, jobs: list[Job]) -> None:
    """Find out now, and not after the first run, whether anything can be stored."""
    for place in dict.fromkeys(record_path(folder, job).parent for job in jobs):
        try:
            place.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OthelloError(f"Cannot make the folder {place}: {error.strerror}.") from None
        if not os.access(place, os.W_OK):
            raise OthelloError(f"Cannot store runs in {place}: it is read-only.")
