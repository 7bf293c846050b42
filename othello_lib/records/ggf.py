"""GGF, the format of the game servers: (;GM[Othello]PB[Ann]BO[8 ... *]B[f5//0.3]W[d6];)"""

import re
from collections.abc import Iterator

from othello_lib.game.bitboards import PASS
from othello_lib.records.transcript import CODES, MOST_MOVES, Transcript, cannot_read

BEGINNING = re.compile(r"\(\s*+;\s*+[A-Za-z]{1,3}\s*+\[")
_TOKEN = re.compile(
    r"""
      ([A-Za-z]{1,3}+)\s*+\[(
        (?: [^\](]++
          | \((?!;[Gg][Mm]\[)  # a record that was cut off must not swallow the next
          | \](?!\s*+(?:[A-Za-z]{1,3}+\s*+\[|;|\)|[0-9]*+\s*+\(;|\Z))  # a bracket in a name
        )*+
      )\]?
    | \(\s*+;
    | \)
    """,
    re.VERBOSE,
)
_CODES = CODES | {"pa": PASS, "--": PASS}
_CUT_OFF = "The record is cut off: it should end with ;)"


def transcripts(text: str) -> Iterator[Transcript]:
    tags: dict[str, str] = {}
    moves: list[tuple[str, str]] = []
    is_open = False
    for token in _TOKEN.finditer(text):
        name, value = token.groups()
        if name is None:
            if tags or moves:
                yield _transcript(tags, moves, is_whole=token[0] == ")")
            tags, moves, is_open = {}, [], token[0] != ")"
        elif (name := name.upper()) in ("B", "W"):
            if len(moves) <= MOST_MOVES:
                moves.append((name, value))
        elif is_open or name == "GM":  # between records, anything may be written
            tags[name], is_open = value, True
    if tags or moves:
        yield _transcript(tags, moves, is_whole=False)


def _transcript(tags: dict[str, str], moves: list[tuple[str, str]], is_whole: bool) -> Transcript:
    game = Transcript(score=_score(tags))
    game.black, game.white, game.event, game.date = (
        tags.get(name, "").replace("\\]", "]") for name in ("PB", "PW", "PC", "DT")
    )
    size = re.match(r"\D{0,3}([0-9]{1,3})", tags.get("BO", "").strip() or tags.get("TY", ""))
    if tags.get("GM", "othello").strip().lower() not in ("othello", "reversi", "2"):
        game.fault = f"It is a game of {tags['GM'][:20]!r}, not of Othello."
    elif size and size[1] != "8":
        game.fault = f"Its board has size {size[1]}, and only 8 by 8 can be read."
    elif "BO" in tags:
        game.set_start(tags["BO"].strip().removeprefix("8"))

    squares, cause = bytearray(), "" if is_whole else _CUT_OFF
    for _, value in moves:
        written = value.partition("/")[0]  # an evaluation and a time may follow
        square = _CODES.get(written.strip().lower())
        if square is None or "]" in value or "[" in value:
            cause = cause or cannot_read(value)
            break
        squares.append(square)
    movers = "".join([mover for mover, _ in moves[: len(squares)]])
    game.add_moves(bytes(squares), movers.encode(), cause)
    return game


def _score(tags: dict[str, str]) -> tuple[int, int] | None:
    """RE is Black's margin. After a resignation, or with a handicap, it is no count of discs."""
    margin = re.fullmatch(r"([+-]?[0-9]{1,2})(?:\.0*)?", tags.get("RE", "").strip())
    is_variant = re.search("[ak]", tags.get("TY", "").lower())
    if not margin or is_variant or int(margin[1]) % 2 or abs(int(margin[1])) > 64:
        return None
    return 32 + int(margin[1]) // 2, 32 - int(margin[1]) // 2
