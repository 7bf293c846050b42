from typing import Any

import othello_lib as ol


def move_appeal(
    position: ol.Position,
    move: str,
    *,
    per_flip: Any = range(2, 7),
    per_reply: Any = range(2, 10),
    corner: Any = range(20, 61, 5),
) -> float:
    """How much a new player likes this move.

    It gives {per_flip} points for each disc that the move flips. It takes off {per_reply} for each
    move that the other side has in reply, and there are none if that side must pass or the game is
    over. A move into a corner gets {corner} more.
    """
    after, side = position.play(move), ("black", "white").index(str(position.to_move))
    flipped = after.discs[side] - position.discs[side] - 1
    replies = 0 if after.to_move == position.to_move else len(after.legal_moves)
    in_corner = move in ("a1", "h1", "a8", "h8")
    return float(per_flip * flipped - per_reply * replies + corner * in_corner)


def draw_move_appeal(rng: Any) -> tuple:
    position = ol.Position()
    for _ in range(rng.choice([5, 20, 45, 54, 57, 58, 59])):  # passes come late
        after = position.play(str(rng.choice(position.legal_moves)))
        position = position if after.is_over else after
    return position, str(rng.choice(position.legal_moves))
