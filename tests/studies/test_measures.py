"""The papers' own ways to measure an agent."""

from dataclasses import replace

import jax
import numpy as np
import pytest

import othello_lib as ol
from othello_course.engine.targets import discounted_returns
from othello_course.papers import measures
from othello_course.places import DATA
from othello_course.studies.jobs import perform
from othello_course.studies.registry import STUDIES

pytestmark = pytest.mark.slow

AGENT = ol.load_run(DATA / "van-der-ree" / "q-heur" / "agent.npz")


def test_wins_leave_out_the_draws():
    match = ol.match(AGENT, "heur")
    assert match.draws > 0
    assert measures.match_score("", "heur", wins=True).of(AGENT) == match.wins / 472
    assert measures.match_score("", "heur").of(AGENT) == pytest.approx(match.score)


@pytest.mark.full
def test_corners_and_wins_as_black_are_those_of_games_played_by_hand():
    def final(position, agents_colour):
        while not position.is_over:
            mover = AGENT if position.to_move == agents_colour else "heur"
            position = position.play(ol.best_move(mover, position))
        return position

    black, white = final(ol.Position(), "black").discs
    as_black = measures.match_score("", "heur", rounds=3, from_start=True, wins=True, sides=1)
    assert as_black.of(AGENT) == (black > white)
    held = [
        final(opening, colour).disc_at(corner) == colour
        for opening in ol.openings()[::8]
        for colour in ("black", "white")
        for corner in ("a1", "h1", "a8", "h8")
    ]
    assert measures.share_of_corners("heur", AGENT) == pytest.approx(np.mean(held), abs=0.1)


def test_an_agent_that_always_says_a_half_is_off_by_its_score(monkeypatch):
    blank = replace(AGENT, weights=jax.tree.map(np.zeros_like, AGENT.weights))
    turns = []  # the agent's number of moves in each game

    def returns(points, moves, discount):
        turns.append(moves)
        return discounted_returns(points, moves, discount)

    monkeypatch.setattr(measures, "discounted_returns", returns)
    found, match = measures.overestimate(blank), ol.match(blank, "heur")
    assert len(turns) == 472 and max(turns) <= 40
    assert found == pytest.approx(0.5 - np.average(match.results.ravel(), weights=turns))
    assert found == pytest.approx(0.5 - match.score, abs=0.03)


def test_a_run_is_stored_with_its_papers_figures():
    job = next(job for job in STUDIES["double-q"].jobs(0.001) if job.condition == "twin-heur")
    record = perform(job).record
    wins, *_ = record["final"]["heur"]
    assert set(record["paper"]) == {"rand", "heur", "overestimate"}
    assert record["paper"]["heur"] == pytest.approx(wins / 472, abs=1e-5)
