"""The agent that a learner assembles in lesson 10."""

import re

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.exercises import EXERCISES
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.toolbox import comparisons, replay

pytestmark = pytest.mark.slow


def lesson(wrap=lambda name, piece: piece):
    """The lesson's own cells as far as the probe, with the exercises solved."""
    scope = {}
    for cell in cells("10", "code"):
        if "ol.probe(" in cell.source:
            return scope
        if tagged(cell, "exercise"):
            name = exercise_name(cell)
            scope[name] = wrap(name, EXERCISES[name].reference)
        else:
            exec(re.sub(r".* = check\(.*", "", cell.source), scope)


@pytest.fixture(scope="module")
def called():
    return set()


@pytest.fixture(scope="module")
def scope(called):
    return lesson(lambda name, piece: lambda *given: called.add(name) or piece(*given))


def test_its_network_is_the_librarys(scope):
    env = ol.Env()
    boards = env.observe(env.games(replay(DRAWN_GAME)[1][:-1]))
    weights = jnp.asarray(np.concatenate(scope["noise"]) / 10)
    expected = ol.NTuples()(weights[:, None], boards)
    np.testing.assert_allclose(scope["network"](weights, boards), expected, atol=1e-5)


def test_the_planted_bug_is_in_the_symmetric_tuples_that_the_lesson_draws(scope):
    spreads = [
        np.ptp([scope["thrifty_sum"]([table], [squares], board) for board in scope["turned"]])
        for table, squares in zip(scope["noise"], scope["tuples"], strict=True)
    ]
    assert np.flatnonzero(np.array(spreads) > 1e-9).tolist() == [0, 3]


def test_the_agent_is_made_of_the_learners_matrix_and_step(scope, called):
    assert "tuple_step" not in called and "index_matrix" in called
    agent, key = scope["make_tuples"](ol.Env()), jax.random.key(0)
    jax.eval_shape(lambda: agent.step(*agent.init(key), key, 0.0))
    assert "tuple_step" in called


@pytest.mark.full
@pytest.mark.parametrize("seed", [1, 2])
def test_on_other_seeds_it_beats_the_papers_agents_and_likes_b1_beside_its_corner(seed):
    """The learning rate was chosen on seed 100."""
    scope = lesson()
    run = scope["run"] = ol.train(scope["make_tuples"], games=4_000, seed=seed, test_against=())
    scores = [ol.match(run, each).score for each in ("self-taught", "lspi/on-bench-20k")]
    print(scores)
    assert min(scores) > 0.5
    exec(next(cell.source for cell in cells("10", "code") if "def mean_sum" in cell.source), scope)
    b1_adds = {corner: float(gain) for corner, _, gain in scope["rows"]}
    print(b1_adds)
    assert b1_adds["mine"] > 2 * max(abs(b1_adds["empty"]), abs(b1_adds["theirs"]))


@pytest.mark.full
def test_the_template_study_runs_as_the_lesson_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    template, words = cells("10")[-2:]
    scope = {"ol": ol, "comparisons": comparisons}
    exec(template.source + "\n" + re.search("```python(.*?)```", words.source, re.DOTALL)[1], scope)
    assert scope["results"].runs == 6
    assert scope["results"].verdict(scope["claim"]) == "inconclusive"
