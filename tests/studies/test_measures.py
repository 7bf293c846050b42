"""The papers' own ways to measure an agent."""

from dataclasses import replace

import jax
import numpy as np
import pytest

import othello_lib as ol
from othello_course.places import DATA
from othello_course.studies import STUDIES, measures
from othello_course.studies.storage import perform

pytestmark = pytest.mark.slow

AGENT = ol.load_run(DATA / "van-der-ree" / "q-heur" / "agent.npz")


def test_wins_leave_out_the_draws():
    match = ol.match(AGENT, "heur")
    assert match.draws > 0
    assert measures.share_won("heur", 1, True, AGENT) == match.wins / 472
    assert measures.mean_score(("heur",), True, AGENT) == pytest.approx(match.score)


@pytest.mark.full
def test_corners_and_wins_as_black_are_those_of_games_played_by_hand():
    def final(position, agents_colour):
        while not position.is_over:
            mover = AGENT if position.to_move == agents_colour else "heur"
            position = position.play(ol.best_move(mover, position))
        return position

    black, white = final(ol.Position(), "black").discs
    assert measures.share_won_as_black("heur", 3, AGENT) == (black > white)
    held = [
        final(opening, colour).disc_at(corner) == colour
        for opening in ol.openings()[::8]
        for colour in ("black", "white")
        for corner in ("a1", "h1", "a8", "h8")
    ]
    assert measures.share_of_corners("heur", AGENT) == pytest.approx(np.mean(held), abs=0.1)


def test_an_agent_that_always_says_a_half_is_off_by_its_score():
    blank = replace(AGENT, weights=jax.tree.map(np.zeros_like, AGENT.weights))
    games = measures.predictions(blank)
    assert np.mean([points for _, points in games]) == ol.match(blank, "heur").score
    assert all(len(values) <= 40 and (values == 0.5).all() for values, _ in games)
    assert measures.overestimate(blank) == pytest.approx(
        0.5 - ol.match(blank, "heur").score, abs=0.03
    )


def test_a_run_is_stored_with_its_papers_figures():
    job = next(job for job in STUDIES["double-q"].jobs(0.001) if job.condition == "twin-heur")
    record = perform(job).record
    wins, *_ = record["final"]["heur"]
    assert set(record["paper"]) == {"rand", "heur", "overestimate"}
    assert record["paper"]["heur"] == pytest.approx(wins / 472, abs=1e-5)
