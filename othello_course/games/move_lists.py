"""Plain text: a game a line, a game over many lines, or positions.

Nothing marks where one game ends and the next begins, but the moves show it. A game opens in one
of a few ways, and never plays a square twice.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

from othello_course.games import obf
from othello_course.games.transcript import USUAL_START, Transcript, read_moves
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
_RESULT = re.compile(
    r"(?P<black>.{0,80}?)\(B\)\s*+(?P<result>[0-9]++:[0-9]++)\s*+\(W\)(?P<white>.*)"
)
_NUMBER, _NUMBERED = re.compile(r"[0-9]{1,9}"), re.compile(r"^[0-9]{1,9}(?=[ \t,;])")
_WORD, _LIKE_A_MOVE = re.compile(r"[^\W\d]{3}"), re.compile(r"[a-h][1-8]|\b[a-z][0-9]", re.I)
_SAMPLE = 60  # lines, from which a file's layout is judged


@dataclass
class _Text(Transcript):
    """A line of the file, or the lines of a game to which more may yet be added."""

    squares: bytes = b""  # its moves, without passes, and with any that follow a bad one
    number: int = 0  # the number that it begins with
    is_board: bool = False
    is_words: bool = False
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
    return line is not None and not (line.bad_move or line.fault)


def _has_a_game_a_line(sample: list[_Text]) -> bool:
    """Whether most lines open as a game does, and they are not one legal game together."""
    opening = sum(len(line.squares) > (2 if line.number else 1) and _opens(line) for line in sample)
    as_one_game = b"".join(line.squares for line in sample)
    return opening > len(sample) / 2 and not _reached(USUAL_START, as_one_game)


def _is_one_diagram(text: str) -> bool:
    """Whether it is a position in eight rows, as `Position.from_text` reads it."""
    rows = text.strip().split("\n") if len(text) < 1000 else []
    return len(rows) >= 8 and not obf.is_board(rows[0]) and obf.is_board(text.strip())


def _lines(text: str) -> Iterator[tuple[_Text, bool]]:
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


def _read(text: str) -> _Text | None:
    if label := _LABEL.match(text):
        text = text[label.end() :]
    if "(B)" in text and (result := _RESULT.match(text)) and not _COMMENT.match(text):
        return _Text(tags=result.groupdict(), score=read_moves(result["result"]).score)
    text = _COMMENT.split(text, 1)[0].strip()
    if not text or _RULER.fullmatch(text):
        return None
    is_board, number = obf.is_board(text), _NUMBER.match(text)
    # Alone, a line cannot tell its number from a slip, as a whole text could. So take it off.
    written = obf.transcript(text) if is_board else read_moves(_NUMBERED.sub("", text))
    if number and not (is_board or written.moves):
        written = read_moves(text)
    if not (is_board or written.moves or written.bad_move or written.score):
        return None
    return _Text(
        **vars(written),
        squares=written.moves.replace(bytes([PASS]), b""),
        number=int(number[0]) if number else 0,
        is_board=is_board,
        is_words=bool(written.bad_move and _WORD.search(text) and not _LIKE_A_MOVE.search(text)),
    )


_read_short = lru_cache(maxsize=8192)(_read)  # with a move a line, the same few lines keep coming


def _gather(lines: Iterable[tuple[_Text, bool]], a_game_a_line: bool) -> Iterator[Transcript]:
    game = None
    for line, after_gap in lines:
        if game is None or _begins_a_game(line, game, after_gap, a_game_a_line):
            if game:
                yield game
            game = replace(line)
            if line.score and not (line.moves or line.is_board):
                game.fault = "It has a score, but no moves before that."
        else:
            game.add_moves(line.moves, line.bad_move)
            game.score, game.tags = line.score, line.tags
            game.squares = (game.squares + line.squares)[:64]
            game.lines, game.is_spaced = game.lines + 1, after_gap
    if game:
        yield game


def _begins_a_game(line: _Text, game: _Text, after_gap: bool, a_game_a_line: bool) -> bool:
    new, old = line.squares, game.squares
    if line.is_board or game.score or game.tags.get("black"):
        return True
    if not new and not line.bad_move:  # a pass or a score
        return False
    if not old and game.lines == 1:  # a position, or something that could not be read
        return bool(game.fault) or not _goes_on(game, new[:3])
    if a_game_a_line:  # even there, a long game may run over
        return _opens(line) or not _goes_on(game, new[:3])
    is_apart = after_gap and not game.is_spaced
    if not new:  # words: part of this game, unless that looks complete
        return len(old) > 2 if game.lines == 1 else is_apart
    if _opens(line):
        return _opening_is_a_new_game(line, game, is_apart)
    # No game opens like this. It is the rest of the last one, or has a slip in its first moves.
    repeats = _repeats(line, game)
    starts_alike = _follows_one_line(line, game) and new[0] == old[0]
    return (repeats > 0 and (is_apart or starts_alike)) or (repeats > 1 and len(new) > 2)


def _opening_is_a_new_game(line: _Text, game: _Text, is_apart: bool) -> bool:
    """Whether a line such as "e6 f4" opens a game, and does not come in the middle of one."""
    is_long, follows_one_line = len(line.squares) > 2, _follows_one_line(line, game)
    if not is_long and line.number > 1:  # as in "4. e6 f4"
        return follows_one_line and _repeats(line, game) > 0
    counts_afresh = line.number == 1 and len(game.squares) > 1
    if is_long or is_apart or follows_one_line or counts_afresh:
        return _repeats(line, game) > 0 or not _goes_on(game, line.squares[:6])
    final = _reached(game.start, game.squares)
    return len(game.squares) >= 60 or bool(final and final.is_over)


def _follows_one_line(line: _Text, game: _Text) -> bool:
    """Whether the game so far may be whole on one line, and not the first of a move a line."""
    return game.lines == 1 and len(game.squares) + len(line.squares) > 2


def _repeats(line: _Text, game: _Text) -> int:
    return sum(square in game.squares for square in line.squares[:6])


def _opens(line: _Text) -> bool:
    """Whether a game can begin with the line's first three moves."""
    return bool(_reached(USUAL_START, line.squares[:3]))


def _goes_on(game: _Text, squares: bytes) -> bool:
    return bool(squares and not game.bad_move and _reached(game.start, game.squares + squares))


@lru_cache(maxsize=1024)  # the same few openings keep coming
def _reached(start: tuple, squares: bytes) -> Position | None:
    """The position after playing on these squares, or None if that is illegal."""
    position = with_mover(*start)
    try:
        for square in squares:
            position = position.play(SQUARE_NAMES[square])
    except OthelloError:
        return None
    return position
