"""The agent that a learner assembles in lesson 03."""

import jax
import numpy as np
import pytest
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.exercises import answer
from othello_lib.agents import td

PIECES = [exercise_name(cell) for cell in cells("03", "code") if tagged(cell, "exercise")]


def lesson(wrap=lambda name, piece: piece):
    """The lesson's own agents, with the exercises solved."""
    scope = {}
    for name in PIECES:
        exec(answer(name).markdown.removeprefix("```python").removesuffix("```"), scope)
        scope[name] = wrap(name, scope[name])
    code = [cell.source for cell in cells("03", "code")]
    starts = "def features", "class TrainState", "def td_agent", "def make_td"
    wiring = [each.split("\nheur_weights")[0] for each in code if each.startswith(starts)]
    exec("\n".join([code[0], *wiring]), scope)
    return scope


@pytest.mark.slow
def test_it_is_made_of_every_exercise_and_learns_as_the_librarys_file_does():
    called = set()

    def noted(name, piece):
        return lambda *arguments: called.add(name) or piece(*arguments)

    short = dict(size=4, games=40, test_against=())
    makers = lesson(noted)["make_td"], td.make_agent
    lessons, files = (ol.train(each, **short) for each in makers)
    assert called == set(PIECES) and len(PIECES) == 5
    for ours, theirs in zip(*map(jax.tree.leaves, (lessons.weights, files.weights)), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-5)


@pytest.mark.full
def test_it_beats_heur_and_rand_over_five_seeds():
    """The settings were chosen on seed 0."""
    make_td = lesson()["make_td"]
    runs = [ol.train(make_td, games=10_000, seed=seed, test_against=()) for seed in range(1, 6)]
    rand, heur = (
        np.array([ol.match(run, each).score for run in runs]) for each in ("rand", "heur")
    )
    print(f"against RAND {rand.round(3)}, against HEUR {heur.round(3)}")
    assert rand.mean() >= 0.93 and heur.mean() >= 0.65


@pytest.mark.full
def test_the_linear_agent_finds_the_corners_at_a_rate_between_the_sliders_ends():
    make_linear = lesson()["make_linear"]
    slow, good, _ = runs = [
        ol.train(make_linear, games=2000, learning_rate=rate, seed=1, test_against=())
        for rate in (0.003, 0.1, 1.0)
    ]
    assert set(np.argsort(np.ravel(good.weights))[-4:]) == {0, 7, 56, 63}
    assert np.abs(slow.weights).max() < 0.06
    too_low, right, too_high = (ol.match(run, "rand").score for run in runs)
    assert right > max(too_low, too_high) + 0.05
