"""The stored runs of a study, and the scores and verdicts that follow from them."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from othello_course import places
from othello_course.studies import STUDIES, is_ours
from othello_course.studies.claims import (
    STATISTICS,
    Claim,
    Comparison,
    Estimate,
    all_of,
    estimate,
    verdict,
)
from othello_course.studies.declarations import FILE, declared, has_runs
from othello_course.studies.stages import stages
from othello_course.studies.storage import (
    RESULTS,
    Record,
    agent_path,
    is_shipped,
    read_record,
    record_path,
    stored_record,
)
from othello_course.studies.study import Study
from othello_lib.errors import OthelloError, check_seed, one_of
from othello_lib.files import as_path
from othello_lib.learn.loading import NeedsCode
from othello_lib.learn.run import Curve
from othello_lib.play.match import mean_score
from othello_lib.play.player import Player
from othello_lib.trainer import load_run, plan_for

LEAST_GAIN, LEAST_RISE = 0.1, 0.02  # that count as learning, and as still rising


class Band(NamedTuple):
    """The learning curves of one condition: `scores[seed, test]`, after `games[test]` games.

    For a method that counts its training in moves, `games` holds those.
    """

    games: np.ndarray
    scores: np.ndarray


@dataclass(frozen=True, repr=False)
class Results:
    """What has been run of a study. `records[condition][seed]` is one stored run."""

    study: Study
    folder: Path
    scale: float
    records: dict[str, dict[int, Record]]

    @property
    def runs(self) -> int:
        return sum(map(len, self.records.values()))

    @property
    def planned(self) -> int:
        return sum(map(self.study.seeds_of, self.study.conditions))

    @property
    def is_complete(self) -> bool:
        return self.runs == self.planned

    @property
    def diverged(self) -> list[dict[str, Any]]:
        return [
            {"condition": condition, "seed": seed}
            for condition, records in self.records.items()
            for seed, record in records.items()
            if record["diverged"]
        ]

    @cached_property
    def flags(self) -> dict[str, dict[str, list[str]]]:
        """By condition, the test players against whom it "did_not_learn" or is "still_rising"."""
        return {condition: self._flags(condition) for condition in self.records}

    def _flags(self, condition: str) -> dict[str, list[str]]:
        flat, rising = [], []
        for against in self.study.measured(condition, "best") if self.records[condition] else ():
            scores = self.curves(condition, against).scores
            quarter = (scores.shape[1] - 1) // 4  # the first test is of the untrained agent
            late = scores[:, -max(quarter, 1) :].mean(axis=1)
            before = scores[:, -2 * quarter : -quarter].mean(axis=1) if quarter else late
            rise = estimate(late - before)
            if (rise.low or 0) > 0 and (rise.mean or 0) >= LEAST_RISE:
                rising.append(against)
            elif (late - scores[:, 0]).mean() < LEAST_GAIN:
                flat.append(against)
        return {"did_not_learn": flat, "still_rising": rising}

    def scores(self, condition: str, against: str, statistic: str = "final") -> dict[int, float]:
        """Each seed's score. The statistic is "best", "final", "unseen" or "paper"."""
        statistic = one_of("statistic", statistic, STATISTICS)
        against = self.study.check_measured(condition, against, statistic)
        return {
            seed: _score(record, against, statistic)
            for seed, record in self.records[condition].items()
        }

    def estimate(self, condition: str, against: str, statistic: str = "final") -> Estimate:
        """The mean of `scores`, with its 95% interval."""
        return estimate(list(self.scores(condition, against, statistic).values()))

    def final_scores(self, condition: str) -> list[float]:
        """Each seed's final score, as a mean over the players that the condition is tested on."""
        testers = self.study.measured(condition, "best")
        return np.mean(
            [list(self.scores(condition, name).values()) for name in testers], 0
        ).tolist()

    def mean_final_score(self, condition: str) -> float:
        """What a learning rate is chosen by."""
        return float(np.mean(self.final_scores(condition)))

    def curves(self, condition: str, against: str) -> Band:
        """Every seed's learning curve. One that diverged keeps its last score to the end."""
        against = self.study.check_measured(condition, against, "best")
        games = np.array(self.study.settings(condition, scale=self.scale).test_points())
        curves = [record["curve"]["scores"][against] for record in self.records[condition].values()]
        padded = [np.pad(curve, (0, len(games) - len(curve)), mode="edge") for curve in curves]
        return Band(games, np.reshape(padded, (-1, len(games))))

    def rows(self) -> list[dict[str, Any]]:
        """One for each score of each run, as `pandas.DataFrame` and `ol.save_csv` take them."""
        return [
            {"condition": condition, "seed": seed, "diverged": record["diverged"]}
            | {"statistic": statistic, "against": name, "score": _score(record, name, statistic)}
            for condition, records in self.records.items()
            for statistic in STATISTICS
            for name in self.study.measured(condition, statistic)
            for seed, record in records.items()
        ]

    def curve_rows(self) -> list[dict[str, Any]]:
        """One for each test during each run. A run that diverged has none after that."""
        return [
            {"condition": condition, "seed": seed, **row}
            for condition, records in self.records.items()
            for seed, record in records.items()
            for row in Curve(**record["curve"]).rows()
        ]

    def player(self, condition: str, seed: int = 0) -> Player:
        """The final agent of one run. Only a study with `keep_agents` has other seeds than 0."""
        # An agent without its record may be left over from other settings.
        records, seed = (
            self.records[self.study.check_condition(condition)],
            check_seed("seed", seed),
        )
        if seed not in records:
            raise OthelloError(
                f"There is no agent of {condition!r} yet: its seed {seed} is not stored."
            )
        jobs = (job for job in self.study.jobs(self.scale) if job.condition == condition)
        job = next(job for job in jobs if job.settings.seed == seed)
        if records[seed].get("has_agent") is False:
            raise OthelloError(f"The weights of {condition!r} are of a kind that no file holds.")
        if seed and not agent_path(self.folder, job).exists():
            raise OthelloError(
                f"The agent of seed {seed} was not kept. Run the study with keep_agents=True."
            )
        try:
            found = load_run(path := agent_path(self.folder, job)).player
        except NeedsCode:
            if "method" not in job.own:
                raise
            found = load_run(path, plan_for(job.settings, job.own).agent).player
        return found.renamed(f"{condition}, seed {seed}" if seed else condition)

    def sides(self, comparison: Comparison, statistic: str) -> list[list[float]]:
        """Its left and its right, for each seed that all its conditions have finished."""
        if not isinstance(comparison, Comparison):
            raise OthelloError(f"Expected a Comparison, not {comparison!r:.80}.")
        scores = {score: self.scores(*score, statistic) for score in comparison.scores}
        return [
            comparison.means({score: by_seed[seed] for score, by_seed in scores.items()})
            for seed in sorted(set.intersection(*map(set, scores.values())))
        ]

    def difference(self, comparison: Comparison, statistic: str) -> Estimate:
        """Left minus right, seed by seed."""
        return estimate([left - right for left, right in self.sides(comparison, statistic)])

    def verdict(self, claim: Claim, statistic: str | None = None) -> str:
        """Whether the claim "holds", "does not hold" or is "inconclusive"."""
        if not isinstance(claim, Claim):
            raise OthelloError(f"Expected a Claim, such as study.claims[0], not {claim!r:.80}.")
        return all_of(
            verdict(comparison, self.difference(comparison, statistic or claim.statistic))
            for comparison in claim.comparisons
        )

    def __repr__(self) -> str:
        quick = "" if self.scale == 1 else f", a quick run at scale {self.scale:g}"
        return f"<results of {self.study.name}: {self.runs} of {self.planned} runs{quick}>"


def load_results(study: Study | str | Path, folder: str | os.PathLike | None = None) -> Results:
    """A study's stored runs in `folder`.

    By default those that come with the course, or for a study of your own those in "results".
    Yours too may be given by its name, or by the path of its own folder.
    """
    if place := _place_of_own(study, folder):
        is_ours_by_path = place.name in STUDIES and not (place / FILE).exists()
        study, folder = place.name if is_ours_by_path else declared(place), place.parent
    if not isinstance(study, Study):
        where = RESULTS if folder is None else as_path(folder)
        study = one_of("study", study, dict.fromkeys([*STUDIES, *own_studies(where)]))
        if study not in STUDIES:
            return load_results(study, folder)
    usual = places.DATA if isinstance(study, str) or is_ours(study) else RESULTS
    folder = usual if folder is None else as_path(folder)
    results = latest_stage(study, folder)
    if isinstance(study, str) and results.study.name != study:
        raise OthelloError(
            f"The study {study} has no rates yet: {results.runs} of the {results.planned} runs of "
            f"{results.study.name} are in {folder}. `othello reproduce {study}` makes the rest."
        )
    if first_record(results.study, folder) is None:
        raise OthelloError(
            f"There are no runs of the study {results.study.name} in {folder}. Name the folder "
            f"that it was reproduced into, which holds the folder {results.study.name}."
        )
    return results


def own_studies(folder: Path) -> list[str]:
    """The names of the studies in this folder that are not the course's."""
    return sorted(place.name for place in folder.glob("*") if _place_of_own(place.name, folder))


def _place_of_own(study: object, folder: str | os.PathLike | None) -> Path | None:
    if not isinstance(study, str | os.PathLike) or not str(study).strip():
        return None
    places = [(RESULTS if folder is None else as_path(folder)) / as_path(study), as_path(study)]
    if study in STUDIES:  # it is ours, unless that very folder holds another of the name
        return places[0] if folder is not None and os.path.exists(places[0] / FILE) else None
    found = (place for place in places[: 1 + (folder is None)] if has_runs(place))
    return next((Path(os.path.abspath(place)) for place in found), None)


def latest_stage(study: Study | str, folder: Path) -> Results:
    """For a tuning, the stage that its stored runs have reached. It may have no runs yet."""
    *_, last = stages(study, lambda stage: stored_runs(stage, folder))
    return stored_runs(last, folder)


def stored_runs(study: Study, folder: Path) -> Results:
    first = first_record(study, folder)
    scale = 1.0 if first is None or is_shipped(folder) else read_record(first)["scale"]
    records: dict[str, dict[int, Record]] = {condition: {} for condition in study.conditions}
    for job in study.jobs(scale) if first else []:
        if record := stored_record(folder, job):
            records[job.condition][job.settings.seed] = record
    return Results(study, folder, scale, records)


def first_record(study: Study, folder: Path) -> Path | None:
    paths = (record_path(folder, job) for job in study.jobs() if job.study == study.name)
    return next(filter(os.path.exists, paths), None)


def _score(record: Record, against: str, statistic: str) -> float:
    if statistic == "paper":
        return record["paper"][against]
    if statistic != "best":
        return mean_score(*record[statistic][against])
    untrained, *trained = record["curve"]["scores"][against]
    return max(trained, default=untrained)
