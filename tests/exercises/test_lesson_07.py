"""The searcher and the agent that a learner assembles in lesson 07."""

import ast
import math

import jax
import numpy as np
import pytest
from answers.lesson_07 import raising_alpha
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.exercises import EXERCISES
from othello_course.exercises.lesson_07 import alpha_beta, full_search, search_move
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.agents import boltzmann_q
from othello_lib.toolbox import disc_lead, replay, search_frames

PIECES = [exercise_name(cell) for cell in cells("07", "code") if tagged(cell, "exercise")]


def lesson():
    """The lesson's imports and functions, with the exercises solved."""
    scope = {"replies": {}}
    for cell in cells("07", "code"):
        for each in ast.parse(cell.source).body:
            if isinstance(each, ast.FunctionDef | ast.Import | ast.ImportFrom):
                exec(ast.unparse(each), scope)
    scope |= {name: EXERCISES[name].reference for name in PIECES}
    return scope


@pytest.mark.parametrize(
    ("search", "window"), [(full_search, ()), (alpha_beta, (-math.inf, math.inf))]
)
def test_a_search_makes_only_the_positions_that_it_counts(search, window, monkeypatch):
    start, play, made = ol.Position.from_moves("f5 d6 c3"), ol.Position.play, []
    monkeypatch.setattr(ol.Position, "play", lambda *given: made.append(1) or play(*given))
    value, visited = search(start, "white", 4, disc_lead, *window)
    assert (value, visited) == (-3, 295 if window else 1096) and len(made) == visited - 1


def test_the_frames_follow_the_search_that_they_are_given():
    start = ol.Position.from_moves("c4 b4 a4 d4 b1 a1", size=4), 3, disc_lead
    said = "\n".join(caption for _, caption in search_frames(alpha_beta, *start))
    assert said.count("leaf") == 4 and said.endswith("This node is worth 5 to Black.")
    assert "White searches with α = −∞ and β = −5." in said
    assert "This node is worth ≥−5 to White. That reaches β" in said
    with pytest.raises(ol.OthelloError, match="must call itself"):
        next(search_frames(raising_alpha, *start))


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
def test_the_lessons_opponent_trains_the_same_agent_as_the_compiled_one_does():
    opponents = lesson()["opponent"], "minimax-2"
    ours, compiled = (
        ol.train(boltzmann_q.make_agent, size=6, opponent=each, games=100, test_against=()).weights
        for each in opponents
    )
    for one, other in zip(*map(jax.tree.leaves, (ours, compiled)), strict=True):
        np.testing.assert_allclose(one, other, atol=1e-4)


@pytest.mark.full
def test_what_the_lesson_says_of_other_seeds():
    """The settings were chosen on seeds from 100 up."""

    def curves(**settings):
        settings |= dict(size=6, learning_rate=0.003, test_against="rand", progress=False)
        runs = [ol.train(boltzmann_q.make_agent, seed=seed, **settings) for seed in (1, 2, 3)]
        scores = np.array([run.curve.scores["rand"] for run in runs])
        print(settings, scores.round(2), sep="\n")
        return scores, runs

    searched, runs = curves(opponent="minimax-2", games=1_000, test_every=125)
    alone, _ = curves(games=5_000, test_every=500)
    assert all(ol.match(each, "minimax-2").score < 0.25 for each in runs)
    assert searched[:, -1].min() > 0.65 and searched[:, -1].mean() < alone[:, -1].mean()
