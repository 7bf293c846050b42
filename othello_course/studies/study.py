"""A study is data: its conditions, the published figures and its claims."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from othello_course.stored_players import built_in_name
from othello_course.studies.claims import RETURN, Claim
from othello_course.studies.plans import shortened
from othello_lib.errors import OthelloError, check_text, true_or_false, whole_number
from othello_lib.learn.env import Env
from othello_lib.learn.methods import as_method
from othello_lib.learn.other_env import OTHELLO_NAME
from othello_lib.learn.settings import Settings

COMMON_TEST = ("rand", "heur", "bench")
MOST_SEEDS = 10_000

Arguments = dict[str, Any]  # of `ol.train`
Conditions = Mapping[str, Arguments]


class Measure(NamedTuple):
    """A figure that a paper reports in a way of its own. Its statistic is called "paper"."""

    meaning: str
    of: Callable  # gives the figure for a finished run
    only: Sequence[str] = ()  # the conditions that it is taken for, if not all


class Job(NamedTuple):
    """One training run of a study."""

    study: str
    condition: str
    scale: float
    settings: Settings
    arguments: Arguments  # for what the settings cannot hold, such as a `make_agent`
    measures: dict[str, Measure]
    keeps_agent: bool
    trains: bool = True  # or else it only asks a worker for the fingerprint


def plays_othello(settings: Settings) -> bool:
    """Whether the run is one of Othello, with any final reward."""
    return not settings.env or bool(OTHELLO_NAME.fullmatch(settings.env))


def tests_of(settings: Settings, statistic: str) -> Sequence[str]:
    """The players against whom a run has this statistic. A lone player has only its "return"."""
    testers = settings.test_against
    if plays_othello(settings):
        return testers if statistic == "best" else list(dict.fromkeys(COMMON_TEST + testers))
    return () if statistic == "unseen" else testers or [RETURN]


def env_in(arguments: Arguments) -> Any:
    """The env that a condition names, or that its ready agent brings, or None."""
    return arguments.get("env", getattr(arguments.get("method"), "env", None))


@dataclass(frozen=True)
class Study:
    """An experiment to run with `ol.reproduce`.

    Each condition is a dict of `ol.train`'s arguments, with players given by name. Its "method" may
    be your own. It is run with the seeds 0, 1, ... up to `seeds`, or up to its own "seeds".
    """

    name: str
    conditions: Conditions
    seeds: int = 5
    claims: Sequence[Claim] = ()
    title: str = ""
    # A paper's own figures, by condition and test player.
    published: dict = field(default_factory=dict)
    measures: dict[str, Measure] = field(default_factory=dict)
    first_seed: int = 0
    # A study whose runs serve for the conditions that this one has under the same name.
    builds_on: "Study | None" = None
    keep_agents: bool = False  # of every seed, and not just of seed 0

    def __post_init__(self) -> None:
        _check_name("study", self.name)
        check_text("A title", self.title)
        whole_number("seeds", self.seeds, 1, MOST_SEEDS)
        whole_number("first_seed", self.first_seed, 0)
        true_or_false("keep_agents", self.keep_agents)
        if not isinstance(self.conditions, Mapping) or not self.conditions:
            raise OthelloError("conditions must be a dict such as {'fast': dict(method='q')}.")
        if not isinstance(self.claims, list | tuple) or set(map(type, self.claims)) - {Claim}:
            raise OthelloError("claims must be a list of Claims.")
        self._settings: dict[str, Settings]
        copies: dict = {}
        given = self.conditions
        vars(self).update(conditions=copies, claims=list(self.claims), _settings={})
        for name, condition in given.items():
            _check_name("condition", name)
            try:
                if not isinstance(condition, Mapping) or "method" not in condition:
                    raise OthelloError("it must be a dict of ol.train's arguments, with 'method'.")
                # So that changing a dict for the next study leaves this one as it was checked.
                copies[name] = {
                    str(k): copy(v) if isinstance(v, list | dict) else v
                    for k, v in condition.items()
                }
                self.seeds_of(name)
                self._settings[name] = self._checked(name)
            except OthelloError as error:
                raise OthelloError(f"In the condition {name!r}: {error}") from None
        for claim in self.claims:
            for comparison in claim.comparisons:
                for name, against in comparison.scores:
                    self.check_measured(name, against, claim.statistic)

    def seeds_of(self, condition: str) -> int:
        seeds = self.conditions[condition].get("seeds", self.seeds)
        return whole_number("seeds", seeds, 1, MOST_SEEDS)

    def arguments(self, condition: str) -> Arguments:
        """What a condition gives to `ol.train`."""
        return {k: v for k, v in self.conditions[condition].items() if k != "seeds"}

    def settings(self, condition: str, seed: int = 0, scale: float = 1.0) -> Settings:
        """The settings of one run. A `scale` below 1 shortens it."""
        if not isinstance(condition, str) or condition not in self.conditions:
            raise OthelloError(
                f"The study {self.name} has no condition {condition!r}. "
                f"It has: {', '.join(self.conditions)}."
            )
        full = self._settings[condition]
        if seed:
            full = replace(full, seed=seed)
        if scale == 1:
            return full
        length = max(1, round(full.length * scale))
        return shortened(full, length, min(full.test_every, -(-length // 4)))

    def job(self, condition: str, seed: int = 0, scale: float = 1.0) -> Job:
        """One run of a condition."""
        earlier = self.builds_on or self
        return Job(
            (earlier if condition in earlier.conditions else self).name,
            condition,
            scale,
            self.settings(condition, seed, scale),
            self.arguments(condition),
            {name: self.measures[name] for name in self.measured(condition, "paper")},
            self.keep_agents or seed == 0,
        )

    def jobs(self, scale: float = 1.0) -> list[Job]:
        """Seed by seed across all conditions, so that a study cut short is still a fair one."""
        jobs = (
            self.job(condition, self.first_seed + n, scale)
            for condition in self.conditions
            for n in range(self.seeds_of(condition))
        )
        return sorted(jobs, key=lambda job: job.settings.seed)

    def measured(self, condition: str, statistic: str) -> Sequence[str]:
        """The players against whom a condition has this statistic, or the names of its measures."""
        settings = self.settings(condition)
        if statistic == "paper":
            return [n for n, m in self.measures.items() if condition in m.only or not m.only]
        return tests_of(settings, statistic)

    def check_measured(self, condition: str, against: str, statistic: str) -> str:
        """`against` in its usual spelling, if the condition has such a score."""
        against, measured = str(against).strip().lower(), self.measured(condition, statistic)
        if against not in measured:
            can_be_added = statistic != "paper" and plays_othello(self.settings(condition))
            advice = " Add that player to its test_against." * can_be_added
            raise OthelloError(
                f"The condition {condition!r} has no {statistic!r} score against {against!r}, only "
                f"against {', '.join(measured) or 'nobody'}.{advice}"
            )
        return against

    def _checked(self, condition: str) -> Settings:
        given = self.arguments(condition)
        if "seed" in given:
            raise OthelloError("a study picks the seeds itself. Say how many with 'seeds'.")
        if "seconds" in given:
            raise OthelloError("a run of so many seconds cannot be repeated. Give it games.")
        opponent = given.get("opponent", "self")
        is_self_play = str(opponent).strip().lower() == "self"
        for players in given.get("test_against") or (), () if is_self_play else opponent:
            for name in players if isinstance(players, list | tuple) else [players]:
                built_in_name(name)
        if isinstance(given["method"], str) and not isinstance(given.get("samples"), str | None):
            raise OthelloError("its samples must be 'own', 'td' or a player's name.")
        env, settings = env_in(given), as_method(given.pop("method"), given).settings()
        if not plays_othello(settings):
            if (env.num_players == 2) != bool(settings.test_against):
                raise OthelloError("a game of two needs a test player, and one of one takes none.")
            for name in settings.test_against:
                if name != "rand" and not isinstance(env, Env):
                    raise OthelloError(f"{name} plays only Othello. Test against 'rand'.")
        return settings


def _check_name(what: str, name: object) -> None:
    """Names become folders, and some file systems cannot tell upper case from lower."""
    pattern = r"[a-z0-9]([a-z0-9._=-]{0,78}[a-z0-9])?"
    if not isinstance(name, str) or not re.fullmatch(pattern, name):
        raise OthelloError(
            f"The name of a {what} is made of lower-case letters, digits, '-', '_', '=' and '.', "
            f"such as 'rate-0.05'. {name!r} is not."
        )
