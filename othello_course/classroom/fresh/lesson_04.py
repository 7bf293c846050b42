from typing import Any

import numpy as np


def hedged_target(
    reward: np.ndarray,
    discount: np.ndarray,
    next_values: np.ndarray,
    next_legal: np.ndarray,
    *,
    blunders: Any = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3),
    slips: Any = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4),
) -> np.ndarray:
    """Each game's target, if whoever moves next is only human.

    With probability {blunders} that player makes its worst legal move, and with probability {slips}
    any legal move at random. Otherwise it makes its best. Return the reward, plus the discount
    times the value that it can expect. The arguments are those of `best_move_target`.
    """
    allowed = np.where(next_legal, next_values, np.nan)
    best, worst, mean = (of(allowed, axis=1) for of in (np.nanmax, np.nanmin, np.nanmean))
    return reward + discount * ((1 - blunders - slips) * best + blunders * worst + slips * mean)


def draw_hedged_target(rng: Any) -> tuple:
    discount = rng.choice([-1.0, 1.0, 0.0], 2)
    reward = np.where(discount == 0, rng.choice([-1.0, 0.0, 1.0], 2), 0)
    legal = np.array([rng.permutation(4) <= rng.integers(4) for _ in range(2)])
    return reward, discount, rng.uniform(-1, 1, (2, 4)).round(2), legal
