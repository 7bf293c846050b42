"""Least-squares policy iteration, for any game. Row n of each matrix belongs to sample n."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

RIDGE = 1e-3
EXACT_ROWS = 2048  # 2048 × 64 × 128 is 2²⁴, up to which single precision holds whole numbers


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


def exact_product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """`left.T @ right` for whole numbers of up to 64 and 128, quickly and with no rounding."""
    total = np.zeros((left.shape[1], right.shape[1]))
    for first in range(0, len(left), EXACT_ROWS):
        rows = slice(first, first + EXACT_ROWS)
        total += left[rows].astype(np.float32).T @ right[rows].astype(np.float32)
    return total
