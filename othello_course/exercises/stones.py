"""A game so small that lesson 08 knows its answer, with the functions that LSPI asks of a game."""

import numpy as np
from numpy import ndarray

_TAKEN = np.array([1, 2, 0])


class Stones:
    """Two players take stones from a pile in turn, and whoever takes the last one wins.

    A board is the size of a pile, up to `most`. Move 0 takes one stone, move 1 takes two, and move
    2 is the pass. Each (pile, move, reply) has a basis function of its own, so weights are a table.
    """

    PASS = 2

    def __init__(self, most: int = 10) -> None:
        self.most, self.functions = most, 9 * (most + 1)
        self._piles = np.arange(most + 1)
        legal = self.legal(self._piles[:, None] - _TAKEN)
        self._legal_replies = np.dstack([legal, ~legal.any(axis=2)])  # by pile, move and reply

    def legal(self, boards: ndarray) -> ndarray:
        return boards[..., None] >= _TAKEN[:2]

    def values(self, weights: ndarray, boards: ndarray) -> ndarray:
        """What each of the two moves is worth after its worst reply."""
        return self._table(weights)[boards, :2].min(axis=2)

    def worst_replies(self, weights: ndarray, boards: ndarray, moves: ndarray) -> ndarray:
        return self._table(weights)[boards, moves].argmin(axis=1)

    def basis(self, boards: ndarray, moves: ndarray, replies: ndarray) -> ndarray:
        return np.eye(self.functions)[9 * boards + 3 * moves + replies]

    def after(self, boards: ndarray, moves: ndarray, replies: ndarray) -> tuple:
        """The next boards, my rewards, and 1 where the game goes on or 0 where it is over."""
        moved = boards - _TAKEN[moves]
        left = moved - _TAKEN[replies]
        return left, np.select([moved == 0, left == 0], [1.0, -1.0]), 1.0 * (left > 0)

    def every_sample(self) -> tuple:
        """One batch with every pile, every legal move and every legal reply to it."""
        return np.nonzero(self.legal(self._piles)[..., None] & self._legal_replies[:, :2])

    def _table(self, weights: ndarray) -> ndarray:
        """Q for each pile, move and reply. An illegal reply gets infinity, so no min picks it."""
        return np.where(self._legal_replies, weights.reshape(-1, 3, 3), np.inf)
