"""The searcher and the agent that a learner assembles in lesson 07."""

import ast
import math

import jax
import numpy as np
import pytest
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.exercises import EXERCISES
from othello_course.exercises.lesson_07 import alpha_beta, full_search, search_move
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.agents import boltzmann_q
from othello_lib.toolbox import disc_lead, replay

PIECES = [exercise_name(cell) for cell in cells("07", "code") if tagged(cell, "exercise")]


def lesson(**pieces):
    """The lesson's imports and functions, with the exercises solved."""
    scope = {"replies": {}}
    for cell in cells("07", "code"):
        for each in ast.parse(cell.source).body:
            if isinstance(each, ast.FunctionDef | ast.Import | ast.ImportFrom):
                exec(ast.unparse(each), scope)
    scope |= {name: EXERCISES[name].reference for name in PIECES} | pieces
    return scope


@pytest.mark.parametrize(
    ("search", "window"), [(full_search, ()), (alpha_beta, (-math.inf, math.inf))]
)
def test_a_search_makes_only_the_positions_that_it_counts(search, window, monkeypatch):
    start, play, made = ol.Position.from_moves("f5 d6 c3"), ol.Position.play, []
    monkeypatch.setattr(ol.Position, "play", lambda *given: made.append(1) or play(*given))
    value, visited = search(start, "white", 4, disc_lead, *window)
    assert (value, visited) == (-3, 295 if window else 1096) and len(made) == visited - 1


def test_the_planted_bug_needs_a_cutoff_to_show():
    scope = lesson()

    def most_lost(choose, depth):
        sample = replay(DRAWN_GAME)[1][:30:3]
        return max(scope["discs_thrown_away"](choose, each, depth) for each in sample)

    assert most_lost(scope["hasty_move"], 1) == 0 < most_lost(scope["hasty_move"], 2)
    assert most_lost(search_move, 2) == 0


@pytest.mark.slow
def test_it_moves_as_the_librarys_searcher_does_through_passes_to_the_end():
    by_mobility = lesson()["by_mobility"]
    for position in replay(DRAWN_GAME)[1][:-1]:
        assert search_move(position, 3, by_mobility) == ol.best_move("minimax-3", position)


@pytest.mark.full
def test_two_plies_of_mobility_beat_four_of_discs():
    assert round(ol.match("minimax-2", "minimax-4-discs").score, 2) == 0.77


@pytest.mark.full
def test_the_learners_pieces_train_the_same_agent_as_the_compiled_opponent_does(monkeypatch):
    called = set()

    def noted(name):
        return lambda *given: called.add(name) or EXERCISES[name].reference(*given)

    monkeypatch.setattr(boltzmann_q, "boltzmann_probs", noted("boltzmann_probs"))
    opponents = lesson(search_move=noted("search_move"))["opponent"], "minimax-2"
    ours, compiled = (
        ol.train(boltzmann_q.make_agent, size=6, opponent=each, games=100, test_against=()).weights
        for each in opponents
    )
    assert called == {"search_move", "boltzmann_probs"}
    for one, other in zip(*map(jax.tree.leaves, (ours, compiled)), strict=True):
        np.testing.assert_allclose(one, other, atol=1e-4)


@pytest.mark.full
def test_what_the_lesson_says_of_other_seeds():
    """The settings were chosen on seeds from 100 up."""

    def curves(**settings):
        settings |= dict(size=6, test_against="rand", progress=False)
        runs = [ol.train(boltzmann_q.make_agent, seed=seed, **settings) for seed in (1, 2, 3)]
        scores = np.array([run.curve.scores["rand"] for run in runs])
        print(settings, scores.round(2), sep="\n")
        return scores, runs

    taught, runs = curves(opponent="minimax-2", games=1_000, test_every=125)
    alone, _ = curves(games=5_000, test_every=500)
    assert all(ol.match(each, "minimax-2").score < 0.25 for each in runs)
    assert taught[:, -1].min() > 0.65 and taught[:, -1].mean() < alone[:, -1].mean()
