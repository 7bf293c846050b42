from typing import Any

from othello_lib.toolbox import bitboard


def leap(bits: Any, *, east: Any = range(2, 7), north: Any = range(2, 7)) -> Any:
    """The bitboard after every disc has made the same leap.

    The leap goes {east} columns east, towards h, and {north} rows north, towards row 1. A disc that
    would land off the board is gone.
    """
    stays_on = sum(1 << square for square in range(64) if square % 8 + east < 8)
    return (bits & bitboard(stays_on)) >> (8 * north - east)


def draw_leap(rng: Any) -> tuple:
    return (bitboard(int.from_bytes(rng.bytes(8))),)
