"""Right and wrong answers to the exercises of lesson 02."""

import math
import statistics

import jax.numpy as jnp
import numpy as np

from othello_course.exercises.lesson_02 import board_of
from othello_lib.play.fixed import HEUR_WEIGHTS

ANSWERS = {
    "positional_value": (
        lambda p, move, w: np.dot(w.ravel(), board_of(p.play(move), p.to_move).ravel()),
        [
            (lambda p, move, w: np.sum(board_of(p, p.to_move) * w), "before the move"),
            (lambda p, move, w: np.sum(board_of(p.play(move), "black") * w), "Black's side"),
            (
                lambda p, move, w: np.sum(board_of(p.play(move), p.to_move) * HEUR_WEIGHTS),
                "HEUR's table",
            ),
        ],
    ),
    "mean_score": (
        lambda w, d, n: np.average([1, 0.5, 0], weights=[w, d, n]),
        [
            (lambda w, d, n: w / sum([w, d, n]), "draw as a loss"),
            (lambda w, d, n: 0.5 * d + w, "total of points"),
        ],
    ),
    "standard_error": (
        lambda x: (x.var(ddof=1) / x.size) ** 0.5,
        [(lambda x: x.std() / x.size**0.5, "ddof=1"), (lambda x: x.std(ddof=1), "divide by √n")],
    ),
    "opening_means": (
        lambda results: np.array([each.mean() for each in results]),
        [
            (lambda r: r.mean(), "Keep axis 0"),
            (lambda r: np.mean(r, axis=-1), "rounds are still"),
            (lambda r: [each.mean() for each in r], "should be an array, but yours is a list"),
        ],
    ),
    "above_verdict": (
        lambda low, high: "does not hold" if high < 0 else "inconclusive" if low <= 0 else "holds",
        [
            (lambda low, high: "does not hold" if low <= 0 else "holds", "leaves it open"),
            (lambda low, high: "holds" if (low + high) / 2 > 0 else "does not hold", "the middle"),
            (
                lambda low, high: (
                    "holds" if low >= 0 else "inconclusive" if high > 0 else "does not hold"
                ),
                "starts at 0",
            ),
        ],
    ),
}

ALSO_RIGHT = [
    ("mean_score", lambda w, d, n: 0.5 + (w - n) / (w + d + n) / 2),
    ("standard_error", lambda x: statistics.stdev(x) / math.sqrt(len(x))),
    ("standard_error", lambda x: jnp.std(x, ddof=1) / jnp.sqrt(len(x))),
    ("opening_means", lambda results: results.reshape(len(results), -1).mean(1)),
    (
        "above_verdict",
        lambda low, high: ["does not hold", "inconclusive", "holds"][(low > 0) + (high > 0)],
    ),
]
