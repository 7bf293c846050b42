from typing import Any

import numpy as np


def fair_value(
    table: np.ndarray,
    board: np.ndarray,
    *,
    first: Any = (0, 1, 2, 3),
    second: Any = (8, 9, 10, 11),
    third: Any = (16, 17, 18, 19),
) -> float:
    """One tuple's value of a board, made to change sign when the colours are swapped.

    The tuple is the squares {first}, {second} and {third}, in that order, and its index in `table`
    is as in `tuple_index`. It has just two images: itself, and its mirror image from left to right.
    Add up their two weights. Return half of that sum, less half of the same sum for the board with
    the colours swapped.
    """
    squares = np.array([first, second, third])
    patterns = board[np.array([squares, squares + 7 - 2 * (squares % 8)])]
    as_it_is, swapped = (table[(1 + sign * patterns) @ [9, 3, 1]].sum() for sign in (1, -1))
    return float(as_it_is - swapped) / 2


def draw_fair_value(rng: Any) -> tuple:
    return rng.integers(-9, 10, 27) / 10, rng.integers(-1, 2, 64)
