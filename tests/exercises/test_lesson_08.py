"""The agent that a learner assembles in lesson 08, and what its prose says of it."""

import re
from functools import cache

import jax
import numpy as np
import pytest
from lessons import cells

import othello_lib as ol
from othello_course.exercises import lesson_08
from othello_course.exercises.stones import Stones
from othello_lib.agents import lspi

PIECES = {each.reference.__name__: each.reference for each in lesson_08.EXERCISES}


@cache
def lesson():
    """The lesson's functions, with the exercises solved and nothing trained."""
    scope = dict(PIECES)
    for cell in cells("08", "code"):
        if re.match(r"from functools|def (make_lspi|watch)\(", cell.source):
            exec(cell.source, scope)
    return scope


def columns(markdown):
    return np.array([row.strip("|").split("|") for row in markdown.splitlines()[2:]], float).T


def test_the_stones_are_lost_from_a_multiple_of_three():
    game, piles = Stones(most=20), np.arange(1, 21)
    weights = lspi.lspi(game, np.zeros(game.functions), [game.every_sample()])
    worth = game.basis(piles, *lspi.minimax_pair(game, weights, piles)) @ weights
    np.testing.assert_allclose(worth, np.where(piles % 3, 1, -1), atol=0.02)


def test_the_lesson_wires_the_agent_as_its_file_does():
    env, key = ol.Env(), jax.random.key(0)
    ours, files = lesson()["make_lspi"](env), lspi.make_agent(env)
    assert jax.tree.all(jax.tree.map(np.array_equal, ours.init(key), files.init(key)))
    for agent in ours, files:
        game, gather, *settings = agent.step.args
        assert (agent.step.func, agent.network, game) == (
            lspi.lspi_step,
            lspi.NETWORK,
            lspi.OTHELLO,
        )
        assert (gather.func, *gather.args, *settings) == (lspi.gather_samples, env, 0.3, 1.0, 10)


def test_the_fit_blows_up_unless_it_is_discounted():
    """By the tables that the lesson shows, whose digits nbval does not compare."""
    undiscounted, discounted = (
        columns(cell.outputs[-1]["data"]["text/markdown"])
        for cell in cells("08", "code")
        if "watch(few" in cell.source
    )
    _, gain, value, on_heur = undiscounted
    assert gain[0] > 1 > gain[1:].max() and value[0] > 10 * value[1] and on_heur[0] < 0.4
    assert np.argmax(gain[1:]) == np.argmax(value[1:])
    _, gain, value, on_heur = discounted
    assert gain.max() < 0.95 and value.max() < 5 and on_heur[-1] > 0.6


@pytest.mark.full
def test_the_agent_is_made_of_every_exercise(monkeypatch):
    called = set()
    for name, piece in PIECES.items():

        def noted(*arguments, name=name, piece=piece, **named):
            called.add(name)
            return piece(*arguments, **named)

        monkeypatch.setitem(lesson(), name, noted)
        monkeypatch.setattr(lspi, name, noted)  # a learner's answers call each other
    ol.train(lesson()["make_lspi"], games=1, test_against=())
    assert called == set(PIECES) and len(PIECES) == 5


@pytest.mark.full
@pytest.mark.parametrize("seed", [1, 2])
def test_on_other_seeds_it_beats_heur_and_one_fit_does_not_match_it(seed):
    run = ol.train(lesson()["make_lspi"], games=192, test_every=64, seed=seed)
    batches = list(zip(*run.state[1], strict=True))
    once = lspi.lspi(lspi.OTHELLO, np.zeros(422), batches, ridge=1.0, iterations=1)
    suspect = ol.match(lesson()["linear_player"]("suspect", once), "heur").score
    counts = run.weights.reshape(2, 211)[:, 70:76]
    print(np.round(run.curve.scores["heur"], 2), suspect, counts.round(2))
    assert min(run.curve.scores["heur"][2:]) > 0.6 and suspect < run.curve.scores["heur"][-1] - 0.1
    assert (counts[:, 0] > 0).all() and (counts[:, 3:5] < 0).all()


@pytest.mark.full
def test_on_another_seed_too_a_starved_fit_has_a_gain_above_one():
    _, gain, _, _ = columns(lesson()["watch"](lesson()["random_samples"](1), 1.0).markdown)
    assert gain.max() > 1


@pytest.mark.full
def test_it_passes_the_probes_and_the_first_three_without_learning():
    assert ol.probe(lesson()["make_lspi"], games=3_000)
    findings = ol.probe(lesson()["make_lspi"], ridge=1e12, games=3_000)
    assert (findings.passed, findings.failed) == (("reward", "end of the game", "sign"), "pass")
