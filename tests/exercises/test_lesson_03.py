"""The agent that a learner assembles in lesson 03."""

import jax
import numpy as np
import pytest
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.exercises import answer
from othello_lib.agents import td

PIECES = [exercise_name(cell) for cell in cells("03", "code") if tagged(cell, "exercise")]


def make_td(wrap=lambda name, piece: piece):
    """The lesson's own cell, with the exercises solved."""
    scope = {}
    for name in PIECES:
        exec(answer(name).markdown.removeprefix("```python").removesuffix("```"), scope)
        scope[name] = wrap(name, scope[name])
    code = [cell.source for cell in cells("03", "code")]
    wiring = [each for each in code if each.startswith(("class TrainState", "def make_td"))]
    exec("\n".join([code[0], *wiring]), scope)
    return scope["make_td"]


@pytest.mark.slow
def test_it_is_made_of_every_exercise_and_learns_as_the_librarys_file_does():
    called = set()

    def noted(name, piece):
        return lambda *arguments: called.add(name) or piece(*arguments)

    short = dict(size=4, games=40, test_against=())
    lessons, files = (ol.train(each, **short) for each in (make_td(noted), td.make_agent))
    assert called == set(PIECES) and len(PIECES) == 5
    for ours, theirs in zip(*map(jax.tree.leaves, (lessons.weights, files.weights)), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-5)


@pytest.mark.full
def test_it_beats_heur_and_rand_over_five_seeds():
    """The settings were chosen on seed 0."""
    runs = [ol.train(make_td(), games=10_000, seed=seed, test_against=()) for seed in range(1, 6)]
    rand, heur = (
        np.array([ol.match(run, each).score for run in runs]) for each in ("rand", "heur")
    )
    print(f"against RAND {rand.round(3)}, against HEUR {heur.round(3)}")
    assert rand.mean() >= 0.93 and heur.mean() >= 0.65
