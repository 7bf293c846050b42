"""A match that keeps its games, to review or to write as PGN."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, product

import numpy as np

from othello_course.games.checking import check
from othello_course.games.games import Games
from othello_course.games.histories import Histories
from othello_course.games.transcript import CODES, Transcript
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS
from othello_lib.game.notation import parse_board
from othello_lib.game.position import Position
from othello_lib.play.match import OPENINGS_PER_BATCH, Match

MOST_GAMES = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class MatchWithGames(Match):
    """`played` is in the order of `results.flat`."""

    played: Games

    @property
    def lost(self) -> Games:
        """The games that `player` lost. They keep their numbers."""
        return Games(compress(self.played, self.results.ravel() == 0))


def with_games(match: Match, openings: Sequence[Position], logs: list[list]) -> MatchWithGames:
    """The match with its games, from the moves that `play_match` logged."""
    games = check(_transcripts(match, openings, logs))
    scored = Games(replace(game, score=game.final.discs) for game in games)
    return MatchWithGames(
        match.player, match.opponent, match.results, scored, openings=match.openings
    )


def _transcripts(match: Match, openings: Sequence[Position], logs: list) -> Iterator[Transcript]:
    rounds, tables = match.results.shape[1], [np.array(log, np.uint8).T for log in logs]
    for number, opening in enumerate(openings):
        batch, place = divmod(number, OPENINGS_PER_BATCH)
        start, before = _way_to(opening)
        colours = ["black", "white"] if opening.to_move == "black" else ["white", "black"]
        for round_, side in product(range(rounds), range(2)):
            moves = tables[batch * rounds + round_][2 * place + side]
            tags = {colours[side]: match.player, colours[1 - side]: match.opponent}
            yield Transcript(before + moves[moves != PASS].tobytes(), start=start, tags=tags)


def _way_to(opening: Position) -> tuple[tuple, bytes]:
    """A start, and moves from there to the opening. Most programs read only the usual start."""
    start, moves = opening, b""
    with suppress(OthelloError):
        if sum(opening.discs) <= 14:  # as in all our own openings
            moves = bytes(CODES[move] for _, move in Histories(opening.size).find(opening))
            start = Position(size=opening.size)
    return parse_board(start.to_text()), moves
