"""Any conditions, each at several learning rates, and the rate that suits each best."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

from othello_course.studies.study import Study
from othello_lib.errors import OthelloError, number_between
from othello_lib.learn.choices import read_choices

if TYPE_CHECKING:
    from othello_course.studies.results import Results

FIRST_TUNING_SEED = 2000

Conditions = Mapping[str, Mapping[str, Any]]


def rate_sweep(
    name: str,
    conditions: Conditions,
    rates: Iterable[float],
    seeds: int = 2,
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


def rate_of(study: Study, condition: str) -> float:
    """Its learning rate, or 0 if it names none."""
    usual = getattr(study.settings(condition), "learning_rate", 0)
    rate = usual or _given(study, condition).get("learning_rate")
    return float(rate) if isinstance(rate, Real) else 0.0


def _given(study: Study, condition: str) -> dict[str, Any]:
    """Its arguments. A study that is read from its folder has a `make_agent`'s as `choices`."""
    given = dict(study.conditions[condition])
    return read_choices(given.pop("choices", "")) | given


def by_rate(study: Study) -> dict[str, dict[str, float]]:
    """The sets of conditions that differ only in their rate, with those rates, lowest first."""
    groups: dict[str, tuple[str, dict[str, float]]] = {}
    for name in study.conditions:
        if rate := rate_of(study, name):
            stem = name.removesuffix(f"-at-{rate:g}")
            rest = _given(study, name) | dict.fromkeys(("learning_rate", "seeds", "code"))
            key = repr(sorted(rest.items())) if stem == name else stem
            groups.setdefault(key, (stem, {}))[1][name] = rate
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
