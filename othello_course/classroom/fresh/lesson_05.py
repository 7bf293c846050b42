from typing import Any

import numpy as np


def blended_targets(
    values: np.ndarray,
    rewards: np.ndarray,
    discounts: np.ndarray,
    *,
    near: Any = (1, 2),
    far: Any = (3, 4, 5),
    share: Any = (0.2, 0.25, 0.3, 0.4, 0.6, 0.7, 0.75, 0.8),
) -> list:
    """A target for each move of one whole game, from just two of its n-step returns.

    The {near}-step return gets a share of {share}, and the {far}-step return gets the rest. A
    return that would reach past the end of the game stops there. The arguments are the first three
    of `lambda_targets`.
    """

    def n_step(t: int, n: int) -> float:
        if t == len(values):
            return 0.0
        return rewards[t] + discounts[t] * n_step(t + 1, n - 1) if n else values[t]

    return [share * n_step(t, near) + (1 - share) * n_step(t, far) for t in range(len(values))]


def draw_blended_targets(rng: Any) -> tuple:
    moves = rng.integers(2, 12)
    rewards = np.append(np.zeros(moves - 1), rng.integers(-1, 2))
    discounts = np.append(rng.choice([-1.0, -1.0, 1.0], moves - 1), 0)
    return rng.uniform(-1, 1, moves).round(2), rewards, discounts
