"""The runs that come with the course, and that today's code still gives them."""

from dataclasses import replace

import numpy as np
import pytest

import othello_lib as ol
from othello_course.charts import plots
from othello_course.engine.lspi import fitting, linear_agent
from othello_course.places import DATA
from othello_course.studies.field import PAPERS
from othello_course.studies.plans import plan_for
from othello_course.studies.registry import STUDIES, latest_stage
from othello_course.studies.tuning import by_rate, rate_of
from othello_lib.toolbox import report

pytestmark = pytest.mark.slow

STORED = ol.load_results("van-der-ree")


def test_every_stored_run_belongs_to_a_study_and_has_its_settings():
    stages = [latest_stage(name, DATA) for name in STUDIES]
    read = {
        (run["study"], run["condition"], seed)
        for results in stages
        for runs in results.records.values()
        for seed, run in runs.items()
    }
    paths = DATA.glob("*/*/seed-*.json")
    assert {(*path.parts[-3:-1], int(path.stem[5:])) for path in paths} == read


def test_the_data_is_small_and_every_stored_condition_has_an_agent():
    assert sum(path.stat().st_size for path in DATA.rglob("*") if path.is_file()) < 25_000_000
    for results in map(ol.load_results, (*PAPERS, "abreast", "ntuple", "champion", "alphazero")):
        for condition in (name for name, runs in results.records.items() if runs):
            agent = ol.load_run(DATA / results.study.name / condition / "agent.npz")
            assert replace(agent.settings, code="") == results.study.settings(condition)


@pytest.mark.parametrize("condition", ["q-heur", "td-self"])
def test_a_stored_agent_scores_what_its_record_says(condition):
    found = ol.match(STORED.player(condition), "heur").score
    # Another processor may round two nearly equal values the other way, and change a few games.
    assert found == pytest.approx(STORED.scores(condition, "heur")[0], abs=0.02)


@pytest.mark.parametrize(
    ("condition", "against", "games"),
    [
        ("q-heur", "heur", 300_000),
        ("td-self", "heur", 200_000),
        ("sarsa-self-500k", "rand", 160_000),
    ],
)
@pytest.mark.full
def test_the_start_of_a_run_still_lands_in_its_band(condition, against, games):
    runs = plan_for(STORED.study.settings(condition), {"test_against": against}).runs()
    curve = next(run.curve for run in runs if games in run.curve.games).scores[against]
    band = STORED.curves(condition, against).scores
    stored = band[:, len(curve) - 4 : len(curve)].mean(axis=1)  # four tests, to steady the noise
    low, high = stored.min() - 0.05, stored.max() + 0.05
    assert low > band[:, 0].mean()  # so an agent that learned nothing would fail
    assert low < np.mean(curve[-4:]) < high


@pytest.mark.full
def test_lesson_05_no_decay_keeps_up_at_a_higher_rate():
    run = ol.train("td-lambda", trace_decay=0, learning_rate=0.1, games=6_000, test_every=1_500)
    stored = ol.load_results("td-lambda").curves("self-decreasing-1", "rand")
    assert np.mean(run.curve.scores["rand"][-2:]) > stored.scores[:, stored.games == 10_000].mean()


@pytest.mark.parametrize(
    ("seed", "moves"),
    [(11, 20_000), *(pytest.param(seed, 100_000, marks=pytest.mark.full) for seed in (6, 23, 25))],
)
@pytest.mark.full
def test_lesson_08_a_fit_blows_up_when_a_gain_passes_one(monkeypatch, seed, moves):
    kept, solved, solve = fitting.SampleSet(), [], fitting.solve_weights

    def noting(a, b):
        solved.append((a.copy(), solve(a, b)))
        return solved[-1][1]

    monkeypatch.setattr(linear_agent, "SampleSet", lambda: kept)
    monkeypatch.setattr(fitting, "solve_weights", noting)
    run = ol.train("lspi", samples="td", seed=seed, moves=moves, test_every=moves)
    assert run.curve.scores["heur"][-1] < 0.3

    basis = kept.basis.astype(np.float32)
    overlaps = (basis.T @ basis).astype(float)
    assert np.linalg.eigvalsh(overlaps).min() > 1  # so it is not for want of independent samples
    # A = ΦᵀΦ − ΦᵀΦ', so the map that fits Φ'w from Φ is 1 − (ΦᵀΦ)⁻¹A.
    gains = [1 - np.linalg.eigvals(np.linalg.solve(overlaps, a)).real.min() for a, _ in solved[-3:]]
    assert 0.94 < gains[0] < gains[1] < 1 < gains[2]
    before, after = (basis @ weights for _, weights in solved[-2:])
    assert np.abs(before).max() > 5 and np.corrcoef(before, after)[0, 1] < -0.7


def test_only_the_papers_players_are_named_in_capitals():
    run = ol.train("q", games=256, test_against=["heur", "greedy"])
    titles = [axes.get_title() for axes in plots.curves({"mine": run}).figure.axes]
    assert titles == ["against HEUR", "against greedy"]


def test_a_published_zero_is_near_only_to_a_score_near_zero():
    tables = report(ol.load_results("minimax-teacher"))["tables"]
    rows = [row for table in tables for row in table["rows"] if row["published"] == 0]
    assert [(row["paper"]["mean"] > 0.05, row["near"]) for row in rows] == [(True, False)]


@pytest.mark.parametrize("name", ["project", "methods"])
def test_each_best_rate_has_a_worse_one_on_either_side(name):
    sweep, judged = ol.load_results(f"{name}-rates"), ol.load_results(name).study
    for condition, rates in by_rate(sweep.study).items():
        assert min(rates.values()) < rate_of(judged, condition) < max(rates.values())
