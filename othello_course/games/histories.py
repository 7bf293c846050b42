"""Find moves that lead from the start of the game to a position.

A player is shown only the position, but an outside engine wants to be told the moves.
"""

from collections import defaultdict
from functools import lru_cache

from othello_lib.errors import OthelloError
from othello_lib.game.position import STEPS, Position

History = tuple[tuple[str, str], ...]  # (colour, square) for each move; no passes

REMEMBERED = 1024  # positions with each number of discs: more than a match has parallel games
PATIENCE = 20_000  # positions to try in one search, which is a few seconds' work


class Histories:
    """Remembers how recent positions came about, because the next is usually a move away."""

    def __init__(self, size: int = 8) -> None:
        self._by_discs: dict[int, dict] = defaultdict(dict)  # from position to history
        self.remember(Position(size=size), ())

    def remember(self, position: Position, history: History) -> None:
        known = self._by_discs[sum(position.discs)]
        known.pop(position, None)  # a dict keeps its order, so the oldest is always first
        known[position] = history
        if len(known) > REMEMBERED:
            del known[next(iter(known))]

    def find(self, goal: Position, patience: int = PATIENCE) -> History:
        """Moves that lead to `goal`, though perhaps not in the order in which they were played."""
        tried: set[Position] = set()
        empty = ~_occupied(goal)
        for discs in range(sum(goal.discs), 3, -1):  # the nearest known positions first
            for position, history in reversed(self._by_discs[discs].items()):
                if _occupied(position) & empty:  # a disc never leaves the board
                    continue
                if (rest := _way(position, goal, tried, patience)) is not None:
                    self.remember(goal, history + rest)
                    return history + rest
        if len(tried) < patience:
            raise OthelloError("it must be told the moves, and no game leads to this position.")
        raise OthelloError(
            "it must be told the moves, and none were found that lead to this position. "
            "Let it join the game at an earlier move."
        )


def _way(position: Position, goal: Position, tried: set[Position], patience: int) -> History | None:
    """Moves from `position` to `goal`, by a depth-first search over the squares filled there."""
    if position == goal:
        return ()
    if position in tried or len(tried) >= patience:
        return None
    tried.add(position)
    to_fill = _occupied(goal) & ~_occupied(position)
    if _wrong_colour(position, goal) & ~_may_yet_flip(to_fill, _occupied(goal)):
        return None
    after = {move: position.play(move) for move in position.legal_moves if goal.disc_at(move)}
    for move in sorted(after, key=lambda move: _wrong_colour(after[move], goal).bit_count()):
        rest = _way(after[move], goal, tried, patience)
        if rest is not None:
            return ((str(position.to_move), move), *rest)
    return None


@lru_cache(maxsize=4096)
def _may_yet_flip(to_fill: int, filled: int) -> int:
    """The squares in an unbroken line from a move still to come, with a disc beyond them."""
    squares = 0
    for up, landing in STEPS:
        front = to_fill << up >> 9 & landing & filled
        while front := front << up >> 9 & landing & filled:
            squares |= front << 9 >> up  # one step back
    return squares


def _occupied(position: Position) -> int:
    return position._black | position._white


def _wrong_colour(position: Position, goal: Position) -> int:
    return position._black & goal._white | position._white & goal._black
