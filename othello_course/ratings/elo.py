"""Bradley–Terry ratings on the Elo scale: one number for each player that explains a cross-table.

`points[i, j]` is what player i scored against player j in all their games, so the two played
`points[i, j] + points[j, i]` games.
"""

import numpy as np
from numpy.typing import ArrayLike

LOG_ODDS = np.log(10) / 400  # of a lead of one rating point
RESAMPLES = 400


def expected_score(lead: ArrayLike) -> np.ndarray:
    """The score expected of a player whose rating is `lead` higher. 400 means odds of 10 to 1."""
    return 1 / (1 + 10 ** (-np.asarray(lead) / 400))


def surplus_points(ratings: np.ndarray, points: np.ndarray) -> np.ndarray:
    """For each player, the points that it scored less those that the ratings expect of it."""
    games = points + points.T
    expected = games * expected_score(ratings[:, None] - ratings[None, :])
    return (points - expected).sum(axis=1)


def with_a_drawn_game(points: np.ndarray) -> np.ndarray:
    """One more game, a draw, for each pair that met. Unbeaten, a rating would rise for ever."""
    return points + 0.5 * (points + points.T > 0)


def fit_ratings(points: np.ndarray) -> np.ndarray:
    """The maximum-likelihood ratings, by Newton's method. Their mean is 0."""
    ratings = np.zeros(len(points))
    for _ in range(200):
        expected = expected_score(ratings[:, None] - ratings[None, :])
        weights = LOG_ODDS * (points + points.T) * expected * (1 - expected)
        # Raising every rating changes nothing, so the matrix is singular: hence least squares.
        curvature = np.diag(weights.sum(axis=1)) - weights
        step = np.linalg.lstsq(curvature, surplus_points(ratings, points))[0]
        ratings += step / max(1, np.abs(step).max() / 400)
        if np.abs(step).max() < 0.01:
            break
    return ratings - ratings.mean()


def resampled_ratings(points_by_opening: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The ratings that other draws of the openings might have given: a row for each draw."""
    rng, openings = np.random.default_rng(0), points_by_opening.shape[-1]
    points = points_by_opening.sum(axis=-1)
    met = points + points.T > 0

    def resample() -> np.ndarray:
        times_drawn = rng.multinomial(openings, np.full(openings, 1 / openings))
        # The added game varies too, or an unbeaten player's rating would look certain.
        added = met * np.maximum(rng.gamma(0.5, size=met.shape), 1e-3)
        return points_by_opening @ times_drawn + added

    return np.array([fit_ratings(weights * resample()) for _ in range(RESAMPLES)])


def find_cycles(beats: np.ndarray) -> list[tuple[int, int, int]]:
    """Every a, b, c where a beats b, b beats c and c beats a, with the lowest number first."""
    players = range(len(beats))
    return [
        (a, b, c)
        for a in players
        for b in players
        for c in players
        if a < min(b, c) and beats[a, b] and beats[b, c] and beats[c, a]
    ]
