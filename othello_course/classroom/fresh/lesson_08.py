from typing import Any

import numpy as np


def fading_fit(
    basis: np.ndarray,
    next_basis: np.ndarray,
    rewards: np.ndarray,
    *,
    gamma: Any = (0.5, 0.6, 0.7, 0.8),
    fade: Any = (0.6, 0.7, 0.8, 0.9),
    ridge: Any = (2, 3, 4, 5),
) -> np.ndarray:
    """The weights that LSTD-Q finds if it trusts new samples more than old ones.

    Each row is a sample, with the oldest first, and the discount is {gamma}. The newest sample
    counts fully in A and b, and every other counts {fade} times as much as the one after it. Add
    {ridge} to each entry on the diagonal of A, and return the w for which A w = b.
    """
    counted = basis.T * fade ** np.arange(len(basis))[::-1]
    a = counted @ (basis - gamma * next_basis) + ridge * np.eye(basis.shape[1])
    return np.linalg.solve(a, counted @ rewards)


def draw_fading_fit(rng: Any) -> tuple:
    samples = rng.integers(2, 6)
    basis, next_basis = rng.uniform(-0.9, 0.9, (2, samples, 2)).round(1)
    return basis, next_basis, rng.choice([-1.0, 0.0, 1.0], samples)
