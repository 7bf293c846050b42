"""Words and numbers that the live board and the still pictures share."""

import math
from collections.abc import Mapping

from othello_lib.game.position import Position


def describe(position: Position) -> str:
    """Whose turn it is, and the score."""
    turn = f"{position.to_move.title()} to move" if position.to_move else "Game over"
    black, white = position.discs
    return f"{turn}. Black {black}, White {white}."


def value_labels(values: Mapping[str, float]) -> dict[str, str]:
    """Each value as a text short enough for a square, be it a probability or a score."""
    finite = sorted({value for value in values.values() if math.isfinite(value)})
    if all(value == int(value) for value in finite):
        decimals = 0
    elif len(finite) > 1 and f"{finite[-1]:.2f}" == f"{finite[-2]:.2f}":
        decimals = 3  # or the best move would look no better than the next
    else:
        decimals = 2
    return {square: _label(value, decimals) for square, value in values.items()}


def best_squares(values: Mapping[str, float]) -> list[str]:
    """The squares of highest value. There are none if several squares are all valued alike."""
    highest = max(values.values(), default=0)
    best = [square for square, value in values.items() if value == highest]
    return [] if len(best) == len(values) > 1 else best


def _label(value: float, decimals: int) -> str:
    size = abs(value)
    if math.isinf(size):
        text = "∞"
    elif size >= 999.5e6:
        text = f"{size:.0e}".replace("e+0", "e").replace("e+", "e")
    elif size >= 999.5e3:
        text = f"{size / 1e6:.0f}M"
    elif size >= 9999.5:
        text = f"{size / 1e3:.0f}k"
    else:
        room = 0 if size >= 100 else 1 if size >= 10 else 3
        text = f"{size:.{min(decimals, room)}f}"
    return "−" + text if value < 0 and text.strip("0.") else text
