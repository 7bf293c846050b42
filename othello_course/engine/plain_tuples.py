"""An n-tuple network's sum for one board, written plainly: the answers of lesson 10.

A board is 64 numbers, as `encode` gives them: +1 for my disc, -1 for theirs, 0 for an empty square.
"""

from collections.abc import Sequence

import numpy as np


def tuple_index(board: np.ndarray, squares: Sequence[int]) -> int:
    """The squares' contents as a number in base 3, with the first square as its first digit.

    Their disc is the digit 0, an empty square 1, and my disc 2.
    """
    index = 0
    for square in squares:
        index = 3 * index + int(board[square]) + 1
    return index


def symmetric_images(squares: Sequence[int]) -> np.ndarray:
    """Where the tuple lies after each of the board's four turns and four reflections."""
    grid = np.arange(64).reshape(8, 8)
    views = [np.rot90(side, turns) for side in (grid, grid.T) for turns in range(4)]
    return np.array([view.flatten()[list(squares)] for view in views])


def tuple_sum(
    tables: Sequence[np.ndarray], tuples: Sequence[Sequence[int]], board: np.ndarray
) -> float:
    """One entry for every image of every tuple, added up. The images of a tuple share its table."""
    return sum(
        table[tuple_index(board, image)]
        for table, squares in zip(tables, tuples, strict=True)
        for image in symmetric_images(squares)
    )
