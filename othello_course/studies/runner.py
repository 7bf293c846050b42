"""Run what is missing from a study, and store each run as it finishes."""

import os
from collections.abc import Generator
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from othello_course import places
from othello_course.places import make_folder
from othello_course.studies.jobs import FINGERPRINTS
from othello_course.studies.registry import is_ours
from othello_course.studies.storage import (
    AGAIN,
    Declared,
    declare,
    is_shipped,
    is_stored,
    record_path,
    store,
    stored_record,
)
from othello_course.studies.study import Job, Study
from othello_course.studies.tuning import Stage
from othello_course.studies.workers import TRAINING, default_workers, in_processes, on_cluster
from othello_lib.errors import OthelloError, whole_number

COMPARING = "comparing the stored runs with the code"


class Status(NamedTuple):
    """How far a study is."""

    done: int
    total: int
    latest: Job | None = None  # None until this call has finished a run
    ends_at: float = 0  # an estimate from then on, by `time.monotonic`
    waiting: str = ""  # between two runs, for what

    def time_left(self) -> str:
        if not self.latest or self.done == self.total:
            return ""
        hours, minutes = divmod(max(round((self.ends_at - monotonic()) / 60), 0), 60)
        if hours:
            return f"about {hours} h {minutes} min left"
        return f"about {minutes} min left" if minutes else "under a minute left"


def run_study(
    study: Study,
    folder: Path,
    scale: float = 1.0,
    seeds: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[Status]:
    """Yield the status at the start, after every run, and about every second in between.

    `seeds` stops after that many, except in a tuning's sweep, which needs all of its own.
    """
    if isinstance(study, Declared):
        raise OthelloError(f"{study.name} was read from a folder. To run it, declare it in Python.")
    if scheduler is not None and workers is not None:
        raise OthelloError("Give workers or a scheduler, not both: a cluster has its own workers.")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise OthelloError(
            f"scheduler must be an address such as 'tcp://127.0.0.1:8786', not {scheduler!r}."
        )
    at_once = default_workers() if workers is None else whole_number("workers", workers, 1, 1024)
    _check_folder(study, folder, scale)
    jobs = study.jobs(scale)
    stored = [
        (job, record["settings"].get("code", ""))
        for job in jobs
        if (record := stored_record(folder, job))
    ]
    if seeds is not None:
        end = study.first_seed + whole_number("seeds", seeds, 1)
        if not (isinstance(study, Stage) and study.first_seed):
            jobs = [job for job in jobs if job.settings.seed < end]
    missing = [job for job in jobs if not is_stored(folder, job)]

    checks = {
        job.condition: job._replace(trains=False)
        for job, code in stored
        if code.startswith(FINGERPRINTS)
    }
    at_once = 1 if scheduler else min(at_once, max(len(checks), len(missing), 1))

    yield (status := Status(len(jobs) - len(missing), len(jobs)))
    with on_cluster(scheduler) if scheduler else in_processes(at_once) as outcomes:
        current = {}  # only a worker sees the code just as a new run would
        for event in outcomes([*checks.values()]):
            if isinstance(event, str):
                yield status._replace(waiting=COMPARING if event == TRAINING else event)
            else:
                current[event.job.condition] = event.record["code"]
        for job, code in stored:
            _check_code(folder, job, code, current.get(job.condition), missing)
        for job in missing:  # find out now, and not after the first run, whether it can be stored
            make_folder(place := record_path(folder, job).parent)
            if not os.access(place, os.W_OK):
                raise OthelloError(f"Cannot store runs in {place}: it is read-only.")
        if not is_ours(study):
            declare(study, folder, scale)

        lengths, finished, began = [job.settings.length for job in missing], [], monotonic()
        for event in outcomes(missing):
            if isinstance(event, str):
                yield status._replace(waiting=event)
                continue
            store(folder, event)
            finished.append(event.job.settings.length)
            # The runs that began with the first to finish have played as many games.
            first_wave = sum(min(games, finished[0]) for games in lengths[:at_once])
            ends_at = began + (monotonic() - began) * sum(lengths) / max(sum(finished), first_wave)
            yield (status := Status(status.done + 1, len(jobs), event.job, ends_at))


def _check_folder(study: Study, folder: Path, scale: float) -> None:
    """Among the shipped results, only a shipped study at full scale may be stored."""
    if scale == 1 and is_ours(study) and is_shipped(folder):
        return
    for place in [folder, *(folder / study.name / name for name in study.conditions)]:
        real = Path(os.path.realpath(place))
        if any(map(is_shipped, [real, *real.parents])):
            raise OthelloError(
                f"{places.DATA} holds the course's own studies at full scale, and nothing else. "
                "Choose another folder."
            )


def _check_code(folder: Path, job: Job, code: str, now: str | None, missing: list[Job]) -> None:
    """Refuse a stored run whose fingerprint is not today's, and additions to one that has none."""
    path, is_comparable = record_path(folder, job), code.startswith(FINGERPRINTS)
    advice = f"It is left as it is, and ol.load_results reads it. {AGAIN.format(path.parent)}"
    if is_comparable and now:
        if code != now:
            raise OthelloError(
                f"{path} was run with other code: what its method or its players compute has "
                f"changed since, by an edit or an upgrade. {advice}"
            )
    # The course's own studies gain conditions, whose code is in its version control.
    elif any(new.condition == job.condition or not is_shipped(folder) for new in missing):
        unseeded = "its method gives another result each time, as with unseeded random numbers"
        cause = unseeded if is_comparable else "an older version of the course made it"
        raise OthelloError(
            f"No runs can be added to {path}, because nothing tells whether its code is today's: "
            f"{cause}. {advice}"
        )
