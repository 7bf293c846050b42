"""The stored league and the strongest agents' tests, as data/README.md describes their files."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from othello_course import places
from othello_course.ratings.league import League
from othello_course.studies.registry import load_results
from othello_course.studies.storage import reading
from othello_course.studies.study import COMMON_TEST
from othello_lib.game.openings import openings
from othello_lib.play.match import Match

LEAGUE_FILE, STRONGEST_FILE = "league.json", "strongest.json"
PAPERS = ("van-der-ree", "td-lambda", "double-q", "minimax-teacher", "lspi")


class Entrant(NamedTuple):
    """An agent that learned, and what that took."""

    method: str
    games: int
    seconds: float


class Field(NamedTuple):
    """The stored league, and the champions' other matches."""

    learners: dict[str, Entrant]
    # Whom a newcomer does not meet: the slowest, and the outsiders that do not come with the
    # course. They must be few. The best agents drop more games to weak players than a rating
    # predicts, and make up for it against strong ones, so without those they would be underrated.
    guests: tuple
    league: League
    gauntlet: list[Match]  # the champion against every agent of the papers, and the outsiders
    ladder: list[Match]  # champion-1, with more and more search, against an engine's levels


def papers_agents(paper: str) -> dict[str, str]:
    """Each stored agent's method, from the worst in the common test's unseen openings up."""
    results = load_results(paper)
    ranked = sorted(
        (name for name, runs in results.records.items() if 0 in runs),
        key=lambda name: sum(results.scores(name, each, "unseen")[0] for each in COMMON_TEST),
    )
    return {f"{paper}/{name}": results.study.settings(name).method for name in ranked}


def qualifiers() -> list[str]:
    """For each paper, the best agent of each of its methods. No league game has a say in it."""
    best = {(p, method): name for p in PAPERS for name, method in papers_agents(p).items()}
    return list(best.values())


def load_field() -> Field:
    """The stored league."""
    with reading(places.DATA / LEAGUE_FILE, "") as stored:
        league, gauntlet, ladder = (
            [read_match(one, other, digits, kind) for one, other, digits in stored[part]]
            for part, kind in [("league", "league"), ("gauntlet", "standard"), ("ladder", "league")]
        )
        learners = {name: Entrant(**facts) for name, facts in stored["learners"].items()}
        # A match with either of these two takes longer than all the others.
        guests = *stored["outsiders"], "minimax-6", "alphazero"
        return Field(learners, guests, League(tuple(league)), gauntlet, ladder)


def load_strongest() -> dict:
    """The fields of strongest.json, with a Match at the start of each row of "tests"."""
    with reading(places.DATA / STRONGEST_FILE, "") as stored:
        return stored | {"tests": [(read_match(*row[:4]), *row[3:]) for row in stored["tests"]]}


def read_match(player: str, opponent: str, digits: Sequence, kind: str = "league") -> Match:
    """A stored match, from the first openings of this kind. A digit is twice a game's result."""
    results = np.reshape([int(digit) / 2 for digit in digits], (-1, 1, 2))
    return Match(player, opponent, results, openings=openings(kind)[: len(results)])
