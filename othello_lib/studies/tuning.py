"""The second verdict on a paper: the same claims, with each condition at its best learning rate.

A sweep tries four rates on seeds that no study uses, at a quarter of the length. The winners are
then judged on the usual seeds. docs/studies.md has the protocol.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from othello_lib.studies.claims import Claim, Comparison
from othello_lib.studies.study import Measure, Study

FIRST_TUNING_SEED, TUNING_SEEDS = 2000, 2
LONGEST = 500_000
ABREAST, FEWER_ABREAST = 64, 16

Conditions = Mapping[str, Mapping[str, Any]]
Grids = Mapping[str, tuple[int, ...]]


@dataclass(frozen=True)
class Stage(Study):
    """A sweep or a judging, as opposed to a study that somebody has declared."""


@dataclass(frozen=True)
class Tuning:
    """`grids` has the rates of each condition to tune, in half decades from the paper's."""

    first: Study
    grids: Grids
    # Conditions that the limit on length merges, or makes a new name fit.
    renamed: Mapping[str, str] = field(default_factory=dict)
    changes: Mapping[str, Any] = field(default_factory=dict)  # to every condition
    measures: Callable[[Conditions], Mapping[str, Measure]] | None = None  # if not the first's

    @property
    def name(self) -> str:
        return f"{self.first.name}-tuned"

    @property
    def sweep_name(self) -> str:
        return f"{self.first.name}-rates"

    def rate(self, condition: str, step: int) -> float:
        usual = self.first.settings(condition).stored()["learning_rate"]
        return float(f"{usual * 10 ** (step / 2):.3g}")

    def trial(self, condition: str, step: int) -> str:
        """The name, in the sweep, of this condition at this rate."""
        return f"{self.renamed.get(condition, condition)}-at-{self.rate(condition, step):g}"

    def sweep(self, grids: Grids) -> Stage:
        trials = {}
        for condition, steps in grids.items():
            for step in steps:
                judged = self._condition(condition, step)
                games = judged["games"] // 4
                shorter = {"games": games, "test_every": -(-games // 4), "seeds": TUNING_SEEDS}
                trials[self.trial(condition, step)] = judged | shorter
        title = f"The learning rates tried for {self.first.name}"
        return Stage(self.sweep_name, trials, title=title, first_seed=FIRST_TUNING_SEED)

    def best_steps(self, grids: Grids, score: Callable[[str], float]) -> dict[str, int]:
        """`score` is that of a trial. A tie goes to the lower rate."""
        return {
            condition: max(sorted(steps), key=lambda step: score(self.trial(condition, step)))
            for condition, steps in grids.items()
        }

    def widened(self, score: Callable[[str], float]) -> Grids:
        """The grids, with one step more wherever the best lies at an edge."""
        grids = {}
        for condition, best in self.best_steps(self.grids, score).items():
            steps = self.grids[condition]
            beyond = [best - 1] * (best == min(steps)) + [best + 1] * (best == max(steps))
            grids[condition] = tuple(sorted([*steps, *beyond]))
        return grids

    def judging(self, steps: Mapping[str, int]) -> Stage:
        """The first study's claims at these rates, and the highest once more with fewer abreast."""
        conditions = {self.renamed.get(c, c): self._condition(c, step) for c, step in steps.items()}
        usual = [name for name, given in conditions.items() if given["abreast"] == ABREAST]
        highest = max(usual, key=lambda name: conditions[name]["learning_rate"])
        fewer = f"{highest}-{FEWER_ABREAST}-abreast"
        conditions[fewer] = conditions[highest] | {"abreast": FEWER_ABREAST}
        both = [
            [(name, against) for against in conditions[highest]["test_against"]]
            for name in (highest, fewer)
        ]
        check = Claim(
            f"Ours: at the highest rate, {ABREAST} and {FEWER_ABREAST} games abreast end alike "
            "(within 0.05)",
            [Comparison(both[0], "alike", both[1], 0.05, label=f"{highest} − {fewer}")],
        )
        return Stage(
            self.name,
            conditions,
            self.first.seeds,
            [*(claim.with_conditions(self.renamed) for claim in self.first.claims), check],
            f"{self.first.title} At the best learning rates.",
            measures=self.measures(conditions) if self.measures else self.first.measures,
        )

    def _condition(self, condition: str, step: int) -> dict[str, Any]:
        settings = self.first.settings(condition)
        return {
            "abreast": ABREAST,  # unless that is what the condition is about
            "test_against": settings.test_against,
            **self.first.conditions[condition],
            **self.changes,
            "games": min(settings.length, LONGEST),
            "learning_rate": self.rate(condition, step),
        }
