"""Moves and boards as people write them."""

import math
import re
import unicodedata
from numbers import Real
from typing import NamedTuple

from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import SQUARE_NAMES

SIZES = (4, 6, 8)
HOW_TO_WRITE = "Write a column a-h and then a row 1-8, such as 'd3'."
SQUARE = re.compile("[a-h][1-8]")
PASSES = ("pass", "pa", "ps", "--")
_SQUARE_NUMBERS = {name: number for number, name in enumerate(SQUARE_NAMES)}
_PASS = "|".join(PASSES) + "(?!>)"  # --> is an arrow
_GAP = r"""[\s,;.:/|()\[\]'"‘’“”>→-]"""
_HALF = r"(?:1[/⁄]2|0?[.,]5)"
_MOVE_FOLLOWS = rf"(?={_GAP}*(?:[a-h][1-8]|{_PASS}))"
_TOKEN = re.compile(
    rf"""
      # Plain squares and move numbers are taken a whole run at a time, which is much quicker.
      (?P<run>(?:[a-h][1-8](?![0-9])[\s,]*|[0-9]+\.(?!5\s*-)\s*)++)
      # "a10" is a slip, but "d62. c3" is d6 and then move number 2
    | (?P<square>[a-h][1-8])(?P<glued>[1-9][0-9]?)\s*[.):]{_MOVE_FOLLOWS}
    | (?P<pass>{_PASS})
    | (?:(?P<black>[0-9][0-9]?)\s*[-:]\s*(?P<white>[0-9][0-9]?)|{_HALF}\s*-\s*{_HALF}|\*){_GAP}*$
    | [0-9]+\s*[.):]  # a move number
    | (?P<bare>[0-9][0-9]?)(?![a-z]){_MOVE_FOLLOWS}  # a move number without its dot
    | {_GAP}
    """,
    re.VERBOSE,
)
_DISCS = str.maketrans("x*bow._", "XXXOO--")
# The last three are what a Japanese keyboard gives for the keys - , and .
_LOOK_ALIKES = str.maketrans({"–": "-", "−": "-", "—": "--", "ー": "-", "、": ",", "。": "."})
# A game server writes BO[8 … ], and Python shows Position.from_text('…').
BEFORE_BOARD = r"""(?:(?:bo)?\[\s*+[0-9]*+|8\s|(?:ol\.)?position\.from_text\()?+[\s'"]*+"""
FEN = r"(?:[1-8pxobw*.-]{1,8}+/){7}[1-8pxobw*.-]{1,8}+"
_PRINTED = re.compile(
    r"""
    (?:a(?:[^\S\n]*+[b-h]){3,7}+\s*+)?
    (?P<rows>(?:(?<![0-9])[1-8](?:[^\S\n]*+[-xo]){4,8}+\s++){4,8}+)
    (?:(?P<side>black|white)\sto\smove|game\sover)\.?
    (?:\s*+black\s\(x\)\s[0-9]++,\swhite\s\(o\)\s[0-9]++\.?)?
    """,
    re.VERBOSE | re.IGNORECASE,
)


def normalised(text: str) -> str:
    """The text without the full-width, invisible and look-alike characters of other keyboards."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    return "".join(letter for letter in text if unicodedata.category(letter) != "Cf")


def tidy(text: str) -> str:
    """The normalised text in lower case."""
    return normalised(text).lower()


def parse_square(move: object) -> int:
    """The number of a square such as "d3" or " D3 "."""
    name = tidy(move).strip() if isinstance(move, str) else ""
    if name not in _SQUARE_NUMBERS:
        raise OthelloError(f"{move!r} is not a square. {HOW_TO_WRITE}")
    return _SQUARE_NUMBERS[name]


def parse_moves(moves: object) -> list[str]:
    """Square names and "pass", from a text such as "1. F5 d6 2. c3" or from a list of moves."""
    if isinstance(moves, list | tuple) and all(isinstance(move, str) for move in moves):
        moves = " ".join(moves)
    if not isinstance(moves, str):
        raise OthelloError(f"Moves must be text such as 'f5 d6 c3', not {moves!r}.")
    found, _, unread = scan_moves(moves)
    if unread:
        raise OthelloError(f"Cannot read {unread!r} as move {len(found) + 1}. {HOW_TO_WRITE}")
    return found


class Scan(NamedTuple):
    moves: list[str]
    score: tuple[int, int] | None  # Black's discs and White's, if the text ends with them
    unread: str  # the word at which reading stopped, or "" if it reached the end


def scan_moves(text: str) -> Scan:
    """The moves of a text, as far as it can be read."""
    text, at, score = tidy(text), 0, None
    found: list[str] = []
    while at < len(text):
        token = _TOKEN.match(text, at)
        if token and token["run"]:
            found += SQUARE.findall(token["run"])
        elif token is None or (token.lastgroup and not _numbers_fit(token, len(found))):
            return Scan(found, None, text[at : at + 20].split()[0])
        elif token["square"] or token["pass"]:
            found.append(token["square"] or "pass")
        elif token["black"] and int(token["black"]) + int(token["white"]) > 4:  # 1-1 is a draw
            score = int(token["black"]), int(token["white"])
        at = token.end()
    return Scan(found, score, "")


def _numbers_fit(token: re.Match, moves_so_far: int) -> bool:
    """Whether its numbers can be a move number or a result. Any other may be a mistyped move."""
    glued, bare, black, white = (
        int(n or 0) for n in token.group("glued", "bare", "black", "white")
    )
    return glued <= moves_so_far + 2 and bare <= moves_so_far + 1 and black + white <= 64


def check_size(size: object) -> int:
    """The size of a board, as a plain int."""
    if isinstance(size, bool) or not isinstance(size, Real) or size not in SIZES:
        raise OthelloError(f"size must be 4, 6 or 8, not {size!r:.80}.")
    return SIZES[SIZES.index(size)]


def parse_board(text: object) -> tuple[int, int, str, int]:
    """Black's discs, White's, the side to move and the size, from X O - and then X or O."""
    if not isinstance(text, str):
        raise OthelloError(f"A board must be text: 64 of X, O and -, then X or O. Got {text!r}.")
    board = _without_fen(boards_on_one_line(normalised(text))).lower().split(";")[0].strip()
    letters = "".join(re.sub(f"^{BEFORE_BOARD}", "", board).split()).rstrip("])'\",")
    letters = re.sub("white$", "o", re.sub("black$", "x", letters))
    if other := re.search("[^x*bow._-]", letters):
        raise OthelloError(f"A board is written with X, O and -, but this one has {other[0]!r}.")
    cells = letters.translate(_DISCS)
    size = math.isqrt(len(cells))
    if size not in SIZES or len(cells) != size**2 + 1 or cells[-1] == "-":
        raise OthelloError(
            "A board is 64 squares from a1 to h8 and then the side to move, X or O. "
            "A smaller one has 16 or 36. "
            f"This one has {len(cells)} symbols in all, the last being {letters[-1:].upper()!r}."
        )
    bits = [1 << 8 * row + column for row in range(size) for column in range(size)]
    black, white = (
        sum(bit for bit, cell in zip(bits, cells, strict=False) if cell == disc) for disc in "XO"
    )
    return black, white, "black" if cells[-1] == "X" else "white", size


def boards_on_one_line(text: str) -> str:
    """The text with each printed Position as its squares and the side to move."""

    def as_line(printed: re.Match) -> str:
        return re.sub(r"[0-9\s]", "", printed["rows"]) + f" {printed['side'] or 'black'}"

    # Looking for the last line first saves a slow search through every long file.
    return _PRINTED.sub(as_line, text) if re.search("(?i)to.move|game.over", text) else text


def _without_fen(text: str) -> str:
    """The text with FEN spelt out: that has / between rows, and a digit for empty squares."""
    if not (fen := re.match(rf"\s*+({FEN})\s*+(\S*)", text, re.IGNORECASE)):
        return text
    rows = fen[1].split("/")
    if "p" in fen[1].lower():  # Edax follows chess: row 8 comes first, and Black's pawns are p
        rows = [row.replace("p", "X").replace("P", "O") for row in reversed(rows)]
    return re.sub("[1-8]", lambda digit: "-" * int(digit[0]), "".join(rows)) + fen[2]


def square_names(bits: int) -> tuple[str, ...]:
    """The squares of a bitboard, in alphabetical order."""
    bits, names = int(bits), []
    while bits:
        names.append(SQUARE_NAMES[(bits & -bits).bit_length() - 1])
        bits &= bits - 1
    return tuple(sorted(names))
