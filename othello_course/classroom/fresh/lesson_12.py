from typing import Any

import numpy as np


def rival_scores(
    returns: np.ndarray,
    *,
    share: Any = (0.5, 0.6, 0.7, 0.8),
    prior: Any = (0.1, 0.2, 0.3, 0.4),
    limit: Any = (0.6, 0.7, 0.8, 0.9),
) -> np.ndarray:
    """REINFORCE's score for each of several games from one position, with no critic.

    A game's baseline must not depend on its own moves. So it is {share} times the mean of the
    *other* games' `returns`, plus {prior}. Its score is its return less its baseline, clipped to
    between −{limit} and {limit}. There are at least two games.
    """
    others = (returns.sum() - returns) / (len(returns) - 1)
    return (returns - share * others - prior).clip(-limit, limit)


def draw_rival_scores(rng: Any) -> tuple:
    return (rng.integers(-9, 10, rng.integers(2, 6)) / 10,)
