"""A study of one's own leaves its conditions and claims beside its runs, to be read without it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from othello_course.engine.papers import PaperSettings
from othello_course.studies.claims import Claim, Comparison
from othello_course.studies.storage import FORMAT, read_record
from othello_course.studies.study import Measure, Study
from othello_lib import files
from othello_lib.errors import OthelloError
from othello_lib.learn.settings import Settings

FILE = "study.json"


class Declared(Study):
    """Each condition has only the settings that its runs store, so it cannot be run again."""

    def _checked(self, condition: Any) -> Settings:
        stored = dict(condition)
        del stored["seeds"]
        is_a_papers = stored.keys() - Settings.__dataclass_fields__.keys()
        return (PaperSettings if is_a_papers else Settings).checked(stored)

    def settings(self, condition: str, seed: int = 0, scale: float = 1.0) -> Settings:
        return super().settings(condition, seed)  # they are at their scale already

    def own_parts(self, condition: str, settings: Settings) -> dict[str, Any]:
        return {}


def declare(study: Study, folder: Path, scale: float) -> None:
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
        files.write_whole(path, text)


def has_runs(place: Path) -> bool:
    return any(place.glob("*/seed-*.json"))


def declared(place: Path) -> Study:
    """The study whose runs are in this folder. Without its file it has no claims."""
    try:
        found = json.loads((place / FILE).read_bytes()) if (place / FILE).exists() else _of(place)
        if found["format"] > FORMAT:
            raise ValueError("it is from a newer version of the course")
        return Declared(
            place.name,
            found["conditions"],
            claims=[_claim(**each) for each in found["claims"]],
            title=found["title"],
            measures={
                n: Measure(m, NotImplemented, tuple(o)) for n, (m, o) in found["measures"].items()
            },
            first_seed=found["first_seed"],
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise OthelloError(f"Cannot read the study in {place}: {cause}.") from None


def _claim(comparisons: list[Mapping[str, Any]], **rest: Any) -> Claim:
    return Claim(comparisons=[Comparison(**each) for each in comparisons], **rest)


def _of(place: Path) -> dict[str, Any]:
    """What the runs themselves tell."""
    runs = [
        (p.parent.name, read_record(p)["settings"]) for p in sorted(place.glob("*/seed-*.json"))
    ]
    runs.sort(key=lambda run: run[1]["seed"])
    first = runs[0][1]["seed"]
    conditions = {name: stored | {"seeds": stored["seed"] - first + 1} for name, stored in runs}
    nothing = {"title": "", "claims": [], "measures": {}}
    return {"format": FORMAT, "first_seed": first, "conditions": conditions, **nothing}
