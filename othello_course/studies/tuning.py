"""A study at its best learning rates: a sweep chooses them, and other seeds then judge.

docs/studies.md has the protocol.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from othello_course.studies.claims import Claim, Comparison, renamed
from othello_course.studies.study import Measure, Study
from othello_course.studies.sweeps import FIRST_TUNING_SEED, Conditions, rate_of

LONGEST, ABREAST = 500_000, 64

Grids = Mapping[str, tuple[int, ...]]


class Stage(Study):
    """A sweep or a judging, as opposed to a study that somebody has declared."""


@dataclass(frozen=True)
class Tuning:
    """`grids` has the rates to try for each condition, in half decades from its own.

    A tuning with its study's name takes that study's place. Any other is a second setting of the
    study, with 64 games abreast and at most 500,000 games. A `brief` sweep has two seeds and a
    quarter of the length, and any other has one seed at full length.
    """

    name: str
    sweep_name: str
    study: Study
    grids: Grids
    brief: bool = True
    # Conditions that the limit on length merges, or makes a new name fit.
    renamed: Mapping[str, str] = field(default_factory=dict)
    changes: Mapping[str, Any] = field(default_factory=dict)  # to every condition
    measures: Callable[[Conditions], Mapping[str, Measure]] | None = None  # if not the study's

    def stages(self, stored: Callable[[Study], Any], judged: bool) -> Iterator[Stage]:
        """The sweep, then for a brief one a step beyond each winning edge, then the judging."""
        grids = dict(self.grids)
        for _ in range(1 + self.brief):
            yield (sweep := self.sweep(grids))
            tried, best = stored(sweep), {}
            if not tried.is_complete:
                return
            for name, steps in grids.items():
                scores = [tried.mean_final_score(self._trial(name, step)) for step in steps]
                step = best[name] = steps[scores.index(max(scores))]  # the lowest of equals
                grids[name] = tuple(
                    sorted({*steps, step - (step == min(steps)) + (step == max(steps))})
                )
        if judged:
            yield self.judging(best)

    def sweep(self, grids: Grids) -> Stage:
        parts, seeds = (4, 2) if self.brief else (1, 1)
        trials = {}
        for name, steps in grids.items():
            for step in steps:
                given = self._condition(name, step)
                games = given["games"] // parts
                shorter = {"games": games, "test_every": -(-games // parts), "seeds": seeds}
                trials[self._trial(name, step)] = given | shorter
        title = f"The learning rates tried for {self.name}"
        return Stage(self.sweep_name, trials, title=title, first_seed=FIRST_TUNING_SEED)

    def judging(self, steps: Mapping[str, int]) -> Stage:
        """The study at these rates. After a brief sweep, the highest is checked at 16 abreast."""
        conditions = dict(self.study.conditions if self.name == self.study.name else {})
        conditions |= {self.name_of(c): self._condition(c, step) for c, step in steps.items()}
        names = {c: self.name_of(c) for c in self.study.conditions if self.name_of(c) in conditions}
        claims = renamed(self.study.claims, names)
        if self.brief:
            usual = [name for name, given in conditions.items() if given["abreast"] == ABREAST]
            highest = max(usual, key=lambda name: conditions[name]["learning_rate"])
            fewer = f"{highest}-16-abreast"
            conditions[fewer] = {**conditions[highest], "abreast": 16}
            testers = conditions[highest]["test_against"]
            left, right = (list(product([name], testers)) for name in (highest, fewer))
            check = Comparison(left, "alike", right, 0.05, f"{highest} − {fewer}")
            claims.append(Claim("Ours: 64 and 16 games abreast end alike (within 0.05)", [check]))
        title = f"{self.study.title} (at the best learning rates)"
        measures = self.measures(conditions) if self.measures else self.study.measures
        return Stage(self.name, conditions, self.study.seeds, claims, title, measures=measures)

    def name_of(self, condition: str) -> str:
        return self.renamed.get(condition, condition)

    def _trial(self, name: str, step: int) -> str:
        return f"{self.name_of(name)}-at-{self._condition(name, step)['learning_rate']:g}"

    def _condition(self, name: str, step: int) -> dict[str, Any]:
        given, settings = self.study.conditions[name], self.study.settings(name)
        if self.name != self.study.name:
            usual = {"abreast": ABREAST, "test_against": settings.test_against}
            given = {**usual, **given, "games": min(settings.games, LONGEST)}
        rate = rate_of(self.study, name) * 10 ** (step / 2)
        return {**given, **self.changes, "learning_rate": float(f"{rate:.{2 + self.brief}g}")}
