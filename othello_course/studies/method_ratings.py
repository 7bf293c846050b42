"""The study `methods` on the league's scale: which rating would earn a score against its panel?"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from othello_course.papers.methods import PANEL
from othello_course.ratings.elo import expected_score
from othello_course.studies.field import load_field
from othello_course.studies.results import Results


def rating_curve(results: Results, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The games at each test after the untrained one, and the rating then, over all the seeds."""
    bands = [results.curves(name, against) for against in PANEL]
    means = np.array([scores for _, scores in bands]).mean(axis=(0, 1))
    return np.array(bands[0].games[1:]), _rating(means[1:])


def searching_rating(results: Results, name: str) -> float:
    by_seed = results.scores(name, "searching", "paper")
    return float(_rating(np.mean(list(by_seed.values()))))


def _rating(score: ArrayLike) -> np.ndarray:
    scale = np.arange(-1000, 1500)
    expected = expected_score(scale[:, None] - _panels_ratings()).mean(axis=1)
    return np.interp(np.asarray(score), expected, scale)


@cache
def _panels_ratings() -> np.ndarray:
    ratings = load_field().league.ratings
    return np.array([ratings[name].elo for name in PANEL])
