"""Any conditions, each at several learning rates, and the rate that suits each best."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from othello_lib.errors import OthelloError, number_between
from othello_lib.studies.study import Study
from othello_lib.studies.tuning import FIRST_TUNING_SEED, TUNING_SEEDS, Conditions, Stage

if TYPE_CHECKING:
    from othello_lib.studies.results import Results


def rate_sweep(
    name: str,
    conditions: Conditions,
    rates: Iterable[float],
    seeds: int = TUNING_SEEDS,
    first_seed: int = FIRST_TUNING_SEED,
) -> Study:
    """A study of every condition at every `learning_rate`, on seeds that no judging uses."""
    if not isinstance(conditions, Mapping) or not all(
        isinstance(given, Mapping) for given in conditions.values()
    ):
        raise OthelloError("conditions must be a dict such as {'mine': dict(method='q')}.")
    tried = rates if isinstance(rates, Iterable) else [rates]
    rates = sorted({number_between("A rate", rate, 0, 1000) for rate in tried})
    if 0 in rates:
        raise OthelloError("A rate must be more than 0, or nothing is learned.")
    if len(rates) < 2:
        raise OthelloError("A sweep needs two rates or more, such as [0.001, 0.01, 0.1].")
    trials = {
        f"{condition}-at-{rate:g}": {**given, "learning_rate": rate}
        for condition, given in conditions.items()
        for rate in rates
    }
    return Study(name, trials, seeds, first_seed=first_seed)


def at_best_rates(results: "Results") -> dict[str, dict[str, Any]]:
    """A sweep's conditions, each at the rate with its highest final score, or the lowest such."""
    if not results.is_complete:
        raise OthelloError(f"Finish the sweep first: {results!r}.")
    return {
        name: dict(results.study.conditions[max(trials, key=results.mean_final_score)])
        for name, trials in by_rate(results.study).items()
    }


@dataclass(frozen=True)
class Swept:
    """A study of ours that is run only at its best rates, which one tuning seed chooses.

    A condition's own `learning_rate` is the middle of three, half a decade apart.
    """

    study: Study

    @cached_property
    def sweep(self) -> Stage:
        trials = {}
        for name, given in self.study.conditions.items():
            for step in (-1, 0, 1) if "learning_rate" in given else ():
                rate = float(f"{given['learning_rate'] * 10 ** (step / 2):.2g}")
                changes = {"learning_rate": rate, "test_every": given["games"]}
                trials[f"{name}-at-{rate:g}"] = {**given, **changes}
        name, title = f"{self.study.name}-rates", f"The learning rates tried for {self.study.name}"
        return Stage(name, trials, 1, title=title, first_seed=FIRST_TUNING_SEED)

    def judging(self, tried: "Results") -> Stage:
        conditions = dict(self.study.conditions)
        for name, best in at_best_rates(tried).items():
            conditions[name] = {**conditions[name], "learning_rate": best["learning_rate"]}
        return replace(Stage(**vars(self.study)), conditions=conditions)


def by_rate(study: Study) -> dict[str, dict[str, float]]:
    """The sets of conditions that differ only in their rate, with those rates, lowest first."""
    groups: dict[str, tuple[str, dict[str, float]]] = {}
    for name, given in study.conditions.items():
        rate = given.get("learning_rate") or getattr(study.settings(name), "learning_rate", None)
        if rate is None or callable(rate):
            continue
        stem = name.removesuffix(f"-at-{rate:g}")
        rest = sorted(each for each in given.items() if each[0] not in ("learning_rate", "seeds"))
        groups.setdefault(repr(rest) if stem == name else stem, (stem, {}))[1][name] = float(rate)
    swept = {
        stem: dict(sorted(trials.items(), key=lambda each: each[1]))
        for stem, trials in groups.values()
        if len(set(trials.values())) > 1
    }
    if not swept:
        raise OthelloError(
            f"The study {study.name} has no two conditions that differ only in learning_rate."
        )
    return swept
