"""A game as its file has it, before anyone has checked that its moves are legal."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from othello_course.games.games import printable
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, SQUARE_NAMES
from othello_lib.game.notation import HOW_TO_WRITE, parse_board, scan_moves
from othello_lib.game.position import Position

Tags = dict[str, str]

CODES = {name: square for square, name in enumerate(SQUARE_NAMES)} | {"pass": PASS}
USUAL_START = parse_board(Position().to_text())
_OUR_GAME = re.compile(
    r"(?:othello|reversi|flipello|standard|normal|classic|xot|from.?position|8.?[x×].?8|\W)*+"
)

# No real game comes near these. They keep a wrong file from costing more than its size.
MOST_MOVES, MOST_LETTERS = 200, 20_000

_parse_board = lru_cache(maxsize=64)(parse_board)  # a GGF file repeats its start in every game


@dataclass
class Transcript:
    moves: bytes = b""  # squares from 0 to 63, and PASS wherever one was written
    movers: bytes = b""  # B or W for each move, if the format says
    start: tuple = USUAL_START  # Black's discs, White's, the side to move and the size
    tags: Tags = field(default_factory=dict)  # see `with_tags`
    score: tuple[int, int] | None = None
    bad_move: str = ""  # why the move after `moves` could not be read
    fault: str = ""  # what is wrong with the record as a whole

    def with_tags(self, tags: Tags) -> "Transcript":
        """This game, with what its file says besides the moves.

        Every format's tags come under PGN's names: black, white, event, date, result, board,
        variant and size. Another game's moves may well be legal in ours, so its record is a fault.
        """
        self.tags = tags
        self.score = read_moves(tags.get("result", "")).score or self.score
        variant, size = tags.get("variant", ""), tags.get("size", "")
        if not _OUR_GAME.fullmatch(variant.lower()):
            self.fault = f"It is a game of {variant[:20]!r}, not of Othello."
        elif size.strip(" 8xX×?") or "88" in size:
            self.fault = f"Its board has size {printable(size, 20)}, and only 8 by 8 can be read."
        elif tags.get("board"):
            try:
                self.start = _parse_board(tags["board"][:MOST_LETTERS])
            except OthelloError as error:
                self.fault = self.fault or str(error)
        return self

    def add_moves(self, moves: bytes, then_bad: str = "") -> None:
        """Append moves, unless an earlier one could not be read."""
        if not self.bad_move:
            self.moves += moves
            self.bad_move = then_bad
        if len(self.moves) > MOST_MOVES:
            self.moves = self.moves[:MOST_MOVES]
            self.bad_move = "There are more moves than a game can have."


def read_moves(text: str) -> Transcript:
    """The transcript of a text such as "1. f5 d6 2. c3"."""
    text = text.strip()
    moves, score, unread = scan_moves(text[:MOST_LETTERS])
    cause = unread and cannot_read(unread)
    if len(text) > MOST_LETTERS:
        cause = cause or f"The moves run to more than {MOST_LETTERS:,} characters."
    game = Transcript(score=score)
    game.add_moves(bytes(map(CODES.__getitem__, moves)), cause)
    return game


def cannot_read(word: str) -> str:
    return f"Cannot read {word[:20]!r} as a move. {HOW_TO_WRITE}"
