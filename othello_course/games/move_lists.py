"""Plain text: a game a line, a game over many lines, or positions.

Nothing marks where one game ends and the next begins, but the moves show it. A game opens in one
of a few ways, and never plays a square twice.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import islice

from othello_course.games import obf
from othello_course.games.transcript import Transcript, read_moves
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, SQUARE_NAMES
from othello_lib.game.notation import boards_on_one_line, normalised
from othello_lib.game.position import Position, with_mover

_LINE = re.compile(r"(\s*+)(.*)")
_RULER = re.compile(r"[-=_*~]{3,}")
_COMMENT = re.compile(r"^(?:%|//)|#")
_LABEL = re.compile(
    r"(?:game\s*+#?[0-9]*+|moves|move (?:sequence|list)|transcript)\s*+[:.]|game\s*+#[0-9]++",
    re.IGNORECASE,
)
# The line with which the Reversatile app ends a game that it shares.
_RESULT = re.compile(r"(.{0,80}?)\(B\)\s*+([0-9]++:[0-9]++)\s*+\(W\)(.*)")
_NUMBER = re.compile(r"[0-9]{1,9}")
_WORD, _LIKE_A_MOVE = re.compile(r"[^\W\d]{3}"), re.compile(r"[a-h][1-8]|\b[a-z][0-9]", re.I)
_SAMPLE = 60  # lines, from which a file's layout is judged


@dataclass(frozen=True, slots=True)
class _Line:
    written: Transcript
    squares: bytes  # its moves, without passes
    number: int | None  # the number that it begins with
    is_board: bool
    is_words: bool


@dataclass(slots=True)
class _Draft:
    """A game to which more lines may yet be added."""

    written: Transcript
    squares: bytes
    lines: int = 1
    is_spaced: bool = False  # it has blank lines inside, so the next one means nothing


def transcripts(text: str) -> Iterator[Transcript]:
    # A line with "(B)" holds the players' names, which stay as they were written.
    lines = (line if "(B)" in line else normalised(line) for line in text.split("\n"))
    text = boards_on_one_line("\n".join(lines))
    if _is_one_diagram(text):
        return iter([obf.transcript(text)])
    sample = [line for line, _ in islice(_lines(text), _SAMPLE)]
    return _gather(_lines(text), _has_a_game_a_line(sample))


def can_read(text: str) -> bool:
    """Whether this one line is moves or a board, and nothing that would spoil them."""
    line = _read(normalised(text))
    return line is not None and not (line.written.bad_move or line.written.fault)


def _has_a_game_a_line(sample: list[_Line]) -> bool:
    """Most lines open as a game does, and they are not one legal game together."""
    opening = sum(
        len(line.squares) > (2 if line.number else 1) and line.squares[:3] in _openings()
        for line in sample
    )
    as_one_game = _Draft(Transcript(), b"".join(line.squares for line in sample))
    return opening > len(sample) / 2 and _reached(as_one_game, b"") is None


def _is_one_diagram(text: str) -> bool:
    """A position in eight rows, as `Position.from_text` reads it."""
    rows = text.strip().split("\n") if len(text) < 1000 else []
    return len(rows) >= 8 and not obf.is_board(rows[0]) and obf.is_board(text.strip())


def _lines(text: str) -> Iterator[tuple[_Line, bool]]:
    """Each line that matters, and whether a blank line, a comment or a heading came before it."""
    after_gap = True
    for found in _LINE.finditer(text):
        after_gap = after_gap or found[1].count("\n") > 1
        line = _read_short(found[2]) if len(found[2]) < 20 else _read(found[2])
        if line is None or (after_gap and line.is_words):
            after_gap = True
        else:
            yield line, after_gap
            after_gap = False


def _read(text: str) -> _Line | None:
    if label := _LABEL.match(text):
        text = text[label.end() :]
    if "(B)" in text and (result := _RESULT.match(text)) and not _COMMENT.match(text):
        named = Transcript(black=result[1], white=result[3], score=read_moves(result[2]).score)
        return _Line(named, b"", None, False, False)
    if comment := _COMMENT.search(text):
        text = text[: comment.start()]
    text = text.strip()
    if not text or _RULER.fullmatch(text):
        return None
    is_board, number = obf.is_board(text), _NUMBER.match(text)
    # Alone, a line cannot tell its number from a slip, as a whole text could. So take it off.
    is_numbered = number and text[number.end() :][:1] in (" ", "\t", ",", ";")
    moves = text[number.end() :] if number and is_numbered else text
    written = obf.transcript(text) if is_board else read_moves(moves)
    if is_numbered and not written.moves:
        written = read_moves(text)
    if not (is_board or written.moves or written.bad_move or written.score):
        return None
    squares = written.moves.replace(bytes([PASS]), b"")
    is_words = bool(written.bad_move and _WORD.search(text) and not _LIKE_A_MOVE.search(text))
    return _Line(written, squares, int(number[0]) if number else None, is_board, is_words)


_read_short = lru_cache(maxsize=8192)(_read)  # with a move a line, the same few lines keep coming


def _gather(lines: Iterable[tuple[_Line, bool]], a_game_a_line: bool) -> Iterator[Transcript]:
    game = None
    for line, after_gap in lines:
        if game is None or _begins_a_game(line, game, after_gap, a_game_a_line):
            if game:
                yield game.written
            game = _Draft(replace(line.written), line.squares)
            if line.written.score and not (line.written.moves or line.is_board):
                game.written.fault = "It has a score, but no moves before that."
        else:
            game.written.add_moves(line.written.moves, then_bad=line.written.bad_move)
            game.written.score = line.written.score
            game.written.black, game.written.white = line.written.black, line.written.white
            game.squares = (game.squares + line.squares)[:64]
            game.lines, game.is_spaced = game.lines + 1, after_gap
    if game:
        yield game.written


def _begins_a_game(line: _Line, game: _Draft, after_gap: bool, a_game_a_line: bool) -> bool:
    new, old = line.squares, game.squares
    if line.is_board or game.written.score or game.written.black:
        return True
    if not new and not line.written.bad_move:  # a pass or a score
        return False
    if not old and game.lines == 1:  # a position, or something that could not be read
        return bool(game.written.fault) or not _goes_on(game, new[:3])
    if a_game_a_line:  # even there, a long game may run over
        return new[:3] in _openings() or not _goes_on(game, new[:3])
    is_apart = after_gap and not game.is_spaced
    if not new:  # words: part of this game, unless that looks complete
        return len(old) > 2 if game.lines == 1 else is_apart
    if new[:3] in _openings():
        return _opening_is_a_new_game(line, game, is_apart)
    # No game opens like this. It is the rest of the last one, or has a slip in its first moves.
    repeats = _repeats(line, game)
    starts_alike = _follows_one_line(line, game) and new[0] == old[0]
    return (repeats > 0 and (is_apart or starts_alike)) or (repeats > 1 and len(new) > 2)


def _opening_is_a_new_game(line: _Line, game: _Draft, is_apart: bool) -> bool:
    """Moves such as d3 or e6 f4 can open a game, but can also come in the middle of one."""
    is_long, follows_one_line = len(line.squares) > 2, _follows_one_line(line, game)
    if not is_long and (line.number or 0) > 1:  # as in "4. e6 f4"
        return follows_one_line and _repeats(line, game) > 0
    counts_afresh = line.number == 1 and len(game.squares) > 1
    if is_long or is_apart or follows_one_line or counts_afresh:
        return _repeats(line, game) > 0 or not _goes_on(game, line.squares[:6])
    return _is_over(game)


def _follows_one_line(line: _Line, game: _Draft) -> bool:
    """The game so far may be a whole game on one line, and not just the first of a move a line."""
    return game.lines == 1 and len(game.squares) + len(line.squares) > 2


def _repeats(line: _Line, game: _Draft) -> int:
    return sum(square in game.squares for square in line.squares[:6])


def _goes_on(game: _Draft, squares: bytes) -> bool:
    return bool(squares) and not game.written.bad_move and _reached(game, squares) is not None


def _is_over(game: _Draft) -> bool:
    if len(game.squares) >= 60:
        return True
    final = _reached(game, b"")
    return final is not None and final.is_over


def _reached(game: _Draft, more: bytes) -> Position | None:
    """The position after the game so far and then these squares, or None if that is illegal."""
    position = with_mover(*game.written.start)
    try:
        for square in game.squares + more:
            position = position.play(SQUARE_NAMES[square])
    except OthelloError:
        return None
    return position


@cache
def _openings() -> set[bytes]:
    """Every legal way to play the first one, two or three moves."""
    found, reached = set(), {b"": Position()}
    for _ in range(3):
        reached = {
            squares + bytes([SQUARE_NAMES.index(move)]): position.play(move)
            for squares, position in reached.items()
            for move in position.legal_moves
        }
        found |= set(reached)
    return found
