"""The agent that a learner assembles in lesson 08, and what its prose says of it."""

import numpy as np
import pytest
from lessons import cells

import othello_lib as ol
from othello_lib.agents import lspi
from othello_lib.toolbox import (
    SQUARE_NAMES,
    WON_GAME,
    FewFeatures,
    Stones,
    disc_lead,
    linear_player,
    mobility_facts,
    replay,
)


def columns(markdown):
    return np.array([row.strip("|").split("|") for row in markdown.splitlines()[2:]], float).T


def test_the_stones_are_lost_from_a_multiple_of_three():
    game, piles = Stones(most=20), np.arange(1, 21)
    weights = lspi.lspi(game, np.zeros(game.functions), [game.every_sample()])
    worth = game.basis(piles, *lspi.minimax_pair(game, weights, piles)) @ weights
    np.testing.assert_allclose(worth, np.where(piles % 3, 1, -1), atol=0.02)


@pytest.mark.full
def test_a_few_features_are_leads_after_the_reply_and_the_search_goes_by_them():
    game, env, position = FewFeatures("discs", "corners"), ol.Env(), replay(WON_GAME)[1][34]
    boards, weights = env.observe(env.games([position])), np.array([0.01, 0.3])
    moves, replies = lspi.minimax_pair(game, weights, boards)
    after = position.play(SQUARE_NAMES[moves[0]]).play(SQUARE_NAMES[replies[0]])
    leads = disc_lead(after, "black"), mobility_facts(after, "black")[2]
    assert game.basis(boards, moves, replies).tolist() == [[*leads]]
    assert game.values(weights, boards)[0, moves[0]] == pytest.approx(weights @ leads, abs=1e-5)


def test_the_fit_blows_up_unless_it_is_discounted():
    """By the tables that the lesson shows, whose digits nbval does not compare."""
    undiscounted, discounted = (
        columns(cell.outputs[-1]["data"]["text/markdown"])
        for cell in cells("08", "code")
        if "watch(samples" in cell.source
    )
    _, gain, value, on_heur = undiscounted
    assert gain[0] > 1 > gain[1:].max() and value[0] > 10 * value[1] and on_heur[0] < 0.4
    assert np.argmax(gain[1:]) == np.argmax(value[1:])
    _, gain, value, on_heur = discounted
    assert gain.max() < 0.95 and value.max() < 5 and on_heur[-1] > 0.6


@pytest.mark.full
@pytest.mark.parametrize("seed", [1, 2])
def test_on_other_seeds_three_features_learn_sooner_and_one_fit_is_not_enough(seed):
    settings = dict(games=192, test_every=32, seed=seed)
    games = FewFeatures("mobility", "stability", "corners"), lspi.OTHELLO
    runs = [ol.train(lspi.make_lspi, game=game, **settings) for game in games]
    few, many = (run.curve.scores["heur"] for run in runs)
    batches = list(zip(*runs[1].state[1], strict=True))
    once = lspi.lspi(lspi.OTHELLO, np.zeros(422), batches, ridge=1.0, iterations=1)
    suspect = ol.match(linear_player("suspect", once), "heur").score
    print(np.round([few, many], 2), suspect)
    assert min(few[1:]) > 0.6 > many[1] and many[-1] > max(0.6, suspect + 0.1)


@pytest.mark.full
def test_it_passes_the_probes_and_the_first_three_without_learning():
    assert ol.probe(lspi.make_lspi, games=3_000)
    findings = ol.probe(lspi.make_lspi, ridge=1e12, games=3_000)
    assert (findings.passed, findings.failed) == (("reward", "end of the game", "sign"), "pass")
