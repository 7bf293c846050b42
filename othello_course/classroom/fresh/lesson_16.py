from typing import Any

import numpy as np


def opponent_probs(
    scores: np.ndarray, *, power: Any = (1.5, 2, 2.5, 3), latest: Any = (0.2, 0.3, 0.35, 0.4, 0.6)
) -> np.ndarray:
    """The probability of drawing each past self, if the hard ones are to be met more often.

    `scores` has the learner's score against each, oldest first, and all are below 1. Weigh each by
    1 less that score, to the power {power}. The newest gets a probability of {latest} outright.
    The rest is shared among them all, the newest too, in proportion to their weights.
    """
    weights = (1 - scores) ** power
    probs = (1 - latest) * weights / weights.sum()
    probs[-1] += latest
    return probs


def draw_opponent_probs(rng: Any) -> tuple:
    return (rng.integers(0, 10, rng.integers(2, 6)) / 10,)
