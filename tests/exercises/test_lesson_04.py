"""The agents that a learner assembles in lesson 04, and what its prose says of them."""

import re
from functools import cache

import jax
import numpy as np
import pytest
from lessons import cells

import othello_lib as ol
from othello_course.exercises import lesson_04
from othello_lib.agents import sarsa


@cache
def lesson():
    """The lesson's names, with the exercises solved and nothing trained."""
    scope = {each.reference.__name__: each.reference for each in lesson_04.EXERCISES}
    starts = (
        "from functools",
        "def make_sarsa",
        "def suspect_step",
        "def make_suspect",
        "def value_of_a",
    )
    for cell in cells("04", "code"):
        if cell.source.startswith(starts):
            exec(cell.source.split("\ncompared =")[0], scope)
    return scope


@pytest.mark.slow
def test_the_wiring_of_sarsa_learns_as_the_librarys_file_does():
    short = dict(size=4, games=200, test_against=())
    ours, theirs = (ol.train(each, **short) for each in (lesson()["make_sarsa"], sarsa.make_agent))
    for pair in zip(*map(jax.tree.leaves, (ours.weights, theirs.weights)), strict=True):
        np.testing.assert_allclose(*pair, atol=1e-5)


@pytest.mark.slow
def test_the_value_diverges_only_with_all_three_of_the_triad():
    all_three, *any_two = lesson()["histories"].values()
    assert all_three[-1] > 1000
    assert [0 <= history[-1] < 0.3 for history in any_two] == [True] * 3


@pytest.mark.full
def test_the_suspect_passes_the_probes():
    assert ol.probe(lesson()["make_suspect"], abreast=64)


@pytest.mark.full
@pytest.mark.parametrize("seed", [1, 2])
def test_the_race_and_the_suspects_symptoms_on_other_seeds(seed):
    makers = (lesson()[f"make_{name}"] for name in ("sarsa", "q", "suspect"))
    *sound, suspect = (ol.train(each, games=30_000, abreast=64, seed=seed) for each in makers)
    for run in sound:
        scores = run.curve.scores["heur"]
        print(run.name, np.round(scores, 2), np.round(suspect.curve.scores["heur"], 2))
        assert scores[1] < 0.4 < np.mean(scores[-3:]) < 0.65
        assert suspect.curve.scores["heur"][-1] < scores[-1] - 0.15
        assert np.mean(suspect.logs["loss"][50:]) < np.mean(run.logs["loss"][50:]) / 2


@pytest.mark.full
def test_the_projects_study_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = re.findall(r"```python\n(.*?)```", cells("04")[-1].source, re.DOTALL)
    exec(example.replace("30_000", "64").replace("seeds=5", "seeds=1"), dict(lesson()))
    assert len(list(tmp_path.glob("results/much-exploration/*/seed-0.json"))) == 2
