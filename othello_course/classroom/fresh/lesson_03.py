from typing import Any

import numpy as np


def gentle_loss(
    values: np.ndarray,
    reward: np.ndarray,
    discount: np.ndarray,
    next_values: np.ndarray,
    next_actions: np.ndarray,
    *,
    gamma: Any = (0.7, 0.75, 0.8, 0.85, 0.9, 0.95),
    limit: Any = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
) -> float:
    """A TD loss in which one large error cannot drown the others.

    `values` has the value of the move just played in each game. Its target is the lesson's one-step
    target, but with the discount multiplied by {gamma}. An error of size e costs e² / 2 as far as
    e = {limit}. From there the cost goes on as a straight line, with the slope that it had reached.
    Return the mean cost over the games.
    """
    chosen_values = next_values[np.arange(len(values)), next_actions]
    errors = abs(reward + gamma * discount * chosen_values - values)
    return float(np.where(errors < limit, errors**2 / 2, limit * (errors - limit / 2)).mean())


def draw_gentle_loss(rng: Any) -> tuple:
    discount = rng.choice([-1.0, 1.0, 0.0], 3)
    reward = np.where(discount == 0, rng.choice([-1.0, 0.0, 1.0], 3), 0)
    values, next_values = (rng.uniform(-1, 1, shape).round(2) for shape in (3, (3, 4)))
    return values, reward, discount, next_values, rng.integers(4, size=3)
