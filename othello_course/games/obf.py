"""A board on one line, as in OBF: its squares and the side to move. Moves or notes may follow."""

import re

from othello_course.games.transcript import MOST_LETTERS, Transcript, read_moves
from othello_lib.game.notation import BEFORE_BOARD, FEN, normalised, scan_moves

# Far fewer than 64 will do, so that a board with a slip in it is reported as a board.
_BEGINNING = re.compile(rf"{BEFORE_BOARD}(?:[-xo0*._bw]\s*+){{16}}|{FEN}", re.IGNORECASE)
_FIRST_MOVE = re.compile(r"[a-h][1-8]|\b1[.):]|\bp[as]", re.IGNORECASE)
_SCORED_MOVE = re.compile(r"\s*+\w++\s*+:")


def is_board(text: str) -> bool:
    return _BEGINNING.match(normalised(text)) is not None


def transcript(line: str) -> Transcript:
    """A game from this position. It has no moves, unless some follow the side to move."""
    line, _, notes = line[:MOST_LETTERS].partition(";")
    first_move = _FIRST_MOVE.search(line)
    end = first_move.start() if first_move else len(line)
    moves = line[end:] or (notes if _are_moves(notes) else "")
    return read_moves(moves).with_tags({"board": line[:end]})


def _are_moves(notes: str) -> bool:
    """Whether a game follows the semicolon, as from Edax. "g8:+18" and "g8 wins" are notes."""
    moves, _, unread = scan_moves(notes)
    is_remark = len(moves) == 1 and unread and not re.match("[a-z][0-9]", unread)
    return bool(moves) and not is_remark and not _SCORED_MOVE.match(notes)
