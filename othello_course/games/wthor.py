"""WTHOR, the binary format of the French Othello Federation's base of tournament games."""

import struct
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from othello_course.games.decoding import as_text
from othello_course.games.transcript import Transcript
from othello_lib.errors import OthelloError

_HEADER = struct.Struct("<B3xIHHBB2x")  # century, games, names, year, board size, kind
_GAME = struct.Struct("<HHHBx60s")  # tournament, Black, White, Black's score, moves
_PADDING = bytes([0, 92])  # after the last move. Edax writes the second.
_NO_SQUARE = 255
# A move is written as 10 × row + column.
_CODES = {10 * (square // 8) + square % 8 + 11: square for square in range(64)}
_SQUARES = bytes(_CODES.get(code, _NO_SQUARE) for code in range(256))


def is_wthor(content: bytes) -> bool:
    """Whether its length fits its count of games or, if it was cut short, a century comes first."""
    if len(content) < _HEADER.size:
        return False
    century, count, *_ = _HEADER.unpack_from(content)
    fits = count > 0 and len(content) == _HEADER.size + count * _GAME.size
    return fits or (century in (19, 20) and count < 2**24)


def transcripts(content: bytes, folder: Path | None) -> Iterator[Transcript]:
    """The games. `folder` is where WTHOR.JOU and WTHOR.TRN may be, which have the names."""
    _, promised, names, year, size, kind = _HEADER.unpack_from(content)
    if names and not promised:
        raise OthelloError("This WTHOR file holds only names. The games are in the .wtb files.")
    if size not in (0, 8) or kind == 1:
        raise OthelloError("This WTHOR file holds puzzles or games on another board than 8 by 8.")
    players, events = _names(folder, "wthor.jou", 20), _names(folder, "wthor.trn", 26)
    whole, spare = divmod(len(content) - _HEADER.size, _GAME.size)
    records = content[_HEADER.size : len(content) - spare]
    for event, black, white, score, codes in _GAME.iter_unpack(records):
        moves, bad, _ = codes.rstrip(_PADDING).translate(_SQUARES).partition(bytes([_NO_SQUARE]))
        names = {"black": players[black], "white": players[white], "event": events[event]}
        yield Transcript(
            moves,
            tags=names | {"date": str(year or "")},
            score=(score, 64 - score) if score <= 64 else None,
            bad_move=f"{codes[len(moves)]} is not WTHOR's number for any square." if bad else "",
        )
    if whole < promised:
        yield Transcript(fault=f"The file is cut short here. It should hold {promised:,} games.")


def _names(folder: Path | None, file_name: str, width: int) -> dict[int, str]:
    """The names by their numbers, and "" where there is none. The games are of use without."""
    names: dict = defaultdict(str)
    with suppress(OSError):
        for path in folder.iterdir() if folder else ():
            if path.name.lower() == file_name and path.is_file():
                with path.open("rb") as file:
                    table = file.read(_HEADER.size + width * 2**16)
                for number, at in enumerate(range(_HEADER.size, len(table), width)):
                    names[number] = as_text(table[at : at + width].partition(b"\0")[0])
    return names
