"""The positions that test games start from.

Two players that never vary would play the same game every time from the usual start. Starting them
a few moves in gives hundreds of different games.
"""

import random
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from othello_lib.errors import OthelloError, one_of
from othello_lib.game.position import Position, check_position


def openings(kind: str = "standard", size: int = 8) -> tuple[Position, ...]:
    """236 "standard" openings of four moves, 944 "unseen" of ten, or 236 "league" of eight.

    A smaller board has fewer standard ones.
    """
    kind = one_of("set of openings", kind, ("standard", "unseen", "league"))
    start = Position(size=size)
    if kind == "standard":
        return _after_four_moves(start)
    return after_random_moves(start, *((10, 944, 0) if kind == "unseen" else (8, 236, 1)))


def check_openings(given: object, size: int) -> tuple[Position, ...]:
    """The positions that a name or a list stands for. Games on this board can start from each."""
    if isinstance(given, str):
        given = openings(given, size)
    if not isinstance(given, Sequence) or not given:
        raise OthelloError(
            "openings must be 'standard', 'unseen', 'league' or a list of positions."
        )
    for opening in map(check_position, given):
        if opening.is_over:
            raise OthelloError(
                "One of the openings is a finished game, so there is nothing to play."
            )
        if opening.size != size:
            raise OthelloError(f"One of the openings is not on a board of {size} × {size}.")
    return tuple(given)


@lru_cache(maxsize=16)
def symmetry_classes(positions: tuple[Position, ...]) -> np.ndarray:
    """A number for each position, from 0 up, which is shared by those that are alike.

    Alike means equal after a rotation or reflection of the board, or a swap of the colours.
    """
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(_canonical(each), len(numbers)) for each in positions])


@cache
def symmetries(size: int) -> np.ndarray:
    """The order of the squares after each of the board's eight rotations and reflections."""
    grid = np.arange(size**2).reshape(size, size)
    return np.array([np.rot90(side, n).ravel() for side in (grid, grid.T) for n in range(4)])


def _canonical(position: Position) -> bytes:
    """A key that is the same for all eight images of a board, as its mover sees it."""
    text = position.to_text()
    if position.to_move == "white":
        text = text.translate(str.maketrans("XO", "OX"))
    return min(map(bytes, np.frombuffer(text.encode(), np.uint8)[symmetries(position.size)]))


@cache
def _after_four_moves(start: Position) -> tuple[Position, ...]:
    positions = [start]
    for _ in range(4):
        positions = [before.play(move) for before in positions for move in before.legal_moves]
    return tuple(dict.fromkeys(positions))  # 244 sequences of moves, but only 236 positions


@cache
def after_random_moves(
    start: Position, plies: int, how_many: int, seed: int
) -> tuple[Position, ...]:
    """So many different positions, each `plies` random moves in and with Black to move."""
    rng = random.Random(seed)  # Python promises that a seed's `random()` never changes
    found: dict[Position, None] = {}
    while len(found) < how_many:
        position = start
        while sum(position.discs) < 4 + plies and not position.is_over:
            moves = position.legal_moves
            position = position.play(moves[int(rng.random() * len(moves))])
        if position.to_move == "black":
            found[position] = None
    return tuple(found)
