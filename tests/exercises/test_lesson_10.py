"""What lesson 10 says, and that its agent is `agents/ntuple.py`."""

import re

import jax
import numpy as np
import pytest
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.exercises import EXERCISES
from othello_lib.agents import ntuple

pytestmark = pytest.mark.slow


def run_cells(scope, *words):
    """Run the lesson's cells that hold any of these words."""
    for cell in cells("10", "code"):
        if not tagged(cell, "exercise") and any(word in cell.source for word in words):
            exec(re.sub(r".*(= check|ol\.probe)\(.*", "", cell.source), scope)


@pytest.fixture(scope="module")
def scope():
    names = [exercise_name(cell) for cell in cells("10", "code") if tagged(cell, "exercise")]
    scope = {name: EXERCISES[name].reference for name in names}
    run_cells(scope, "import ", "edge", "SIXES", "_images", "shaped_ply")
    return scope


def test_the_plain_sum_is_the_librarys(scope):
    plain = scope["tuple_sum"](scope["noise"], scope["tuples"], scope["board"])
    value = jax.jit(scope["sixes"])(scope["column"], scope["planes"])
    np.testing.assert_allclose(value, np.tanh(plain), atol=1e-5)


def test_the_planted_bug_is_in_the_symmetric_tuples_that_the_lesson_draws(scope):
    add_up, buggy = scope["tuple_sum"], scope["distinct_images"]
    spreads = [
        np.ptp([add_up([table], [squares], board, buggy) for board in scope["turned"]])
        for table, squares in zip(scope["noise"], scope["tuples"], strict=True)
    ]
    assert np.flatnonzero(np.array(spreads) > 1e-9).tolist() == [0, 3]


def test_the_lessons_agent_is_the_same_program_as_its_file(scope):
    def program(make_agent):
        agent = make_agent(scope["env"])
        step = jax.make_jaxpr(lambda key: agent.step(*agent.init(key), key, 0.25))
        return agent.network, str(step(jax.random.key(0)))

    assert program(scope["make_ntuple"]) == program(ntuple.make_agent)


@pytest.mark.full
def test_on_another_seed_and_a_slow_computer_it_learns_what_the_lesson_says(scope):
    run = scope["run"] = ol.train(scope["make_ntuple"], games=50_000, seed=1, test_against=())
    run_cells(scope, "def wipe_outs", "def recorded", "lifted")
    assert ol.match(run, "lspi/on-bench-20k").score > 0.75
    wipe_outs = scope["wipe_outs"]
    assert len(wipe_outs(scope["meet"](run, "heur"))) < len(wipe_outs(scope["upset"]))
    b1_adds = {corner: float(gain) for corner, _, gain in scope["found"]}
    assert b1_adds["mine"] > b1_adds["empty"] + 0.05
