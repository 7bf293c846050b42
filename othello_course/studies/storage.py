"""One run of a study: how it is made, stored and read back.

It is stored as FOLDER/study/condition/seed-N.json. Seed 0 also keeps its agent, as agent.npz.
A study that keeps all its agents has the others as agent-N.npz.
"""

import json
import os
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from othello_course import places
from othello_course.studies.fingerprint import fingerprint
from othello_course.studies.study import COMMON_TEST, Job
from othello_lib import files
from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.learn.choices import read_choices
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.settings import Settings
from othello_lib.play.match import play_match
from othello_lib.roster import player
from othello_lib.trainer import plan_for
from othello_lib.version import __version__

FORMAT = 1
RESULTS = Path("results")  # where runs go unless told otherwise

AGAIN = "Choose another folder or name, or delete {} to run it again."

Record: TypeAlias = dict[str, Any]  # data/README.md lists its fields


class Outcome(NamedTuple):
    """Plain data, so that a worker can send it from a machine with another disk."""

    job: Job
    record: Record
    agent: bytes | None


def perform(job: Job) -> Outcome:
    """Train, then give the final agent the common test. A run that diverges is a result too."""
    code = fingerprint(job.settings, job.own)
    if not job.trains:
        # A method with unseeded random numbers has another fingerprint each time.
        code = code if fingerprint(job.settings, job.own) == code else ""
        return Outcome(job._replace(own={}), {"library": __version__, "code": code}, None)
    settings, diverged = replace(job.settings, code=code), False
    try:
        for run in plan_for(settings, job.own).runs():  # noqa: B007
            pass
    except Diverged as error:
        run, diverged = error.run, True
    record = {
        "format": FORMAT,
        "library": __version__,
        "study": job.study,
        "condition": job.condition,
        "scale": job.scale,
        "settings": settings.stored(),
        "diverged": diverged,
        "curve": run.curve.stored()
        | {"scores": {name: np.round(s, 4).tolist() for name, s in run.curve.scores.items()}},
        "final": _common_test(run, "standard"),
        "unseen": _common_test(run, "unseen"),
    }
    if job.measures:
        record["paper"] = {name: round(measure.of(run), 5) for name, measure in job.measures}
    try:
        agent = run.to_bytes() if job.keeps_agent else None
    except OthelloError:  # a learner's weights may be of a kind that no file holds
        agent, record["has_agent"] = None, False
    return Outcome(job._replace(own={}), record, agent)


def _common_test(run: Run, kind: str) -> dict[str, list[int]]:
    """Wins, draws and losses against each test player."""
    results = {}
    for name in dict.fromkeys(COMMON_TEST + run.settings.test_against):
        rng = np.random.default_rng([run.settings.seed, run.settings.length + 1])
        rounds = 4 if (name, kind) == ("rand", "standard") else 1  # only RAND's games vary
        match = play_match(run.player, player(name), openings(kind, run.settings.size), rounds, rng)
        results[name] = [match.wins, match.draws, match.losses]
    return results


def is_shipped(folder: Path) -> bool:
    """Whether this is the folder of the course's own runs, however it is spelled or linked."""
    real = os.path.realpath(folder)
    try:
        return os.path.samefile(real, places.DATA)  # on a Mac, "Data" is "data"
    except OSError:
        return real == os.path.realpath(places.DATA)


def among_shipped(place: Path) -> bool:
    real = Path(os.path.realpath(place))
    return any(map(is_shipped, (real, *real.parents)))


def record_path(folder: Path, job: Job) -> Path:
    return folder / job.study / job.condition / f"seed-{job.settings.seed}.json"


def agent_path(folder: Path, job: Job) -> Path:
    seed = job.settings.seed
    return record_path(folder, job).with_name(f"agent-{seed}.npz" if seed else "agent.npz")


def store(folder: Path, outcome: Outcome) -> None:
    """The record goes last, so a run whose record exists is whole."""
    if outcome.agent is not None:
        files.write_whole(agent_path(folder, outcome.job), outcome.agent)
    text = json.dumps(outcome.record) + "\n"
    files.write_whole(record_path(folder, outcome.job), text.encode())


def read_record(path: Path) -> Record:
    try:
        record = json.loads(path.read_bytes())
        if record["format"] > FORMAT:
            raise OthelloError(f"{path} is from a newer version of the course: please update it.")
        _check_shape(record)
    except OthelloError:
        raise
    except OSError as error:
        raise OthelloError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise _damaged(
            path, f"it has no {error}" if isinstance(error, KeyError) else error
        ) from None
    return record


def stored_record(folder: Path, job: Job) -> Record | None:
    """This job's record, or None. A record of anything else in its place is an error."""
    path = record_path(folder, job)
    if not os.path.exists(path):
        return None
    record = read_record(path)
    wanted = _plain(json.loads(json.dumps(job.settings.stored())), job.scale)
    found = _plain(record["settings"], record["scale"])
    if type(job.settings) is Settings:  # then the method is the name of a function
        found["method"] = wanted["method"]
    differences = [
        f"{name} is {found.get(name)!r}, not {wanted.get(name)!r}"
        for name in wanted | found
        if found.get(name) != wanted.get(name)
    ]
    if differences:
        raise OthelloError(
            f"{path} was run with other settings: {'; '.join(differences)}. It is left as it is. "
            + AGAIN.format(path.parent)
        )
    tested, planned = record["curve"].get(job.settings.unit, []), job.settings.test_points()
    if tested != (planned[: len(tested)] if record["diverged"] else planned):
        raise _damaged(path, "its curve does not have the tests that its settings ask for")
    for name, _ in job.measures:
        if not isinstance(record.get("paper", {}).get(name), int | float):
            raise _damaged(path, f"it has no figure for {name!r}")
    return record


def _plain(settings: dict[str, Any], scale: float) -> dict[str, Any]:
    """The settings with a `make_agent`'s among them, and without the fingerprint."""
    plain = {name: value for name, value in settings.items() if name not in ("choices", "code")}
    return read_choices(settings.get("choices", "")) | plain | {"scale": scale}


def is_stored(folder: Path, job: Job) -> bool:
    """Whether the run is there, and with it the whole of any agent that it should have."""
    record = stored_record(folder, job)
    if record is None or not job.keeps_agent or record.get("has_agent") is False:
        return record is not None
    try:
        with zipfile.ZipFile(agent_path(folder, job)) as agent:
            return agent.testzip() is None
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error):
        return False


def _damaged(path: Path, cause: object) -> OthelloError:
    return OthelloError(f"{path} is damaged: {cause}. Delete it to have it run again.")


def _check_shape(record: Record) -> None:
    if not 0 < record["scale"] <= 1 or not isinstance(record["diverged"], bool):
        raise ValueError("its heading makes no sense")
    if not isinstance(record.get("paper", {}), dict):
        raise ValueError("its figures under the paper's protocol have no names")
    if not all(isinstance(record["settings"].get(name, ""), str) for name in ("choices", "code")):
        raise ValueError("its settings make no sense")
    testers, curve = record["settings"]["test_against"], record["curve"]
    if not isinstance(curve["games"], list):
        raise ValueError("its curve has no list of games")
    for name in testers:
        scores = curve["scores"][name]
        if not 0 < len(scores) == len(curve["games"]) or not all(0 <= s <= 1 for s in scores):
            raise ValueError(f"its curve against {name} is not a score for each test")
    for test in ("final", "unseen"):
        for name in (*COMMON_TEST, *testers):
            counts = record[test][name]
            if list(map(type, counts)) != [int] * 3 or min(counts) < 0 or not sum(counts):
                raise ValueError(f"its {test} test against {name} is not wins, draws and losses")
