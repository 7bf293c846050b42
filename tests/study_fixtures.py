"""A tiny study, and made-up runs of any study for the tests that need no training."""

import time
from contextlib import nullcontext

import psutil

import othello_lib as ol
from othello_course.studies.jobs import Outcome
from othello_course.studies.plans import planned_tests
from othello_course.studies.storage import record_path, store
from othello_lib.version import __version__

# Conditions that differ only in numbers share one compiled loop.
BRIEF = {"method": "q", "opponent": "heur", "games": 300, "hidden": 4, "abreast": 32}
FAST_WINS = ol.Claim("fast wins", [ol.Comparison(("fast", "heur"), "above", ("slow", "heur"))])
TINY = ol.Study(
    "tiny", {"slow": BRIEF, "fast": BRIEF | {"learning_rate": 0.05}}, seeds=3, claims=[FAST_WINS]
)
CODE = "traced-0"
EMPTY_ARCHIVE = b"PK\5\6" + bytes(18)  # whole, as far as a study can tell


def made_up(job, wins=50):
    """An outcome that scores wins / 100 in every test."""
    settings, points = job.settings, planned_tests(job.settings)
    testers = "rand", "heur", "bench", *settings.test_against
    counts = {name: [wins, 0, 100 - wins] for name in testers}
    scores = {name: [wins / 100] * len(points) for name in settings.test_against}
    if not job.trains:
        return Outcome(job, {"code": CODE}, None)
    record = {
        "format": 1,
        "library": __version__,
        "study": job.study,
        "condition": job.condition,
        "scale": job.scale,
        "settings": settings.stored() | {"code": CODE},
        "diverged": False,
        "curve": {"games": points, settings.unit: points, "scores": scores},
        "paper": {name: wins / 100 for name in job.measures},
        "final": counts,
        "unseen": dict(counts),
    }
    return Outcome(job, record, EMPTY_ARCHIVE if settings.seed == 0 else None)


def workers_that(outcomes):
    """A stand-in for `in_processes` or `on_cluster`, whose jobs go to this function."""
    return lambda where: nullcontext(outcomes)


@workers_that
def made_up_workers(jobs):
    for job in jobs:
        yield "training"
        yield made_up(job)


def put(folder, outcome):
    path = record_path(folder, outcome.job)
    path.parent.mkdir(parents=True, exist_ok=True)
    store(folder, outcome)
    return path


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def wait_until(condition):
    """What `condition` returns, once that is true. The limit only turns a hang into a failure."""
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
