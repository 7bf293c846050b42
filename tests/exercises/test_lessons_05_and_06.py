"""The agents that a learner assembles in lessons 05 and 06, and what their prose says."""

import jax
import numpy as np
import pytest
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.exercises import EXERCISES
from othello_lib.agents import double_q, td_lambda

pytestmark = pytest.mark.slow


def cell_with(number, words):
    (source,) = (cell.source for cell in cells(number, "code") if words in cell.source)
    return source


def lesson(number, *wanted, seed=0):
    """What the cells with these words in them leave behind, with the exercises solved."""
    code = cells(number, "code")
    names = [exercise_name(cell) for cell in code if tagged(cell, "exercise")]
    scope = {name: EXERCISES[name].reference for name in names}
    exec(code[0].source, scope)
    scope["check"] = lambda function: function
    for words in wanted:
        exec(
            cell_with(number, words).replace("default_rng(", f"default_rng({1000 * seed} + "), scope
        )
    return scope


def make_td_lambda():
    return lesson("05", "class TrainState", "def make_td_lambda")["make_td_lambda"]


@pytest.mark.full
def test_05_the_agent_learns_as_the_librarys_file_does():
    short = dict(size=4, games=200, test_against=())
    runs = (ol.train(each, **short) for each in (make_td_lambda(), td_lambda.make_agent))
    for ours, theirs in zip(*(jax.tree.leaves(run.weights) for run in runs), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-4)


SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.full) for seed in (1, 2, 3))]


@pytest.mark.parametrize("seed", SEEDS)
def test_05_what_the_errors_on_the_small_board_show(seed):
    scope = lesson("05", "def random_game", "by_decay = ", "def n_step_targets", seed=seed)
    errors = none, middling, high, full = np.array(list(scope["by_decay"].values()))
    assert high.min() < min(none.min(), full.min())
    assert abs(middling.min() - high.min()) < 0.03
    assert full.argmin() <= high.argmin() < min(middling.argmin(), none.argmin())
    assert errors[:, 0].argmin() == errors[:, -1].argmax() == 3
    error_of = scope["error_after_learning"]
    assert round(error_of(scope["lambda_targets"], 0, 0.0), 1) == 0.7

    planted, (td, *_), (monte_carlo, *_) = scope["by_n"].values()
    assert planted[-1] == pytest.approx(monte_carlo)
    assert planted[0] > td + 0.02 and min(planted[1:4]) > td - 0.02
    source = cell_with("05", "def n_step_targets").split("\n\n")[0]
    exec(source.replace("values[end - 1]", "[*values, 0][end]"), scope)
    mended = [error_of(scope["n_step_targets"], n, 0.4) for n in (1, 12)]
    assert mended == pytest.approx([td, monte_carlo])


@pytest.mark.full
def test_05_the_agent_draws_level_with_heur_with_another_seed():
    run = ol.train(make_td_lambda(), games=2_000, seed=1, test_against=())
    assert ol.match(run, "heur").score > 0.45


@pytest.mark.parametrize("seed", SEEDS)
def test_06_what_the_overestimates_on_the_small_board_show(seed):
    wanted = "def try_every_move", "def q_sweep", "coins = ", "def overestimate", "kinds = "
    scope = lesson("06", *wanted, "keen = truth", seed=seed)
    single, double, _ = map(np.array, scope["by_stage"].values())
    assert np.abs(single[:2]).max() < 1e-6
    assert 0 < single[2:4].mean() < single[5:].mean() < 0.04
    assert -0.04 < double[5:].mean() < 0

    too_high = scope["excess"]["Q-learning"]
    sure, clear, between, close = scope["kinds"].values()
    assert sure.sum() + clear.sum() > 4 * (between.sum() + close.sum())
    assert max(abs(too_high[sure].mean()), abs(too_high[clear].mean())) < 0.015
    assert too_high[close].mean() > 3 * single[5:].mean()
    keen = scope["overestimate"](scope["keen"], scope["keen"])
    assert abs(keen[close].mean()) < too_high[close].mean() / 2

    planted = cell_with("06", "def a_sweep_each")
    exec(planted, scope)
    assert scope["suspect"]["a sweep each"] == pytest.approx(single, abs=1e-6)
    exec(planted.replace("(sweep), ~for_a", "(sweep + 30), ~for_a"), scope)
    assert np.mean(scope["suspect"]["a sweep each"][5:]) < 0


@pytest.mark.full
def test_06_what_the_predictions_on_the_full_board_show_with_another_seed():
    scope = lesson("06", "def estimates", "def single_estimate", "def bias_by_move")
    usual = dict(opponent="rand", games=20_000, test_against=(), seed=1)
    double, single = (
        scope["bias_by_move"](ol.train(double_q.make_agent, estimate=estimate, **usual)).mean()
        for estimate in (None, scope["single_estimate"])
    )
    assert double < -0.25 < single < 0.25
