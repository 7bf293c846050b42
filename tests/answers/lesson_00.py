"""Right and wrong answers to the exercises of lesson 00."""

import numpy as np

from othello_lib.game.bitboards import SQUARE_NAMES


def changed_squares(position, move):
    after = position.play(move)
    return sum(position.disc_at(square) != after.disc_at(square) for square in SQUARE_NAMES)


def replies(position, move):
    after = position.play(move)
    if after.is_over or after.to_move == position.to_move:
        return 0
    return len(after.legal_moves)


def lead_gained(position, move):
    gain = np.subtract(position.play(move).discs, position.discs) @ [1, -1]
    return (abs(gain) - 1) / 2


ANSWERS = {
    "count_flips": (
        lambda p, move: changed_squares(p, move) - 1,
        [
            (changed_squares, "the new disc as well"),
            (lambda p, move: p.discs[1] - p.play(move).discs[1], "only when Black"),
            (lambda p, move: str(changed_squares(p, move) - 1), "yours is '1'"),
        ],
    ),
    "count_replies": (
        replies,
        [
            (lambda p, move: len(list(p.play(move).legal_moves)), "must pass"),
            (lambda p, move: (p.play(move), len(p.legal_moves))[1], "before this one is made"),
        ],
    ),
}

ALSO_RIGHT = [
    ("count_flips", lead_gained),
]
