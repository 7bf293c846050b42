"""GGF, the format of the game servers, and SGF: (;GM[Othello]PB[Ann]B[f5//0.3]W[d6];)"""

import re
from collections.abc import Iterator

from othello_course.games.transcript import CODES, MOST_MOVES, Tags, Transcript, cannot_read
from othello_lib.game.bitboards import PASS
from othello_lib.game.notation import PASSES, SQUARE
from othello_lib.game.position import Position

BEGINNING = re.compile(r"\(\s*+;\s*+[A-Za-z]{1,3}\s*+\[")
_TOKEN = re.compile(
    r"""
      ([A-Za-z]{1,3}+)\s*+\[(
        (?: [^\](]++
          | \((?!;[Gg][Mm]\[)  # a record that was cut off must not swallow the next
          | \](?!\s*+(?:[A-Za-z]{1,3}+\s*+\[|;|\)|[0-9]*+\s*+\(\s*+;|\Z))  # a bracket in a name
        )*+
      )\]?
    | \(\s*+;
    | \)
    """,
    re.VERBOSE,
)
_NEW_RECORD = re.compile(r"\s*+(?:GM|FF)\s*+\[", re.IGNORECASE)
_LOOSE_MOVES = re.compile(r"(?:[a-h][1-8][\s,.0-9]{0,9}+){3}", re.IGNORECASE)
_CODES = CODES | dict.fromkeys([*PASSES, ""], PASS)
_SET_UP = {"AE": "-", "AB": "X", "AW": "O"}  # SGF's tags, each with a list of squares
_NAMES = {"black": "PB", "white": "PW", "event": "PC", "date": "DT"}
_CUT_OFF = "The record is cut off: it should end with ;)"
_OUTSIDE = "These moves are outside any record. Put games of another format in another file."


def transcripts(text: str) -> Iterator[Transcript]:
    tags: Tags = {}
    moves: list[tuple[str, str]] = []
    is_open, end = False, 0
    for token, is_aside in _tokens(text):
        (name, value), skipped, end = token.groups(), text[end : token.start()], token.end()
        if is_aside:
            continue
        if skipped and is_open and SQUARE.search(skipped.lower()):
            moves.append(("B", skipped))  # a move that has lost its tag, to be reported
        elif skipped and not is_open and _LOOSE_MOVES.search(skipped):
            yield Transcript(fault=_OUTSIDE)
        if name is None:
            if tags or moves:
                yield _transcript(tags, moves, is_whole=token[0] == ")")
            tags, moves, is_open = {}, [], token[0] != ")"
        elif (name := name.upper()) in ("B", "W") or (moves and name in (*_SET_UP, "BO")):
            if len(moves) <= MOST_MOVES:
                moves.append((name, value))
        elif is_open or name == "GM":  # between records, anything may be written
            tags[name] = f"{tags[name]}][{value}" if name in tags and name in _SET_UP else value
            is_open = True
    if tags or moves:
        yield _transcript(tags, moves, is_whole=False)
    elif _LOOSE_MOVES.search(text, end):
        yield Transcript(fault=_OUTSIDE)


def _tokens(text: str) -> Iterator[tuple[re.Match, bool]]:
    """Each token, and whether to pass it over. Where SGF branches, the first way is the game."""
    depth, is_sgf, has_ended = 0, False, False
    for token in _TOKEN.finditer(text):
        if token[1] is not None:
            is_sgf = is_sgf or (token[2] == "2" and token[1].upper() == "GM")
            yield token, has_ended
        elif token[0] == ")":
            yield token, has_ended
            depth -= 1
            has_ended = depth > 0
        elif is_sgf and depth > 0 and not _NEW_RECORD.match(text, token.end()):
            depth += 1
            yield token, True
        else:
            depth, is_sgf, has_ended = 1, False, False
            yield token, False


def _transcript(tags: Tags, moves: list[tuple[str, str]], is_whole: bool) -> Transcript:
    tags["TY"] = tags.get("TY", "").lower()  # the type of game, such as "8" or "s8r20"
    squares, movers, cause = bytearray(), "", "" if is_whole else _CUT_OFF
    for mover, value in moves:
        written = value.partition("/")[0]  # an evaluation and a time may follow
        square = _CODES.get(written.strip().lower())
        if mover not in ("B", "W"):
            cause = cause or f"{mover} changes the board in the middle of the game."
            break
        if square is None or "]" in value or "[" in value:
            cause = cause or cannot_read(value)
            break
        squares.append(square)
        movers += mover
    game = Transcript(movers=movers[:MOST_MOVES].encode(), score=_score(tags))
    game.add_moves(bytes(squares), cause)

    board = tags.get("BO", "")
    size = re.match(r"\D{0,3}([0-9]{1,3})", board.strip() or tags.get("SZ") or tags["TY"])
    if not board and tags.keys() & {*_SET_UP, "PL"}:
        board = f"{_set_up(game, tags)} {tags.get('PL') or movers[:1] or 'B'}"
    named = {name: tags.get(tag, "").replace("\\]", "]") for name, tag in _NAMES.items()}
    rules = {"board": board, "size": size[1] if size else "", "variant": _game_named(tags)}
    return game.with_tags(named | rules)


def _game_named(tags: Tags) -> str:
    """The variant. In anti-Othello the fewest discs win, and komi gives one side some discs."""
    if re.search(r"anti|[0-9][bkrw]*+a", tags["TY"]):
        return "anti-Othello"
    if re.search("[1-9]", tags.get("KM", "")):
        return "Othello with komi"
    return "Othello" if tags.get("GM", "2").strip() == "2" else tags["GM"]  # SGF numbers its games


def _set_up(game: Transcript, tags: Tags) -> str:
    """The 64 squares after SGF's set-up. One that cannot be read is the game's fault."""
    cells = list(Position().to_text()[:64])
    for name, disc in _SET_UP.items():
        for square in re.findall(r"[^\[\]\s]+", tags.get(name, "").lower()):
            if SQUARE.fullmatch(square):
                cells[CODES[square]] = disc
            else:
                game.fault = game.fault or f"Cannot read {square[:20]!r} in {name} as a square."
    return "".join(cells)


def _score(tags: Tags) -> tuple[int, int] | None:
    """The discs by RE, which is Black's margin, or W+ and White's. None after a resignation."""
    found = re.fullmatch(r"([BW]?)([+-]?[0-9]{1,2})(?:\.0*)?", tags.get("RE", "").strip().upper())
    if not found or "k" in tags["TY"]:
        return None
    margin = -int(found[2]) if found[1] == "W" else int(found[2])
    return None if margin % 2 or abs(margin) > 64 else (32 + margin // 2, 32 - margin // 2)
