"""PGN: tags such as [Black "Ann"], and then the moves."""

import os
import re
import textwrap
from collections.abc import Iterable, Iterator

from othello_course.games.games import Game, dashed
from othello_course.games.transcript import MOST_LETTERS, Tags, Transcript, read_moves
from othello_lib.errors import OthelloError
from othello_lib.files import as_path, write_whole
from othello_lib.game.notation import SQUARE
from othello_lib.game.position import Position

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
_ESCAPED = re.compile(r'\\(["\\])')
_ANY_REMARK = re.compile("[{;%#=_$!?]|---")
_UNCLOSED = "{(}"  # stands for a variation that never ends
_BOARDS = ("fen", "board", "position")
_WANTED = ("black", "white", "event", "date", "result", *_BOARDS)


def save_pgn(games: Game | Iterable[Game], path: str | os.PathLike) -> None:
    """Write games that a match kept, or that `ol.read_games` gave, to one file in UTF-8."""
    given = list(games) if isinstance(games, Iterable) else [games]
    if not all(isinstance(game, Game) for game in given):
        raise OthelloError(
            f"Expected games, such as ol.match(a, b, keep_games=True).played, not {games!r:.80}."
        )
    write_whole(as_path(path), "\n".join(map(_written, given)).encode(errors="replace"))


def _written(game: Game) -> str:
    score = game.score or (game.final.discs if game.final.is_over else None)
    result = dashed(score) if score else "*"
    tags = {name.title(): getattr(game, name) for name in ("event", "date", "black", "white")}
    tags["Result"] = result
    if game.start != Position():
        tags["Board"] = game.start.to_text()
    heading = "".join(f'[{tag} "{_escaped(text) or "?"}"]\n' for tag, text in tags.items())
    pairs = (" ".join(game.moves[n : n + 2]).upper() for n in range(0, len(game.moves), 2))
    moves = "".join(f"{number}. {pair} " for number, pair in enumerate(pairs, start=1))
    return f"{heading}{textwrap.fill(moves + result, 79)}\n"


def _escaped(text: str) -> str:
    """The text as a tag's value: on one line, with its quotes escaped."""
    return re.sub(r'([\\"])', r"\\\1", re.sub("[“”]", '"', " ".join(text.split())))


def transcripts(text: str) -> Iterator[Transcript]:
    tags: Tags = {}
    end, last = 0, ""
    for tag in _TAG.finditer(text):
        moves, name = _main_line(text[end : tag.start()]), tag[1].lower()
        has_moves = bool(moves) if tags else SQUARE.search(moves.lower())  # not just a title
        is_doubled = name == last and name not in _BOARDS  # as Edax writes the date
        if has_moves or (name in tags and name in _WANTED and not is_doubled):
            yield _transcript(tags, moves)
            tags = {}
        tags.setdefault(name, _ESCAPED.sub(r"\1", tag[2]) if "\\" in tag[2] else tag[2])
        end, last = tag.end(), name
    yield _transcript(tags, _main_line(text[end:]))


def _transcript(tags: Tags, moves: str) -> Transcript:
    game = read_moves(moves.removesuffix(_UNCLOSED))
    if moves.endswith(_UNCLOSED):
        game.add_moves(b"", "A variation begins with ( and is never closed.")
    board = next(filter(None, map(tags.get, _BOARDS)), "")
    size = tags.get("size") or tags.get("boardsize", "")
    return game.with_tags(tags | {"board": board, "size": size})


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
