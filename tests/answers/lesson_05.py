"""Right and wrong answers to the exercises of lesson 05."""

from itertools import pairwise

import numpy as np


def by_summing_errors(values, result, decay):
    errors = np.diff([*values, result])
    return [v + errors[n:] @ decay ** np.arange(len(errors) - n) for n, v in enumerate(values)]


ANSWERS = {
    "td_errors": (
        lambda values, result: np.diff([*values, result]),
        [
            (lambda values, result: np.diff(values), "last board has no error"),
            (
                lambda values, result: values.append(result) or np.diff(values),
                "changes what it was given",
            ),
            (lambda values, result: result - np.array(values), "with the next board"),
        ],
    ),
    "lambda_returns": (
        by_summing_errors,
        [
            (lambda *game: by_summing_errors(*game)[::-1], "Turn it round"),
            (lambda v, result, decay: by_summing_errors(v, result, 1 - decay), "changed places"),
        ],
    ),
    "accumulate_trace": (
        lambda e, slope, discount, decay: slope + e * (decay * discount),
        [
            (lambda e, slope, discount, decay: slope + e * decay, "discount is missing"),
            (lambda e, slope, discount, decay: (e + slope) * decay * discount, "new slope too"),
        ],
    ),
    "late_schedule": (
        lambda e, p: 1 - ((1 - e) + e * np.exp(10 * p - 10)),
        [
            (lambda e, p: (1 - e) + e * np.exp(10 * p - 10), "chance of the best move"),
            (lambda e, p: 0.5 - 0.5 * np.exp(10 * p - 10), "always start"),
        ],
    ),
}

ALSO_RIGHT = [
    ("td_errors", lambda values, result: tuple(b - a for a, b in pairwise([*values, result]))),
    ("lambda_returns", lambda *game: np.array(by_summing_errors(*game))),
]
