"""What reading a file gives: its good games, and what is wrong with the others."""

from collections.abc import Sequence
from dataclasses import dataclass

from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import Position


@dataclass(frozen=True, slots=True, repr=False)
class Game:
    """A legal game, finished or not. What its file does not say is "", or None for the score."""

    number: int  # its place in the file, counting from 1, bad games included
    start: Position
    _squares: bytes  # a sixth of the memory that their names would take
    final: Position
    black: str
    white: str
    event: str
    date: str
    score: tuple[int, int] | None  # Black's and White's, as recorded

    @property
    def moves(self) -> tuple[str, ...]:
        """The moves from `start` to `final`, without passes."""
        return tuple(SQUARE_NAMES[square] for square in self._squares)

    def __repr__(self) -> str:
        return f"<game {self.number}: {headline(self)}>"


@dataclass(frozen=True, slots=True)
class Problem:
    """Why a game cannot be used. Passes do not count towards `move`."""

    number: int
    move: int | None  # None if the fault is not in a move
    cause: str

    def __str__(self) -> str:
        move = "" if self.move is None else f", move {self.move}"
        return f"Game {self.number}{move}: {self.cause}"


class Games(tuple[Game, ...]):
    """The good games of a file, in its order. The bad ones are in `problems`."""

    problems: tuple[Problem, ...] = ()

    def numbered(self, number: int) -> Game:
        """The game with this number in the file. For a bad one, the error says what is wrong."""
        found: dict = {each.number: each for each in self + self.problems}
        number = whole_number("The number of the game", number, 1, max(found))
        game = found.get(number, f"Game {number} is not among these games.")
        if not isinstance(game, Game):
            raise OthelloError(str(game))
        return game

    def __repr__(self) -> str:
        good = counted(len(self), "game")
        if not self.problems:
            return f"<{good}>"
        return f"<{good}, and {len(self.problems):,} left out:\n{listed(self.problems)}>"


def listed(problems: Sequence[Problem], most: int = 5) -> str:
    """The first few problems, one a line."""
    rest = [f"... and {len(problems) - most:,} more."] if len(problems) > most else []
    return "\n".join([*map(str, problems[:most]), *rest])


def headline(game: Game) -> str:
    """Who played and how it ended, on one line that is safe to print."""
    parts = [printable(game.event), "" if game.date in game.event else printable(game.date)]
    if game.black or game.white:
        parts.insert(0, f"{printable(game.black) or '?'} against {printable(game.white) or '?'}")
    if game.final.is_over:
        parts.append(dashed(game.final.discs))
    elif game._squares:
        parts.append(f"unfinished after {counted(len(game._squares), 'move')}")
    else:
        parts.append(f"a position with {counted(game.final.empties, 'empty square')}")
    if game.score and game.score != game.final.discs:
        parts.append(f"recorded as {dashed(game.score)}")
    return ", ".join(filter(None, parts))


def printable(name: str, longest: int = 60) -> str:
    """A name without the control characters that could take over a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in name[:longest])
    return shown.strip() + ("..." if len(name) > longest else "")


def dashed(score: tuple[int, int]) -> str:
    """A score as it is written, such as "44-20"."""
    return f"{score[0]}-{score[1]}"


def counted(number: int, thing: str) -> str:
    """The number and the noun, such as "1 game" or "2,010 games"."""
    return f"{number:,} {thing}{'' if number == 1 else 's'}"
