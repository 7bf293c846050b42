from typing import Any

import numpy as np


def safe_score(
    results: np.ndarray,
    *,
    draw: Any = (0.1, 0.2, 0.25, 0.3, 0.4, 0.6),
    errors: Any = (1.3, 1.5, 1.7, 2.2, 2.4, 2.6, 2.8),
) -> float:
    """A score that a player can safely claim, under another club's rules.

    `results[opening, round, side]` is 1, ½ or 0, as in the lesson. But this club gives {draw} for a
    draw, with 1 for a win and 0 for a loss as usual. Return the mean score less {errors} standard
    errors, with the opening as the unit of evidence.
    """
    means = np.where(results == 0.5, draw, results).mean(axis=(1, 2))
    return float(means.mean() - errors * means.std(ddof=1) / np.sqrt(len(means)))


def draw_safe_score(rng: Any) -> tuple:
    return (rng.choice([0, 0.5, 1], (rng.integers(2, 6), rng.integers(1, 3), 2)),)
