from typing import Any

import numpy as np


def halving_visits(
    first_scores: np.ndarray,
    later_scores: np.ndarray,
    *,
    candidates: Any = (5, 6, 7),
    first: Any = (1, 2, 3),
    second: Any = (4, 5, 6),
    third: Any = (7, 8, 9),
) -> list:
    """How often sequential halving visits each move, in three rounds.

    The {candidates} moves with the highest `first_scores` get {first} each. The better half of
    them by `later_scores`, rounded up, get {second} more. The better half of those, in the same
    way, get {third} more. No two scores are equal.
    """
    visits, left = np.zeros(len(first_scores), int), np.argsort(-first_scores)[:candidates]
    for more in (first, second, third):
        visits[left] += more
        left = left[np.argsort(-later_scores[left])][: (len(left) + 1) // 2]
    return visits.tolist()


def draw_halving_visits(rng: Any) -> tuple:
    return tuple(rng.choice(np.arange(-20, 21) / 10, (2, 8), replace=False))
