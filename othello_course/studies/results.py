"""The stored runs of a study, and the scores and verdicts that follow from them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from othello_course.studies.claims import RETURN, STATISTICS, Claim, Comparison, Estimate, all_of
from othello_course.studies.plans import plan_for, planned_tests
from othello_course.studies.storage import agent_path, is_shipped, reading, scale_of, stored_record
from othello_course.studies.study import Study, env_in
from othello_lib import Player
from othello_lib.errors import OthelloError, check_seed, one_of
from othello_lib.learn.loading import NeedsCode
from othello_lib.learn.run import Curve
from othello_lib.learn.trainer import load_run
from othello_lib.play.match import mean_score, standard_error

LEAST_GAIN, LEAST_RISE = 0.1, 0.02  # that count as learning, and as still rising


class Band(NamedTuple):
    """The learning curves of one condition: `scores[seed, test]`, after `games[test]` games.

    For a method that counts its training in moves, `games` holds those.
    """

    games: np.ndarray
    scores: np.ndarray


def estimate(samples: Any) -> Estimate:
    """The mean and Student's t interval: with so few samples, their spread is uncertain too."""
    from scipy.special import stdtrit  # slow to import, and most lessons never need it

    seeds = len(samples)
    mean: Any = float(np.mean(samples)) if seeds else None
    if seeds < 2:
        return Estimate(mean, None, None, seeds)
    reach = float(stdtrit(seeds - 1, 0.975)) * standard_error(samples)
    return Estimate(mean, mean - reach, mean + reach, seeds)


@dataclass(frozen=True, repr=False)
class Results:
    """What has been run of a study. `records[condition][seed]` is one stored run."""

    study: Study
    folder: Path
    scale: float
    records: dict[str, dict]

    @property
    def runs(self) -> int:
        return sum(map(len, self.records.values()))

    @property
    def planned(self) -> int:
        return sum(map(self.study.seeds_of, self.records))

    @property
    def is_complete(self) -> bool:
        return self.runs == self.planned

    @cached_property
    def flags(self) -> dict[str, dict]:
        """By condition, the test players against whom it "did_not_learn" or is "still_rising"."""
        flags: dict = {name: {"did_not_learn": [], "still_rising": []} for name in self.records}
        for name in filter(self.records.get, flags):
            for against in self.study.measured(name, "best"):
                scores = self.curves(name, against).scores.T
                quarter = (len(scores) - 1) // 4  # the first test is of the untrained agent
                late = scores[-max(quarter, 1) :].mean(0)
                before = scores[-2 * quarter : -quarter].mean(0) if quarter else late
                rise = estimate(late - before)
                unit = (against == RETURN and np.ptp(scores)) or 1  # a return has no set range
                if (rise.low or 0) > 0 and rise.mean >= LEAST_RISE * unit:
                    flags[name]["still_rising"].append(against)
                elif np.mean(late - scores[0]) < LEAST_GAIN * unit:
                    flags[name]["did_not_learn"].append(against)
        return flags

    def scores(self, condition: str, against: str, statistic: str = "final") -> dict[int, float]:
        """Each seed's score. The statistic is "best", "final", "unseen" or "paper"."""
        statistic = one_of("statistic", statistic, STATISTICS)
        against = self.study.check_measured(condition, against, statistic)

        def score(record: dict) -> float:
            if statistic == "best":
                untrained, *trained = record["curve"]["scores"][against]
                return max(trained, default=untrained)
            figure = record[statistic][against]
            return mean_score(*figure) if isinstance(figure, list) else figure

        return {seed: score(record) for seed, record in self.records[condition].items()}

    def estimate(self, condition: str, against: str, statistic: str = "final") -> Estimate:
        """The mean of `scores`, with its 95% interval."""
        return estimate([*self.scores(condition, against, statistic).values()])

    def final_scores(self, condition: str) -> np.ndarray:
        """Each seed's final score, as a mean over the players that the condition is tested on."""
        testers = self.study.measured(condition, "best")
        return np.mean([[*self.scores(condition, name).values()] for name in testers], 0)

    def mean_final_score(self, condition: str) -> float:
        """The mean of `final_scores`, by which a learning rate is chosen."""
        return self.final_scores(condition).mean()

    def curves(self, condition: str, against: str) -> Band:
        """Every seed's learning curve. One that diverged keeps its last score to the end."""
        against = self.study.check_measured(condition, against, "best")
        games = planned_tests(self.study.settings(condition, scale=self.scale))
        curves = (record["curve"]["scores"][against] for record in self.records[condition].values())
        padded = [curve + curve[-1:] * (len(games) - len(curve)) for curve in curves]
        return Band(np.array(games), np.reshape(padded, (-1, len(games))))

    def logs(self, condition: str, name: str) -> Band:
        """One entry of the training log, for every seed that has it.

        Seeds log at slightly different points, so all are interpolated to those of the longest.
        """
        self.study.settings(condition)  # an unknown one is an error
        kept = {c: [r.get("logs", {}) for r in runs.values()] for c, runs in self.records.items()}
        names = {entry for logs in kept.values() for log in logs for entry in log} - {"games"}
        if not names:
            raise OthelloError(f"The runs of {self.study.name} were stored without logs.")
        name = one_of("entry of the logs", name, sorted(names))
        logs = [log for log in kept[condition] if name in log]
        games: list = max((log["games"] for log in logs), key=max, default=[])
        lines = [np.interp(games, log["games"], np.array(log[name], float)) for log in logs]
        return Band(np.array(games), np.array(lines))

    def rows(self) -> list[dict]:
        """One for each score of each run, as `pandas.DataFrame` and `ol.save_csv` take them."""
        return [
            {"condition": condition, "seed": seed, "diverged": records[seed]["diverged"]}
            | {"statistic": statistic, "against": against, "score": score}
            for condition, records in self.records.items()
            for statistic in STATISTICS
            for against in self.study.measured(condition, statistic)
            for seed, score in self.scores(condition, against, statistic).items()
        ]

    def curve_rows(self) -> list[dict]:
        """One for each test during each run. A run that diverged has none after that."""
        return [
            {"condition": condition, "seed": seed, **row}
            for condition, records in self.records.items()
            for seed, record in records.items()
            for row in Curve(**record["curve"]).rows()
        ]

    def player(self, condition: str, seed: int = 0) -> Player:
        """The final agent of one run. Only a study with `keep_agents` has other seeds than 0."""
        job = self.study.job(condition, seed := check_seed("seed", seed), self.scale)
        record, path = self.records[condition].get(seed), agent_path(self.folder, job)
        if not record:  # an agent without its record may be left over from other settings
            raise OthelloError(
                f"There is no agent of {condition!r} yet: its seed {seed} is not stored."
            )
        if not record.get("has_agent", True):
            raise OthelloError(f"The weights of {condition!r} are of a kind that no file holds.")
        if seed and not path.exists():
            raise OthelloError(
                f"The agent of seed {seed} was not kept. Run the study with keep_agents=True."
            )
        try:
            run = load_run(path, env=env_in(job.arguments))
        except NeedsCode:
            if not job.arguments:
                raise
            run = load_run(path, plan_for(job.settings, job.arguments).agent)
        return run.player.renamed(f"{condition}, seed {seed}" if seed else condition)

    def sides(self, comparison: Comparison, statistic: str) -> list[list[float]]:
        """Its left and its right, for each seed that all its conditions have finished."""
        if not isinstance(comparison, Comparison):
            raise OthelloError(f"Expected a Comparison, not {comparison!r:.80}.")
        scores = {score: self.scores(*score, statistic) for score in comparison.scores}
        return [
            comparison.means({score: scores[score][seed] for score in scores})
            for seed in sorted(set.intersection(*map(set, scores.values())))
        ]

    def difference(self, comparison: Comparison, statistic: str) -> Estimate:
        """Left minus right, seed by seed."""
        return estimate([left - right for left, right in self.sides(comparison, statistic)])

    def verdict(self, claim: Claim, statistic: str = "") -> str:
        """Whether the claim "holds", "does not hold" or is "inconclusive"."""
        if not isinstance(claim, Claim):
            raise OthelloError(f"Expected a Claim, such as study.claims[0], not {claim!r:.80}.")
        statistic = statistic or claim.statistic
        return all_of(*(c.verdict(self.difference(c, statistic)) for c in claim.comparisons))

    def __repr__(self) -> str:
        quick = "" if self.scale == 1 else f", a quick run at scale {self.scale:g}"
        return f"<results of {self.study.name}: {self.runs} of {self.planned} runs{quick}>"


def stored_runs(study: Study, folder: Path) -> Results:
    """The study's runs in this folder, at the scale of the first. There may be none."""
    scale = 1.0
    own = (folder / study.name / name for name in study.conditions)
    first = next((path for place in own for path in sorted(place.glob("seed-*.json"))), None)
    if first and not is_shipped(folder):
        with reading(first) as record:
            scale = scale_of(record)
    records: dict = {name: {} for name in study.conditions}
    for job in study.jobs(scale) if first else []:
        if found := stored_record(folder, job):
            records[job.condition][job.settings.seed] = found
    return Results(study, folder, scale, records)
