"""WTHOR, the binary format of the French Othello Federation's base of tournament games."""

import struct
from collections.abc import Iterator
from pathlib import Path

from othello_course.games.decoding import as_text
from othello_course.games.transcript import Transcript
from othello_lib.errors import OthelloError

_HEADER = struct.Struct("<B3xIHHBB2x")  # century, games, names, year, board size, kind
_GAME = struct.Struct("<HHHBx60s")  # tournament, Black, White, Black's score, moves
_NO_SQUARE = 255
_PADDING = bytes([0, 92])  # after the last move. Edax writes the second.
# A move is written as 10 × row + column.
_SQUARES = bytes(
    8 * (row - 1) + column - 1 if 1 <= row <= 8 and 1 <= column <= 8 else _NO_SQUARE
    for row, column in (divmod(code, 10) for code in range(256))
)


def is_wthor(content: bytes) -> bool:
    """Its length fits its count of games. One that was cut short still begins with a century."""
    if len(content) < _HEADER.size:
        return False
    century, count, *_ = _HEADER.unpack_from(content)
    fits = count > 0 and len(content) == _HEADER.size + count * _GAME.size
    return fits or (century in (19, 20) and count < 2**24)


def transcripts(content: bytes, folder: Path | None) -> Iterator[Transcript]:
    """`folder` is where WTHOR.JOU and WTHOR.TRN may be, which have the names."""
    _, promised, names, year, size, kind = _HEADER.unpack_from(content)
    if names and not promised:
        raise OthelloError("This WTHOR file holds only names. The games are in the .wtb files.")
    if size not in (0, 8) or kind == 1:
        raise OthelloError("This WTHOR file holds puzzles or games on another board than 8 by 8.")
    players, events = _names(folder, ".jou", 20), _names(folder, ".trn", 26)
    whole, spare = divmod(len(content) - _HEADER.size, _GAME.size)
    records = memoryview(content)[_HEADER.size : len(content) - spare]
    date = str(year or "")
    for event, black, white, score, codes in _GAME.iter_unpack(records):
        codes = codes.rstrip(_PADDING)
        moves, bad, _ = codes.translate(_SQUARES).partition(bytes([_NO_SQUARE]))
        yield Transcript(
            moves,
            black=players.get(black, ""),
            white=players.get(white, ""),
            event=events.get(event, ""),
            date=date,
            score=(score, 64 - score) if score <= 64 else None,
            bad_move=f"{codes[len(moves)]} is not WTHOR's number for any square." if bad else "",
        )
    if whole < promised:
        yield Transcript(fault=f"The file is cut short here. It should hold {promised:,} games.")


def _names(folder: Path | None, suffix: str, width: int) -> dict[int, str]:
    """The names by their numbers. The games are worth having without them."""
    if folder is None:
        return {}
    try:
        found = [path for path in folder.iterdir() if path.name.lower() == "wthor" + suffix]
        if not found or not found[0].is_file():
            return {}
        with found[0].open("rb") as file:
            table = file.read(_HEADER.size + width * 2**16)[_HEADER.size :]
    except OSError:
        return {}
    return {
        at // width: as_text(table[at : at + width].partition(b"\0")[0])
        for at in range(0, len(table), width)
    }
