"""One position, for people: moves have names, mistakes are explained, and passes are automatic."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import SQUARE_NAMES, bitboard
from othello_lib.game.notation import (
    PASSES,
    SIZES,
    check_size,
    parse_board,
    parse_moves,
    parse_square,
    square_names,
    tidy,
)
from othello_lib.game.rules import (
    DIRECTIONS,
    FIRST_BLACK,
    FIRST_WHITE,
    State,
    landing_squares,
    walls,
)

_OTHER = {"black": "white", "white": "black"}
_AT_THE_START = -1
_WALLS = {size: walls(size) for size in SIZES}
_SIZE_WITHIN = {bits: size for size, bits in _WALLS.items()}


@dataclass(frozen=True, order=True, repr=False)  # JAX sorts the keys of a dict
class Position:
    """A board and the side to move, which is None once the game is over.

    Make one with `from_moves` or `from_text`. A position never changes: `play` gives a new one.
    `Position(size=4)` is the start on a smaller board.
    """

    _black: int = _AT_THE_START
    _white: int = _AT_THE_START
    to_move: str | None = "black"
    size: int = 8

    def __post_init__(self) -> None:
        if not (isinstance(self._black, int) and isinstance(self._white, int)):
            raise OthelloError(
                "Make a position with Position.from_moves('f5 d6') or Position.from_text(board)."
            )
        if type(self.size) is not int or self.size not in SIZES:
            object.__setattr__(self, "size", check_size(self.size))
        if self._black == _AT_THE_START:
            to_the_middle = 9 * (8 - self.size) // 2
            object.__setattr__(self, "_black", FIRST_BLACK >> to_the_middle)
            object.__setattr__(self, "_white", FIRST_WHITE >> to_the_middle)

    @classmethod
    def from_moves(cls, moves: str | Sequence[str] = "", size: int = 8) -> "Position":
        """The position after these moves from the start, such as "f5 d6 c3"."""
        return replay(moves, cls(size=size))[1][-1]

    @classmethod
    def from_text(cls, text: str) -> "Position":
        """From 64 of X (Black), O (White) and - from a1 to h8, then X or O to move.

        16 or 36 squares make a smaller board. What `print(position)` shows will do too.
        """
        return with_mover(*parse_board(text))

    @cached_property
    def legal_moves(self) -> tuple[str, ...]:
        """The squares where the side to move may play, in alphabetical order."""
        return square_names(_moves(*self._sides()))

    @property
    def is_over(self) -> bool:
        return self.to_move is None

    @property
    def discs(self) -> tuple[int, int]:
        """How many discs Black and White have."""
        return self._black.bit_count(), self._white.bit_count()

    @property
    def empties(self) -> int:
        return self.size**2 - sum(self.discs)

    def disc_at(self, square: str) -> str | None:
        """The colour of the disc on a square, "black" or "white", or None if it is empty."""
        bit = 1 << parse_square(square)
        return "black" if self._black & bit else "white" if self._white & bit else None

    def play(self, move: str) -> "Position":
        """The position after this move. If the other side cannot reply, it passes."""
        if self.to_move is None:
            raise OthelloError(f"Cannot play {move!r}: the game is over.")
        if isinstance(move, str) and tidy(move).strip() in PASSES:
            raise self._illegal("pass", "only a side with no move passes, and that is automatic")
        square = parse_square(move)
        placed, (mine, theirs) = 1 << square, self._sides()
        if placed & (mine | theirs):
            cause = "is off the board" if placed & mine & theirs else "is taken"
            raise self._illegal(f"play {SQUARE_NAMES[square]}", f"the square {cause}")
        flipped = _flips(mine, theirs, placed)
        if not flipped:
            raise self._illegal(f"play {SQUARE_NAMES[square]}", "it would flip no disc")
        mine, theirs = mine | placed | flipped, theirs & ~flipped
        black, white = (mine, theirs) if self.to_move == "black" else (theirs, mine)
        return with_mover(black, white, _OTHER[self.to_move], self.size)

    def to_text(self) -> str:
        """The text that `from_text` reads."""
        cells = (
            "X" if self._black >> square & 1 else "O" if self._white >> square & 1 else "-"
            for square in range(64)
            if not _WALLS[self.size] >> square & 1
        )
        return "".join(cells) + (" O" if self.to_move == "white" else " X")

    def __deepcopy__(self, _: object) -> "Position":
        return self  # it never changes, and a table may have very many as its keys

    def __repr__(self) -> str:
        return f"Position.from_text({self.to_text()!r})"

    def __str__(self) -> str:
        text, size = self.to_text(), self.size
        rows = [f"{row + 1} {' '.join(text[size * row :][:size])}" for row in range(size)]
        turn = f"{self.to_move.title()} to move" if self.to_move else "Game over"
        black, white = self.discs
        footer = f"{turn}. Black (X) {black}, White (O) {white}."
        return "\n".join(["  " + " ".join("abcdefgh"[:size]), *rows, footer])

    def _sides(self) -> tuple[int, int]:
        """The mover's discs, then the other side's. Both have the walls of a smaller board."""
        black, white = self._black | _WALLS[self.size], self._white | _WALLS[self.size]
        return (white, black) if self.to_move == "white" else (black, white)

    def _illegal(self, action: str, cause: str) -> OthelloError:
        return OthelloError(
            f"{str(self.to_move).title()} cannot {action}: {cause}. "
            f"The legal moves are {', '.join(self.legal_moves)}."
        )


def replay(
    moves: str | Sequence[str], start: Position | None = None
) -> tuple[list[str], list[Position]]:
    """The moves without their passes, and every position of the game from `start` on."""
    played: list[str] = []
    positions = [Position() if start is None else check_position(start)]
    pass_expected = False
    for number, move in enumerate(parse_moves(moves), start=1):
        before = positions[-1]
        if move == "pass" and (pass_expected or before.is_over):
            pass_expected = False
            continue
        try:
            positions.append(before.play(move))
        except OthelloError as error:
            raise OthelloError(f"Move {number}: {error}") from None
        played.append(move)
        pass_expected = positions[-1].to_move == before.to_move
    return played, positions


def check_position(position: object) -> Position:
    """The argument, if it is a Position."""
    if not isinstance(position, Position):
        raise OthelloError(
            f"Expected a Position, such as Position.from_moves('f5 d6'), not {position!r:.80}."
        )
    return position


def state_of(mine: Any, theirs: Any, black_to_move: Any) -> State:
    """A State from Python's or NumPy's numbers."""
    return State(bitboard(mine), bitboard(theirs), jnp.array(black_to_move, bool))


def to_states(positions: Iterable[Position]) -> State:
    """Many positions as one State of arrays."""
    if isinstance(positions, str) or not isinstance(positions, Iterable):
        raise OthelloError(f"Expected a list of positions, not {positions!r:.80}.")
    table = [(*each._sides(), each.to_move != "white") for each in map(check_position, positions)]
    return state_of(*np.array(table, np.uint64).reshape(-1, 3).T)


def padded_states(positions: list[Position], size: int) -> State:
    """A batch filled up with empty boards, where the game is over, so that one size is compiled."""
    return to_states(positions + [Position(0, 0, None)] * (size - len(positions)))


def to_positions(states: Iterable[Any]) -> list[Position]:
    """The Position of each state, after a pass where one is forced."""
    columns, positions = [np.asarray(field).ravel().tolist() for field in states], []
    for mine, theirs, is_black in zip(*columns, strict=True):
        sides = (mine, theirs, "black") if is_black else (theirs, mine, "white")
        positions.append(with_mover(*sides, _SIZE_WITHIN[mine & theirs]))
    return positions


def with_mover(black: int, white: int, turn: str, size: int = 8) -> Position:
    """The position in which `turn` is to move if that side can, and otherwise the other side."""
    black, white = black & ~_WALLS[size], white & ~_WALLS[size]
    for side in (turn, _OTHER[turn]):
        position = Position(black, white, side, size)
        if _moves(*position._sides()):
            return position
    return Position(black, white, None, size)


# The rules once more, on Python ints. For a single board they are quicker than a call into JAX,
# and need no compiling. The tests hold the two versions to the same answers.

# A Python int has no top, so every step can be a shift up by `direction + 9` and then down by 9.
STEPS = [(direction + 9, landing_squares(direction)) for direction in DIRECTIONS]


def _moves(mine: int, theirs: int) -> int:
    moves, mine_alone = 0, mine & ~theirs  # without the walls
    for up, landing in STEPS:
        front = mine_alone << up >> 9 & landing & theirs
        while front:
            front = front << up >> 9 & landing
            moves |= front
            front &= theirs
    return moves & ~(mine | theirs)


def _flips(mine: int, theirs: int, placed: int) -> int:
    flipped = 0
    for up, landing in STEPS:
        run, front = 0, placed
        while (front := front << up >> 9 & landing) & theirs:
            run |= front
        if front & mine:
            flipped |= run
    return flipped
