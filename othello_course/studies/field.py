"""The stored league: who plays in it, and the file that `python -m tools.play_league` writes."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from othello_course import places
from othello_course.ratings.league import League
from othello_course.studies.results import load_results
from othello_course.studies.study import COMMON_TEST
from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.play.match import Match

FORMAT = 1
PAPERS = ("van-der-ree", "td-lambda", "double-q", "minimax-teacher", "lspi")
FIXED = ("rand", "greedy", "heur", "bench", "minimax-2", "minimax-4", "minimax-6")
OURS = ("ntuple/sixes", "champion-1", "champion", "alphazero")
TOO_SLOW = ("minimax-6", "alphazero")  # a match with either takes longer than all the others


class Entrant(NamedTuple):
    """An agent that learned, and what that took."""

    method: str
    games: int
    seconds: float


class Field(NamedTuple):
    league: League
    learners: dict[str, Entrant]
    outsiders: list[str]  # engines and published players, which do not come with the course
    gauntlet: list[Match]  # the champion against every agent of the papers, and the outsiders
    ladder: list[Match]  # champion-1, with more and more search, against an engine's levels


def papers_agents(paper: str) -> dict[str, tuple[str, float]]:
    """Each stored agent's method, and its mean score in the common test from unseen openings."""
    results = load_results(paper)
    return {
        f"{paper}/{condition}": (
            results.study.settings(condition).method,
            float(np.mean([results.scores(condition, a, "unseen")[0] for a in COMMON_TEST])),
        )
        for condition, seeds in results.records.items()
        if 0 in seeds
    }


def qualifiers() -> list[str]:
    """For each paper, the best agent of each of its methods. No league game has a say in it."""
    chosen: list[str] = []
    for paper in PAPERS:
        worst_first = sorted(papers_agents(paper).items(), key=lambda item: item[1][1])
        chosen += {method: name for name, (method, _) in worst_first}.values()
    return chosen


def guests(field: Field) -> tuple[str, ...]:
    """Whom a newcomer does not meet.

    They must be few. The best agents drop more games to weak players than a rating predicts, and
    make up for it against strong ones, so without those they would be underrated.
    """
    return (*field.outsiders, *TOO_SLOW)


def field_path() -> Path:
    return places.DATA / "league.json"


def load_field() -> Field:
    try:
        stored = json.loads(field_path().read_bytes())
        if stored["format"] > FORMAT:
            raise ValueError("it is from a newer version of the course")
        league, gauntlet, ladder = (
            [read_match(*row) for row in stored[part]] for part in ("league", "gauntlet", "ladder")
        )
        learners = {name: Entrant(**facts) for name, facts in stored["learners"].items()}
        return Field(League(tuple(league)), learners, stored["outsiders"], gauntlet, ladder)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise OthelloError(f"Cannot read the stored league in {field_path()}: {error}.") from None


def written_match(match: Match) -> list[Any]:
    """Two names, and a digit for each game: 2 for a win, 1 for a draw and 0 for a loss."""
    return [match.player, match.opponent, "".join(f"{2 * r:.0f}" for r in match.results.flat)]


def read_match(player: str, opponent: str, digits: str, kind: str = "league") -> Match:
    """The match that `written_match` wrote. It was played from the first openings of this kind."""
    results = np.reshape([int(digit) / 2 for digit in digits], (-1, 1, 2))
    return Match(player, opponent, results, openings=openings(kind)[: len(results)])
