"""A study of one's own leaves its conditions and claims beside its runs, to be read without it."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from othello_course.studies.claims import Claim, Comparison
from othello_course.studies.storage import FORMAT, reading
from othello_course.studies.study import Measure, Study
from othello_lib.files import write_whole
from othello_lib.learn.settings import Settings, setting

FILE = "study.json"


@dataclass(frozen=True)
class StoredSettings(Settings):
    """Any method's settings, as its runs store them."""

    everything: dict = setting(None, lambda what, stored: stored)  # noqa: RUF009

    def stored(self) -> dict:
        return self.everything | {"seed": self.seed}


class Declared(Study):
    """Each condition has only the settings that its runs store, so it cannot be run again."""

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
    """The study whose runs are in this folder."""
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
