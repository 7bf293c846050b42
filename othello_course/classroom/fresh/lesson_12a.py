from typing import Any

import numpy as np


def lopsided_loss(
    ratios: np.ndarray,
    advantages: np.ndarray,
    *,
    down: Any = (0.1, 0.15, 0.2, 0.25),
    up: Any = (0.3, 0.35, 0.4, 0.5),
    worst: Any = (1.6, 1.8, 2.0, 2.2),
) -> float:
    """PPO's loss, with more room upwards than downwards, and a limit on what one move can cost.

    `ratios` are the moves' new probabilities over their old ones. They are clipped to between
    1 − {down} and 1 + {up}, and the gains are as in `clipped_loss`. But a move whose advantage is
    below 0 never gains less than {worst} times that advantage. Return the mean loss.
    """
    gains = np.minimum(ratios * advantages, ratios.clip(1 - down, 1 + up) * advantages)
    return -float(np.where(advantages < 0, np.maximum(gains, worst * advantages), gains).mean())


def draw_lopsided_loss(rng: Any) -> tuple:
    return rng.integers(3, 30, 4) / 10, rng.integers(-9, 10, 4) / 10
