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
# A semicolon begins a comment, unless it stands in a row of moves such as f5;d6;c3.
_REMARK = re.compile(
    r"(?<=[1-8]);(?= ?[a-hA-H][1-8] *+(?:;|$))"
    r"|\{[^{}]*+\}|;.*|^[%#].*|^[-=_]{3,}$|\$[0-9]+|[!?]+",
    re.MULTILINE,
)
_ANY_REMARK = re.compile("[{;%#=_$!?]|---")
_UNCLOSED = "{(}"  # stands for a variation that never ends
_BOARDS = ("fen", "board", "position")
_WANTED = ("black", "white", "event", "date", "result", *_BOARDS)


def transcripts(text: str) -> Iterator[Transcript]:
    tags: dict[str, str] = {}
    end, last = 0, ""
    for tag in _TAG.finditer(text):
        moves, name = _main_line(text[end : tag.start()]), tag[1].lower()
        has_moves = bool(moves) if tags else SQUARE.search(moves.lower())  # not just a title
        is_doubled = name == last and name not in _BOARDS  # as Edax writes the date
        if has_moves or (name in tags and name in _WANTED and not is_doubled):
            yield _transcript(tags, moves)
            tags = {}
        tags.setdefault(name, tag[2])
        end, last = tag.end(), name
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
        game.set_start(board)
    game.check_rules(tags.get("variant", ""), tags.get("size") or tags.get("boardsize", ""))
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


def _unescaped(value: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", value) if "\\" in value else value
