from typing import Any

import numpy as np


def panel_opinion(
    values: np.ndarray,
    other_values: np.ndarray,
    legal: np.ndarray,
    *,
    shortlist: Any = (2, 3, 4),
    trust: Any = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45),
) -> list:
    """For each row, an estimate that lies between Q-learning's and Double Q's.

    `values` draws up a shortlist: the {shortlist} legal moves that it likes best, or all if there
    are fewer. It has no ties. Return {trust} times the highest that `values` gives on that list,
    plus the remaining share times the mean that `other_values` gives on it.
    """
    estimates = []
    for own, other, allowed in zip(values, other_values, legal, strict=True):
        best = sorted(np.flatnonzero(allowed), key=lambda move: -own[move])[:shortlist]
        estimates.append(trust * own[best[0]] + (1 - trust) * other[best].mean())
    return estimates


def draw_panel_opinion(rng: Any) -> tuple:
    values, others = rng.choice(np.arange(-99, 100) / 100, (2, 2, 6), replace=False)
    return values, others, np.array([rng.permutation(6) <= rng.integers(6) for _ in range(2)])
