"""Hyperparameter tuning: a sweep tries learning rates, and other seeds then judge the best.

docs/studies.md has the protocol.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path

from othello_course.studies.claims import Claim, Comparison, renamed
from othello_course.studies.results import Results, stored_runs
from othello_course.studies.study import Arguments, Conditions, Study
from othello_lib.errors import OthelloError, number_between
from othello_lib.learn.choices import read_choices

FIRST_TUNING_SEED = 2000
LONGEST, NUM_ENVS = 500_000, 64  # of a paper's runs at the best rates


def rate_sweep(
    name: str,
    conditions: Conditions,
    rates: Iterable[float],
    seeds: int = 2,
    first_seed: int = FIRST_TUNING_SEED,
) -> Study:
    """A study of every condition at every `learning_rate`, on seeds that no judging uses."""
    tried = rates if isinstance(rates, Iterable) else [rates]
    rates = sorted({number_between("A rate", rate, 0, 1000) for rate in tried})
    if 0 in rates:
        raise OthelloError("A rate must be more than 0, or nothing is learned.")
    if len(rates) < 2:
        raise OthelloError("A sweep needs two rates or more, such as [0.001, 0.01, 0.1].")
    try:
        trials = {
            f"{condition}-at-{rate:g}": {**given, "learning_rate": rate}
            for condition, given in conditions.items()
            for rate in rates
        }
    except (AttributeError, TypeError):
        raise OthelloError("conditions must be a dict such as {'a': dict(method='q')}.") from None
    return Study(name, trials, seeds, first_seed=first_seed)


def at_best_rates(results: Results) -> Conditions:
    """A sweep's conditions, each at the rate with its highest final score, or the lowest such."""
    if not results.is_complete:
        raise OthelloError(f"Finish the sweep first: {results!r}.")
    return {
        name: dict(results.study.conditions[max(trials, key=results.mean_final_score)])
        for name, trials in by_rate(results.study).items()
    }


def rate_of(study: Study, condition: str) -> float:
    """A condition's learning rate, or 0 if it names none."""
    rate = _all_arguments(study, condition).get("learning_rate")
    rate = getattr(study.settings(condition), "learning_rate", rate)
    return float(rate) if isinstance(rate, Real) else 0.0


def by_rate(study: Study) -> dict[str, dict[str, float]]:
    """The sets of conditions that differ only in their rate, with those rates, lowest first."""
    groups: dict = {}
    for name in study.conditions:
        if rate := rate_of(study, name):
            stem = name.removesuffix(f"-at-{rate:g}")
            rest = _all_arguments(study, name) | dict.fromkeys(("learning_rate", "seeds", "code"))
            key = repr((study.settings(name).env, sorted(rest.items()))) if stem == name else stem
            groups.setdefault(key, (stem, {}))[1][name] = rate
    swept = {
        stem: {name: rates[name] for name in sorted(rates, key=rates.get)}
        for stem, rates in groups.values()
        if len({*rates.values()}) > 1
    }
    if not swept:
        raise OthelloError(
            f"The study {study.name} has no two conditions that differ only in learning_rate."
        )
    return swept


def _all_arguments(study: Study, condition: str) -> Arguments:
    """A condition's arguments, with those that a study read from its folder has as `choices`."""
    given = dict(study.conditions[condition])
    return read_choices(given.pop("choices", "")) | given


class Stage(Study):
    """A tuning's sweep or its judging, as opposed to a study that somebody has declared."""


@dataclass
class Tuning:
    """A study at its best rates. `grids` has each condition's, in half decades from its own.

    A tuning with its study's name takes that study's place. Any other is a second setting of the
    study, with 64 parallel games and at most 500,000 in all. A `brief` sweep has two seeds and a
    quarter of the length, and any other has one seed at full length.
    """

    name: str
    sweep_name: str
    study: Study
    grids: Mapping
    brief: bool = True
    # Gives a condition's name here: the limit on length merges some, and makes others misleading.
    rename: Callable[[str], str] = str
    changes: Arguments = field(default_factory=dict)  # to every condition
    measures: Callable | None = None  # from the tuned conditions, if they are not the study's

    def stages(self, folder: Path) -> Iterator[Study]:
        """The sweep, then for a brief one a step beyond each winning edge, then the judging.

        They end early at a sweep whose runs are not all in the folder when the next is asked for.
        """
        grids = dict(self.grids)
        for _ in range(1 + self.brief):
            yield (sweep := self._sweep(grids))
            tried, best = stored_runs(sweep, folder), {}
            if not tried.is_complete:
                return
            for name, steps in grids.items():
                scores = [tried.mean_final_score(self._trial(name, step)) for step in steps]
                step = steps[scores.index(max(scores))]  # the lowest of equals
                best[self.rename(name)] = self._condition(name, step)
                grids[name] = sorted({*steps, step - (step == min(steps)) + (step == max(steps))})
        yield self._judging(best)

    def _sweep(self, grids: Mapping) -> Study:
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

    def _judging(self, tuned: dict) -> Study:
        """The study with these conditions. After a brief sweep, its highest rate gets a check."""
        study = self.study
        if self.name == study.name:
            tuned = {**study.conditions, **tuned}
        names = {name: new for name in study.conditions if (new := self.rename(name)) in tuned}
        claims = renamed(study.claims, names)
        if self.brief:
            usual = (name for name in tuned if tuned[name]["abreast"] == NUM_ENVS)
            highest = max(usual, key=lambda name: tuned[name]["learning_rate"])
            fewer = f"{highest}-16-abreast"
            tuned[fewer] = tuned[highest] | {"abreast": 16}
            left, right = (
                [(name, on) for on in tuned[name]["test_against"]] for name in (highest, fewer)
            )
            check = Comparison(left, "alike", right, 0.05, f"{highest} − {fewer}")
            claims.append(Claim("Ours: 64 and 16 parallel games end alike (within 0.05)", [check]))
        title = f"{study.title} (at the best learning rates)"
        measures = self.measures(tuned) if self.measures else study.measures
        kept = study.keep_agents
        return Stage(self.name, tuned, study.seeds, claims, title, {}, measures, keep_agents=kept)

    def _trial(self, name: str, step: int) -> str:
        return f"{self.rename(name)}-at-{self._condition(name, step)['learning_rate']:g}"

    def _condition(self, name: str, step: int) -> Arguments:
        given, settings = self.study.conditions[name], self.study.settings(name)
        if self.name != self.study.name:
            shorter = {"games": min(settings.games, LONGEST), "test_against": settings.test_against}
            given = {"abreast": NUM_ENVS} | given | shorter
        rate = rate_of(self.study, name) * 10 ** (step / 2)
        return given | self.changes | {"learning_rate": float(f"{rate:.{2 + self.brief}g}")}
