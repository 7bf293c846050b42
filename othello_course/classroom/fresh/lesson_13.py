from typing import Any

import numpy as np


def safest_move(
    tree: dict,
    to_move: str,
    *,
    fewest: Any = (2, 3, 4, 5),
    caution: Any = (0.5, 0.75, 1.0, 1.25, 1.5, 2.0),
) -> list:
    """The first move that a pessimist would play after a search, and its score, as a list of two.

    `tree` is as in the lesson, and `to_move` is "black" or "white" at its root. Leave out the first
    moves with fewer than {fewest} visits: one is always left. A move's score is its mean for the
    mover, less {caution} over the square root of its visits. Take the highest.
    """
    side = 1 if to_move == "black" else -1
    scores = {
        line[0]: float(side * total / visits - caution / np.sqrt(visits))
        for line, (visits, total) in tree.items()
        if len(line) == 1 and visits >= fewest
    }
    return [max(scores, key=scores.__getitem__), max(scores.values())]


def draw_safest_move(rng: Any) -> tuple:
    counts = rng.permutation([rng.integers(6, 12), *rng.choice(range(1, 6), 2, replace=False)])
    firsts = {
        (move,): (int(visits), round(rng.uniform(-1, 1) * int(visits), 2))
        for move, visits in zip(("c4", "d3", "e6"), counts, strict=True)
    }
    root = int(counts.sum()), round(sum(total for _, total in firsts.values()), 2)
    return {(): root, **firsts}, str(rng.choice(["black", "white"]))
