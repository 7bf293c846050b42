from typing import Any

import numpy as np


def fresh_rows(
    written: int,
    uniforms: np.ndarray,
    *,
    capacity: Any = (10, 11, 12, 13, 14),
    skipped: Any = (1, 2, 3),
    window: Any = (4, 5, 6, 7),
) -> list:
    """For each random number, a place in a replay buffer that samples only fairly new rows.

    The buffer has {capacity} places, and `written` rows have gone into it as in `remember`. Leave
    out the newest {skipped}. Of the rest, take the newest {window}, or all if there are fewer.
    There is always one. With those n in order from the oldest, a number `u` in `uniforms` picks
    row `int(u * n)` of them.
    """
    rows = range(written - skipped)[-window:]
    return [rows[int(u * len(rows))] % capacity for u in uniforms]


def draw_fresh_rows(rng: Any) -> tuple:
    return int(rng.integers(4, 30)), rng.choice([0.01, 0.13, 0.37, 0.52, 0.71, 0.99], 3)
