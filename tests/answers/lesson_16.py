"""Right and wrong answers to the exercises of lesson 16."""

import jax
import numpy as np


def drawn(key, pool, weights, slot, end=None):
    pool = {name: pool[name].at[slot].set(weights[name]) for name in pool}
    number = jax.random.randint(key, (), 0, slot + 1 if end is None else end)
    return pool, {name: pool[name][number] for name in pool}


def walked_back(margins, below=0):
    n = len(margins)
    while n and margins[n - 1] < below:
        n -= 1
    return n


def in_bins(values, truths, bins):
    return tuple([part.mean() for part in np.split(each, bins)] for each in (values, truths))


def by_board(value_of, obs, cells):
    return np.array([value_of(board.ravel()[cells]) for board in obs])


ANSWERS = {
    "disc_reward": (
        lambda mine, theirs: mine / 64 - theirs / 64,
        [
            (lambda mine, theirs: (theirs - mine) / 64, "sign is turned"),
            (lambda mine, theirs: mine - theirs, "number of squares"),
            (lambda mine, theirs: (mine - theirs) / (mine + theirs), "stay empty"),
        ],
    ),
    "store_and_draw": (
        drawn,
        [
            (lambda key, pool, weights, slot: drawn(key, pool, weights, slot, slot), "latest self"),
            (lambda *given: drawn(*given, end=len(given[1]["b"])), "yet to be filled"),
        ],
    ),
    "lost_from": (
        walked_back,
        [
            (lambda margins: walked_back(margins, below=1), "is a draw"),
            (lambda margins: [each < 0 for each in margins].index(True), "then saved"),
        ],
    ),
    "calibration": (
        lambda values, truths, bins: in_bins(np.sort(values), truths[values.argsort()], bins),
        [
            (in_bins, "Sort by the values"),
            (lambda v, t, bins: in_bins(np.sort(v), np.sort(t), bins), "by themselves"),
        ],
    ),
    "symmetry_gap": (
        lambda *given: np.ptp(by_board(*given), axis=1).mean(),
        [
            (lambda *given: np.ptp(by_board(*given), axis=0).mean(), "different boards"),
            (lambda *given: np.ptp(by_board(*given), axis=1).sum(), "the total"),
        ],
    ),
}

ALSO_RIGHT = [("store_and_draw", lambda *given: list(drawn(*given)))]
