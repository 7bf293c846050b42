"""Storing a study's runs, and reading them back.

A run is stored as FOLDER/study/condition/seed-N.json. Seed 0 also keeps its agent, as agent.npz.
A study that keeps all its agents has the others as agent-N.npz. A study of one's own also leaves
its conditions and claims in study.json, so that it can be read without its code.
"""

import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from othello_course import places
from othello_course.studies.claims import RETURN, Claim, Comparison
from othello_course.studies.jobs import FORMAT, Outcome, Record
from othello_course.studies.plans import planned_tests
from othello_course.studies.study import Job, Measure, Study, tests_of
from othello_lib.errors import OthelloError, check_text, number_between, true_or_false
from othello_lib.files import write_whole
from othello_lib.learn.choices import read_choices
from othello_lib.learn.settings import Settings, setting

RESULTS = Path("results")  # where runs go unless told otherwise
FILE = "study.json"
AGAIN = "Choose another folder or name, or delete {} to run it again."


def is_shipped(folder: Path) -> bool:
    """Whether this is the folder of the course's own runs, however it is spelled or linked."""
    real = os.path.realpath(folder)
    try:
        return os.path.samefile(real, places.DATA)  # on a Mac, "Data" is "data"
    except OSError:
        return real == os.path.realpath(places.DATA)


def record_path(folder: Path, job: Job) -> Path:
    return folder / job.study / job.condition / f"seed-{job.settings.seed}.json"


def agent_path(folder: Path, job: Job) -> Path:
    seed = job.settings.seed
    return record_path(folder, job).with_name(f"agent-{seed}.npz" if seed else "agent.npz")


def store(folder: Path, outcome: Outcome) -> None:
    """Write the agent and then the record, so that a run whose record exists is whole."""
    job, record, agent = outcome
    if agent:
        write_whole(agent_path(folder, job), agent)
    write_whole(record_path(folder, job), f"{json.dumps(record)}\n".encode())


@contextmanager
def reading(path: Path, advice: str = " Delete it to have it made again.") -> Iterator[Record]:
    """The JSON in a file. An error in it, or in the block that uses it, is put down to the file."""
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] <= FORMAT:
            yield stored
            return
    except OSError as error:
        raise OthelloError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise OthelloError(f"{path} is damaged: {cause}.{advice}") from None
    raise OthelloError(f"{path} is from a newer version of the course: please update it.")


def scale_of(record: Record) -> float:
    return number_between("its scale", record["scale"], 0, 1)


def stored_record(folder: Path, job: Job) -> Record | None:
    """This job's record, or None. A record of anything else in its place is an error."""
    path = record_path(folder, job)
    if not os.path.exists(path):
        return None
    with reading(path) as record:
        wanted = _flat(json.loads(json.dumps(job.settings.stored())), job.scale)
        found = _flat(record["settings"], scale_of(record))
        if not isinstance(job.arguments.get("method"), str):  # a function may be renamed
            found["method"] = wanted["method"]
        if found == wanted:
            _check_figures(record, job)
            return record
    differences = "; ".join(
        f"{name} is {found.get(name)!r}, not {wanted.get(name)!r}"
        for name in wanted | found
        if found.get(name) != wanted.get(name)
    )
    raise OthelloError(
        f"{path} was run with other settings: {differences}. It is left as it is. "
        f"{AGAIN.format(path.parent)}"
    )


def is_stored(folder: Path, job: Job) -> bool:
    """Whether the run is there, and with it the whole of any agent that it should have."""
    record = stored_record(folder, job)
    if record and job.keeps_agent and record.get("has_agent", True):
        try:
            with zipfile.ZipFile(agent_path(folder, job)) as agent:
                return not agent.testzip()
        except Exception:  # a missing or damaged zip can fail in many ways
            return False
    return bool(record)


def _flat(settings: Record, scale: float) -> Record:
    """The settings with a `make_agent`'s among them, and without the fingerprint."""
    flat: Record = settings | {"scale": scale}
    check_text("its code", flat.pop("code", ""))
    flat.pop("namesakes", None)  # among an env's opponents, which only training looks for
    return read_choices(flat.pop("choices", "")) | flat


def _check_figures(record: Record, job: Job) -> None:
    """Raise a ValueError, unless the record has every figure that the job should give."""
    settings, curve = job.settings, record["curve"]
    tests, planned = len(curve["games"]), planned_tests(settings)
    if true_or_false("diverged", record["diverged"]):
        planned = planned[:tests]
    if curve[settings.unit] != planned:
        raise ValueError("its curve does not have the tests that its settings ask for")
    for name in tests_of(settings, "best"):
        scores = curve["scores"][name]
        least, most = (-np.inf, np.inf) if name == RETURN else (0, 1)
        if not 0 < len(scores) == tests or not all(least <= score <= most for score in scores):
            raise ValueError(f"its curve against {name} is not a score for each test")
    for test in "final", "unseen":
        for name in tests_of(settings, test):
            found = record[test][name]
            if name == RETURN:
                number_between("its final return", found, -np.inf, np.inf)
            elif list(map(type, found)) != [int] * 3 or min(found) < 0 or not sum(found):
                raise ValueError(f"its {test} test against {name} is not wins, draws and losses")
    for name, line in record.get("logs", {}).items():
        if np.array(line, float).shape != (len(record["logs"]["games"]),):
            raise ValueError(f"its log of {name} is incomplete")
    for name in job.measures:
        if not isinstance(record["paper"][name], int | float):
            raise ValueError(f"it has no figure for {name!r}")


@dataclass(frozen=True)
class StoredSettings(Settings):
    """Any method's settings, as its runs store them."""

    everything: dict = setting(None, lambda what, stored: stored)  # noqa: RUF009

    def stored(self) -> dict:
        return self.everything | {"seed": self.seed}


class Declared(Study):
    """A study from its file. A condition has only the settings that its runs store."""

    def _checked(self, condition: str) -> Settings:
        stored = super().arguments(condition)
        common = {name: stored[name] for name in stored if name in Settings.__dataclass_fields__}
        return StoredSettings.checked(common | {"everything": stored})

    def settings(self, condition: str, seed: int = 0, scale: float = 1.0) -> Settings:
        return super().settings(condition, seed)  # they are at their scale already

    def arguments(self, condition: str) -> dict:
        return {}


def declare(study: Study, folder: Path, scale: float) -> None:
    """Write the study's file."""
    declaration = {
        "format": FORMAT,
        "title": study.title,
        "first_seed": study.first_seed,
        "conditions": {
            name: study.settings(name, scale=scale).stored() | {"seeds": study.seeds_of(name)}
            for name in study.conditions
        },
        "claims": list(map(asdict, study.claims)),
        "measures": {name: [each.meaning, each.only] for name, each in study.measures.items()},
    }
    path, text = folder / study.name / FILE, json.dumps(declaration, indent=1).encode()
    if not (path.is_file() and path.read_bytes() == text):  # finished runs may be read-only
        write_whole(path, text)


def declared(place: Path) -> Study:
    """The study whose runs are in this folder. Without its file, it has no claims."""
    if not (place / FILE).exists():
        return _from_its_runs(place)
    with reading(place / FILE) as found:
        for claim in found["claims"]:
            claim["comparisons"] = [Comparison(**each) for each in claim["comparisons"]]
        return Declared(
            place.name,
            found["conditions"],
            claims=[Claim(**claim) for claim in found["claims"]],
            title=found["title"],
            measures={n: Measure(m, NotImplemented, o) for n, (m, o) in found["measures"].items()},
            first_seed=found["first_seed"],
        )


def _from_its_runs(place: Path) -> Study:
    """The conditions and seeds that the stored runs tell. The first release wrote nothing else."""
    runs = []
    for path in place.glob("*/seed-*.json"):
        with reading(path) as record:
            runs.append((record["settings"]["seed"], path.parent.name, record["settings"]))
    runs.sort(key=lambda run: run[:2])
    first = runs[0][0]
    conditions = {
        name: stored | {"seed": 0, "seeds": seed - first + 1} for seed, name, stored in runs
    }
    return Declared(place.name, conditions, first_seed=first)
