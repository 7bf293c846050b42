"""A study is data: its conditions, the published figures and its claims."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from othello_course.engine.papers import RECORDED, PaperSettings
from othello_course.stored_players import built_in_name
from othello_course.studies.claims import Claim, Score
from othello_lib.errors import OthelloError, check_text, true_or_false, whole_number
from othello_lib.learn.methods import HELD_BY_SETTINGS
from othello_lib.learn.run import Run
from othello_lib.learn.settings import Settings
from othello_lib.trainer import settings_of

COMMON_TEST = ("rand", "heur", "bench")
MOST_SEEDS = 10_000


class Measure(NamedTuple):
    """A figure that a paper reports in a way of its own. Its statistic is called "paper"."""

    meaning: str
    of: Callable[[Run], float]
    only: tuple[str, ...] = ()  # the conditions that it is taken for, if not all


class Job(NamedTuple):
    """One training run of a study."""

    study: str
    condition: str
    scale: float
    settings: Settings
    measures: tuple[tuple[str, Measure], ...] = ()
    own: Mapping[str, Any] = {}  # the learner's functions, and what they are given
    keeps_agent: bool = False
    trains: bool = True  # or else it only asks a worker for the fingerprint


@dataclass(frozen=True)
class Study:
    """An experiment to run with `ol.reproduce`.

    Each condition is a dict of `ol.train`'s arguments, with players given by name. Its "method" may
    be your own. It is run with the seeds 0, 1, ... up to `seeds`, or up to its own "seeds".
    """

    name: str
    conditions: Mapping[str, Mapping[str, Any]]
    seeds: int = 5
    claims: Sequence[Claim] = ()
    title: str = ""
    # A paper's own figures, by condition and test player.
    published: Mapping[Score, float] = field(default_factory=dict, repr=False)
    measures: Mapping[str, Measure] = field(default_factory=dict, repr=False)
    first_seed: int = field(default=0, repr=False)
    # A study whose runs serve for the conditions that this one has under the same name.
    builds_on: "Study | None" = field(default=None, repr=False)
    keep_agents: bool = False  # of every seed, and not just of seed 0
    _settings: dict[str, Settings] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        _check_name("study", self.name)
        check_text("A title", self.title)
        whole_number("seeds", self.seeds, 1, MOST_SEEDS)
        whole_number("first_seed", self.first_seed, 0)
        true_or_false("keep_agents", self.keep_agents)
        if not isinstance(self.conditions, Mapping) or not self.conditions:
            raise OthelloError("conditions must be a dict such as {'fast': dict(method='q')}.")
        for condition, given in self.conditions.items():
            _check_name("condition", condition)
            try:
                self._settings[condition] = self._checked(given)
                self.seeds_of(condition)
            except OthelloError as error:
                raise OthelloError(f"In the condition {condition!r}: {error}") from None
        # A copy, so that changing a dict for the next study leaves this one as it was checked.
        conditions = {
            name: {k: copy(v) if isinstance(v, list | dict) else v for k, v in given.items()}
            for name, given in self.conditions.items()
        }
        object.__setattr__(self, "conditions", conditions)
        if not isinstance(self.claims, list | tuple) or not all(
            isinstance(each, Claim) for each in self.claims
        ):
            raise OthelloError("claims must be a list of Claims.")
        object.__setattr__(self, "claims", list(self.claims))
        for claim in self.claims:
            for comparison in claim.comparisons:
                for condition, against in comparison.scores:
                    self.check_measured(condition, against, claim.statistic)

    def seeds_of(self, condition: str) -> int:
        seeds = self.conditions[self.check_condition(condition)].get("seeds", self.seeds)
        return whole_number("seeds", seeds, 1, MOST_SEEDS)

    def settings(self, condition: str, seed: int = 0, scale: float = 1.0) -> Settings:
        """The settings of one run. A `scale` below 1 shortens it."""
        full = replace(self._settings[self.check_condition(condition)], seed=seed)
        if scale == 1:
            return full
        length = max(1, round(full.length * scale))
        return full.shortened(length, min(full.test_every, -(-length // 4)))

    def jobs(self, scale: float = 1.0) -> list[Job]:
        """Seed by seed across all conditions, so that a study cut short is still a fair one."""
        earlier = self.builds_on or self
        return [
            Job(
                (earlier if condition in earlier.conditions else self).name,
                condition,
                scale,
                settings := self.settings(condition, self.first_seed + seed, scale),
                tuple((name, self.measures[name]) for name in self.measured(condition, "paper")),
                self.own_parts(condition, settings),
                self.keep_agents or settings.seed == 0,
            )
            for seed in range(max(map(self.seeds_of, self.conditions)))
            for condition in self.conditions
            if seed < self.seeds_of(condition)
        ]

    def own_parts(self, condition: str, settings: Settings) -> dict[str, Any]:
        """What a condition has that its settings cannot hold."""
        given = self.conditions[condition]
        if isinstance(settings, PaperSettings):
            return {}
        return {name: given[name] for name in given if name not in ("seeds", *HELD_BY_SETTINGS)}

    def check_condition(self, condition: str) -> str:
        if not isinstance(condition, str) or condition not in self.conditions:
            raise OthelloError(
                f"The study {self.name} has no condition {condition!r}. "
                f"It has: {', '.join(self.conditions)}."
            )
        return condition

    def measured(self, condition: str, statistic: str) -> tuple[str, ...]:
        """The players against whom a condition has this statistic, or the names of its measures."""
        if statistic == "paper":
            return tuple(
                n for n, each in self.measures.items() if condition in (each.only or [condition])
            )
        during_training = self._settings[self.check_condition(condition)].test_against
        if statistic == "best":
            return during_training
        return tuple(dict.fromkeys(COMMON_TEST + during_training))

    def check_measured(self, condition: str, against: str, statistic: str) -> str:
        against = str(against).strip().lower()
        if against not in self.measured(condition, statistic):
            advice = "" if statistic == "paper" else " Add that player to its test_against."
            raise OthelloError(
                f"The condition {condition!r} has no {statistic!r} score against {against!r}, only "
                f"against {', '.join(self.measured(condition, statistic)) or 'nobody'}.{advice}"
            )
        return against

    def _checked(self, condition: Any) -> Settings:
        if not isinstance(condition, Mapping) or "method" not in condition:
            raise OthelloError("it must be a dict of ol.train's arguments, 'method' among them.")
        if "seed" in condition:
            raise OthelloError("a study picks the seeds itself. Say how many with 'seeds'.")
        given = {str(name): value for name, value in condition.items() if name != "seeds"}
        testers = given.get("test_against") or ()
        for name in testers if isinstance(testers, list | tuple) else [testers]:
            built_in_name(name)
        if str(given.get("opponent", "self")).strip().lower() != "self":
            built_in_name(given["opponent"])
        settings = settings_of(given.pop("method"), given)
        if getattr(settings, "samples", None) == RECORDED:
            raise OthelloError("its samples must be 'own', 'td' or a player's name.")
        return settings


def _check_name(what: str, name: object) -> None:
    # Names become folders, and some file systems cannot tell upper case from lower.
    if not isinstance(name, str) or not re.fullmatch(
        r"[a-z0-9]([a-z0-9._=-]{0,78}[a-z0-9])?", name
    ):
        raise OthelloError(
            f"The name of a {what} is made of lower-case letters, digits, '-', '_', '=' and '.', "
            f"such as 'rate-0.05'. {name!r} is not."
        )
