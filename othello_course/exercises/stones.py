"""A game so small that lesson 08 knows its answer, with the functions that LSPI asks of a game."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

_TAKEN = np.array([1, 2, 0])


@dataclass(frozen=True)
class Stones:
    """Two players take stones from a pile in turn, and whoever takes the last one wins.

    A board is the size of a pile, up to `most`. Move 0 takes one stone, move 1 takes two, and move
    2 is the pass. Each (pile, move, reply) has a basis function of its own, so weights are a table.
    """

    most: int = 10
    PASS: ClassVar = 2

    @property
    def functions(self) -> int:
        return (self.most + 1) * 3 * 3

    def legal(self, boards: np.ndarray) -> np.ndarray:
        return boards[:, None] >= _TAKEN[:2]

    def values(self, weights: np.ndarray, boards: np.ndarray) -> np.ndarray:
        """What each of the two moves is worth after its worst reply."""
        return np.transpose([self._by_reply(weights, boards, move).min(axis=1) for move in (0, 1)])

    def worst_replies(
        self, weights: np.ndarray, boards: np.ndarray, moves: np.ndarray
    ) -> np.ndarray:
        return self._by_reply(weights, boards, moves).argmin(axis=1)

    def basis(self, boards: np.ndarray, moves: np.ndarray, replies: np.ndarray) -> np.ndarray:
        return np.eye(self.functions)[9 * boards + 3 * moves + replies]

    def after(self, boards: np.ndarray, moves: np.ndarray, replies: np.ndarray) -> tuple:
        """The next boards, my rewards, and 1 where the game goes on or 0 where it is over."""
        moved = boards - _TAKEN[moves]
        left = moved - _TAKEN[replies]
        return left, np.select([moved == 0, left == 0], [1.0, -1.0]), 1.0 * (left > 0)

    def every_sample(self) -> tuple:
        """One batch with every pile, every legal move and every legal reply to it."""
        piles = np.arange(self.most + 1)
        boards, moves = np.nonzero(self.legal(piles))
        rows, replies = np.nonzero(self._replies(boards, moves))
        return boards[rows], moves[rows], replies

    def _replies(self, boards: np.ndarray, moves: np.ndarray | int) -> np.ndarray:
        legal = self.legal(boards - _TAKEN[moves])
        return np.column_stack([legal, ~legal.any(axis=1)])

    def _by_reply(
        self, weights: np.ndarray, boards: np.ndarray, moves: np.ndarray | int
    ) -> np.ndarray:
        table = weights.reshape(-1, 3, 3)
        return np.where(self._replies(boards, moves), table[boards, moves], np.inf)
