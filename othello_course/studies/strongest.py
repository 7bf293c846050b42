"""What `python -m tools.examine_strongest` has measured of the strongest stored agents."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from othello_course import places
from othello_course.studies.field import read_match
from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.play.match import Match

FORMAT = 1
SUMMIT_GAMES, SUMMIT_ENGINE = 100, "rhino-5"


class Test(NamedTuple):
    match: Match
    openings: str
    wiped_out: int  # the games that the player ended without a disc


class Timed(NamedTuple):
    """One game against an engine. The pairs are our player's and then the engine's."""

    points: float
    seconds: tuple[float, float]  # of processor time
    moves: tuple[int, int]
    played: str  # the moves after the opening


class Strongest(NamedTuple):
    tests: list[Test]
    discs_lost: dict[str, float]  # by a move, on average, in solved endgames
    summit: dict[str, list[Timed]]  # by player, its games against the engine's top level


def summit_match(player: str, games: list[Timed]) -> Match:
    """They come in pairs, one from each side of an opening. Half a pair is left out."""
    points = [game.points for game in games[: len(games) // 2 * 2]]
    results = np.reshape(points, (-1, 1, 2))
    return Match(player, SUMMIT_ENGINE, results, openings=openings("league")[: len(results)])


def seconds_a_move(games: list[Timed]) -> np.ndarray:
    """Our player's and the engine's."""
    return np.sum([game.seconds for game in games], 0) / np.sum([game.moves for game in games], 0)


def strongest_path() -> Path:
    return places.DATA / "strongest.json"


def load_strongest() -> Strongest:
    try:
        stored: dict[str, Any] = json.loads(strongest_path().read_bytes())
        if stored["format"] > FORMAT:
            raise ValueError("it is from a newer version of the course")
        tests = [Test(read_match(*row[:4]), *row[3:]) for row in stored["tests"]]
        summit = {name: [Timed(*row) for row in rows] for name, rows in stored["summit"].items()}
        return Strongest(tests, stored["discs_lost"], summit)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise OthelloError(f"Cannot read {strongest_path()}: {error}.") from None
