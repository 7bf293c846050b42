"""Least-squares policy iteration, for any game. Row n of each matrix belongs to sample n."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

RIDGE = 1e-3


class Equations(NamedTuple):
    """A w = b."""

    a: np.ndarray
    b: np.ndarray


def lstdq_matrices(
    basis: np.ndarray, next_basis: np.ndarray, rewards: np.ndarray, discount: float
) -> Equations:
    """A = Σ φ (φ − γ φ')ᵀ and b = Σ φ r. With weights that solve A w = b, TD's steps cancel."""
    return Equations(basis.T @ (basis - discount * next_basis), basis.T @ rewards)


def solve_weights(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The w of A w = b, in double precision.

    If some basis functions are sums of others or always 0, A is singular and many w would do.
    Adding a tiny RIDGE to its diagonal picks the one with no weight in those useless directions.
    """
    return np.linalg.solve(np.asarray(a, np.float64) + RIDGE * np.eye(len(a)), b)


def minimax_choice(values: np.ndarray) -> tuple[int, int]:
    """The row whose lowest value is highest, and the column of that value: my move, their reply."""
    move = int(values.min(axis=1).argmax())
    return move, int(values[move].argmin())


def iterate(
    improve: Callable[[np.ndarray], np.ndarray], weights: np.ndarray, most: int, tolerance: float
) -> np.ndarray:
    """Improve the weights until they move by less than `tolerance`, but at most `most` times."""
    for _ in range(most):
        before, weights = weights, improve(weights)
        if np.linalg.norm(weights - before) < tolerance:
            break
    return weights


class ExactProducts:
    """`lstdq_matrices` with γ = 1 for small whole numbers, made quick for use in a loop.

    Between iterations most samples keep their next basis, so only the changes are multiplied out.
    """

    # Single precision holds whole numbers exactly up to 2²⁴, and no sum in a block gets that far.
    BLOCK = 2048

    def __init__(self, basis: np.ndarray, rewards: np.ndarray, order: np.ndarray) -> None:
        """`order` lists all the samples. It is quickest if neighbours use the same columns."""
        self.basis, self.next_basis = basis, np.zeros_like(basis)
        self.a = np.zeros((basis.shape[1],) * 2)
        self.b = basis[rewards != 0].T @ rewards[rewards != 0].astype(np.float64)
        for first in range(0, len(order), self.BLOCK):
            block = basis[order[first : first + self.BLOCK]]
            self._add(block, block)

    def change(self, samples: np.ndarray, next_basis: np.ndarray) -> None:
        """Give at most BLOCK samples a new next basis."""
        next_basis = np.ascontiguousarray(next_basis)
        self._add(self.basis[samples], self.next_basis[samples].astype(np.int16) - next_basis)
        self.next_basis[samples] = next_basis

    def _add(self, left: np.ndarray, right: np.ndarray) -> None:
        rows, columns = _columns_in_use(left), _columns_in_use(right)
        left, right = left[:, rows].astype(np.float32), right[:, columns].astype(np.float32)
        self.a[rows, columns] += left.T @ right


def _columns_in_use(matrix: np.ndarray) -> slice:
    used = np.flatnonzero(np.bitwise_or.reduce(matrix, axis=0))
    return slice(used[0], used[-1] + 1) if len(used) else slice(0)
