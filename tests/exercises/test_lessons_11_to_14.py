"""The agents that a learner assembles in lessons 11 and 12, and their files in `agents/`."""

import ast
from functools import cache

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hand_ins import as_if_in_another_process
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.classroom.examining import AGENTS
from othello_course.classroom.shell import Shell
from othello_course.exercises import EXERCISES
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.agents import dqn, ppo
from othello_lib.toolbox import replay

pytestmark = pytest.mark.slow

ENV, KEY = ol.Env(), jax.random.key(0)
FILES = {"11": dqn, "12": ppo}


@cache
def lesson(number, *names):
    """What these names need of the lesson's own cells, with the exercises solved."""
    sources = [
        f"from othello_course.exercises.lesson_{number} import {exercise_name(cell)}"
        if tagged(cell, "exercise")
        else "\n".join(line for line in cell.source.splitlines() if "= check(" not in line)
        for cell in cells(number, "code")
    ]
    with as_if_in_another_process():
        shell = Shell(sources, check=None)
        for statement in (each for text in sources for each in shell.statements(text)):
            assert shell.run_statement(statement) is None
        return [eval(name, shell.user_ns) for name in names]


def maker(number):
    return lesson(number, AGENTS[number][0])[0]


def test_a_convolutional_layer_is_the_learners_convolve():
    network, board = ol.ConvNet((1,)), ENV.observe(ENV.games([replay(DRAWN_GAME)[1][20]]))
    first, _ = network.init(KEY)
    as_it_is = {"weight": jnp.eye(64), "bias": jnp.zeros(64)}
    planes, kernels = np.dstack([board[0], np.ones((8, 8))]), np.array(first["weight"][..., 0])
    sums = sum(EXERCISES["convolve"].reference(planes[..., n], kernels[..., n]) for n in range(4))
    found = network([first, as_it_is], board).reshape(8, 8)
    np.testing.assert_allclose(found, np.tanh(sums.clip(0)), atol=1e-5)


@pytest.mark.parametrize("number", FILES)
def test_marking_trains_for_as_long_as_the_lesson(number):
    calls = (node for cell in cells(number, "code") for node in ast.walk(ast.parse(cell.source)))
    lengths = [
        node.value for node in calls if isinstance(node, ast.keyword) and node.arg == "games"
    ]
    assert AGENTS[number][1] in map(ast.literal_eval, lengths)


@pytest.mark.full
@pytest.mark.parametrize("module", [ppo], ids=lambda module: module.__name__)
def test_an_agents_file_passes_the_probes(module):
    assert ol.probe(module.make_agent)


@pytest.mark.full
@pytest.mark.parametrize(("number", "least"), [("12", 0.68)])
def test_the_live_run_is_as_strong_as_the_manual_says_over_five_seeds(number, least):
    """Lesson 11's five seeds are stored, in the study `dqn`."""

    def score(who):
        return ol.match(who, "heur").score

    games = AGENTS[number][1]
    runs = [ol.train(maker(number), games=games, seed=n, test_against=()) for n in range(5)]
    scores = list(map(score, runs))
    print(number, scores, np.mean(scores))
    assert np.mean(scores) >= least
