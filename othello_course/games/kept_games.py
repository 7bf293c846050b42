"""A match that keeps its games, to review or to write as PGN."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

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
        return Games(tuple(self.played[n] for n in np.flatnonzero(self.results == 0)))


def with_games(match: Match, openings: Sequence[Position], logs: list[list]) -> MatchWithGames:
    """From the moves that `play_match` logged."""
    games = check(_transcripts(match, openings, logs))
    scored = Games(tuple(replace(game, score=game.final.discs) for game in games))
    return MatchWithGames(
        match.player, match.opponent, match.results, scored, openings=match.openings
    )


def _transcripts(match: Match, openings: Sequence[Position], logs: list) -> Iterator[Transcript]:
    rounds, tables = match.results.shape[1], [np.array(log, np.uint8).T for log in logs]
    for number, opening in enumerate(openings):
        batch, place = divmod(number, OPENINGS_PER_BATCH)
        before = _way_to(opening)
        for round_, side in product(range(rounds), range(2)):
            moves = tables[batch * rounds + round_][2 * place + side]
            is_black = (opening.to_move == "black") == (side == 0)
            black, white = (match.player, match.opponent)[:: 1 if is_black else -1]
            yield replace(
                before,
                moves=before.moves + moves[moves != PASS].tobytes(),
                black=black,
                white=white,
            )


def _way_to(opening: Position) -> Transcript:
    """Most programs read only games from the usual start, so find moves that lead from there."""
    with suppress(OthelloError):
        if sum(opening.discs) <= 14:  # as in all our own openings
            return Transcript(bytes(CODES[move] for _, move in Histories().find(opening)))
    return Transcript(start=parse_board(opening.to_text()))
