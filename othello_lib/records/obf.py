"""OBF: a line with 64 squares and the side to move. After a semicolon come notes."""

import re

from othello_lib.game.notation import tidy
from othello_lib.records.transcript import MOST_LETTERS, Transcript, read_moves

# Far fewer than 64 will do, so that a board with a slip in it is reported as a board.
_BEGINNING = re.compile(r"(?:[-–—xo0*._bw]\s*+){16}", re.IGNORECASE)
_FIRST_MOVE = re.compile(r"[a-h][1-8]|\b1[.):]|\bpa")


def is_board(text: str) -> bool:
    return _BEGINNING.match(text) is not None


def transcript(line: str) -> Transcript:
    """A game from this position. It has no moves, unless some follow the side to move."""
    line = tidy(line[:MOST_LETTERS]).partition(";")[0]
    first_move = _FIRST_MOVE.search(line)
    end = first_move.start() if first_move else len(line)
    game = read_moves(line[end:])
    game.set_start(line[:end])
    return game
