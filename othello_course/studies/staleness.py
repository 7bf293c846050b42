"""Keep the runs that other code made from passing for today's, or from mixing with new ones."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from othello_course.studies.fingerprint import is_comparable
from othello_course.studies.storage import AGAIN, is_shipped, record_path, stored_record
from othello_course.studies.study import Job
from othello_lib.errors import OthelloError

Stored = Sequence[tuple[Job, str]]  # each stored run, and its fingerprint


def stored_fingerprints(folder: Path, jobs: Sequence[Job]) -> Stored:
    records = ((job, stored_record(folder, job)) for job in jobs)
    return [(job, record["settings"].get("code", "")) for job, record in records if record]


def fingerprint_jobs(stored: Stored) -> list[Job]:
    """A job for each stored condition. Only a worker sees the code just as a new run would."""
    by_condition = {job.condition: job for job, code in stored if is_comparable(code)}
    return [job._replace(trains=False) for job in by_condition.values()]


def check_current(
    folder: Path, stored: Stored, current: Mapping[str, str], missing: Sequence[Job]
) -> None:
    """Refuse runs whose fingerprint is not the `current` one, and additions to runs without one."""
    for job, code in stored:
        path, now = record_path(folder, job), current.get(job.condition)
        if is_comparable(code) and now:
            if code != now:
                raise OthelloError(
                    f"{path} was run with other code: what its method or its players compute has "
                    "changed since, by an edit or an upgrade. It is left as it is, and "
                    f"ol.load_results reads it. {AGAIN.format(path.parent)}"
                )
        # The course's own studies gain conditions, whose code is in its version control.
        elif any(new.condition == job.condition or not is_shipped(folder) for new in missing):
            cause = (
                "its method gives another result each time, as with unseeded random numbers"
                if is_comparable(code)
                else "an older version of the course made it"
            )
            raise OthelloError(
                f"No runs can be added to {path}, because nothing tells whether its code is "
                f"today's: {cause}. It is left as it is, and ol.load_results reads it. "
                + AGAIN.format(path.parent)
            )
