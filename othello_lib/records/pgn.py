"""PGN: tags such as [Black "Ann"], and then the moves."""

import re
from collections.abc import Iterator

from othello_lib.game.notation import SQUARE
from othello_lib.records.transcript import MOST_LETTERS, Transcript, read_moves

BEGINNING = re.compile(r"""\[[ \t]*+([A-Za-z]\w*+)[^\S\n]*+["“”]""")
# People leave the quotes inside a name bare, so only "] ends a value, or else the end of the line.
_TAG = re.compile(
    BEGINNING.pattern
    + r"""((?:[^"“”\\\n]++|\\\\|\\"(?!\][ \t]*+$)|\\|["“”](?![ \t]*+(?:\]|$)))*+)["“”]?[ \t]*\]?""",
    re.MULTILINE,
)
_REMARK = re.compile(r"\{[^{}]*+\}|;.*|^[%#].*|^[-=_]{3,}$|\$[0-9]+|[!?]+", re.MULTILINE)
_ANY_REMARK = re.compile("[{;%#=_$!?]|---")
_UNCLOSED = "{(}"  # stands for a variation that never ends
_WANTED = ("black", "white", "event", "date", "result", "fen", "board", "position")


def transcripts(text: str) -> Iterator[Transcript]:
    tags: dict[str, str] = {}
    end = 0
    for tag in _TAG.finditer(text):
        moves, name = _main_line(text[end : tag.start()]), tag[1].lower()
        has_moves = bool(moves) if tags else SQUARE.search(moves.lower())  # not just a title
        if has_moves or (name in tags and name in _WANTED):
            yield _transcript(tags, moves)
            tags = {}
        tags[name], end = tag[2], tag.end()
    yield _transcript(tags, _main_line(text[end:]))


def _transcript(tags: dict[str, str], moves: str) -> Transcript:
    game = read_moves(moves.removesuffix(_UNCLOSED))
    if moves.endswith(_UNCLOSED):
        game.add_moves(b"", then_bad="A variation begins with ( and is never closed.")
    game.black, game.white, game.event, game.date = (
        _unescaped(tags.get(name, "")) for name in ("black", "white", "event", "date")
    )
    game.score = read_moves(tags.get("result", "")).score or game.score
    if board := tags.get("fen") or tags.get("board") or tags.get("position"):
        game.set_start(_spelt_out(board[:MOST_LETTERS]))
    return game


def _main_line(moves: str) -> str:
    """The moves without comments, and without the variations, which stand in round brackets."""
    if _ANY_REMARK.search(moves):
        moves = _REMARK.sub(" ", moves)
    if "(" not in moves or len(moves) > 50 * MOST_LETTERS:
        return moves.strip()
    kept, depth = [], 0
    for piece in re.split("([()])", moves):
        depth += piece == "("
        if not depth:
            kept.append(piece)
        depth -= piece == ")" and depth > 0
    if depth:
        kept.append(_UNCLOSED)
    return " ".join(kept).strip()


def _spelt_out(board: str) -> str:
    """FEN puts / between rows, writes a run of empty squares as a digit, and may add counters."""
    if "/" not in board:
        return board
    board = " ".join(board.split()[:2]).replace("/", "")
    return re.sub("[1-8]", lambda digit: "-" * int(digit[0]), board)


def _unescaped(value: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", value) if "\\" in value else value
