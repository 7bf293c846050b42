"""The positions that test games start from.

Two players that never vary would play the same game every time from the usual start. Starting them
a few moves in gives hundreds of different games.
"""

import random
from functools import cache

from othello_lib.errors import one_of
from othello_lib.game.position import Position


def openings(kind: str = "standard") -> tuple[Position, ...]:
    """The 236 "standard" openings of four moves, or the 944 "unseen" ones of ten."""
    kind = one_of("set of openings", kind, ("standard", "unseen"))
    return _after_four_moves() if kind == "standard" else _after_ten_random_moves()


@cache
def _after_four_moves() -> tuple[Position, ...]:
    positions = [Position()]
    for _ in range(4):
        positions = [before.play(move) for before in positions for move in before.legal_moves]
    return tuple(dict.fromkeys(positions))  # 244 sequences of moves, but only 236 positions


@cache
def _after_ten_random_moves() -> tuple[Position, ...]:
    """No training game starts from these, so they show what an agent has not merely memorised."""
    dice = random.Random(0)  # Python promises that its `random()` never changes for a given seed
    found: dict[Position, None] = {}
    while len(found) < 4 * 236:
        position = Position()
        while sum(position.discs) < 14 and not position.is_over:
            moves = position.legal_moves
            position = position.play(moves[int(dice.random() * len(moves))])
        if position.to_move == "black":
            found[position] = None
    return tuple(found)
