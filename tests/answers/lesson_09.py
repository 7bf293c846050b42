"""Right and wrong answers to the exercises of lesson 09."""

import numpy as np


def surplus(ratings, points):
    def expected(i, j):
        return (points[i, j] + points[j, i]) / (1 + 10 ** ((ratings[j] - ratings[i]) / 400))

    everyone = range(len(ratings))
    return [sum(points[i, j] - expected(i, j) for j in everyone) for i in everyone]


def climbed(points, steps, rate, per_game=True):
    games = points.sum(axis=0) + points.sum(axis=1) if per_game else 1
    ratings = [0] * len(points)
    for _ in range(steps):
        ratings = ratings + rate / games * np.array(surplus(ratings, points))
    return ratings


def circles(beats):
    return np.argwhere(beats[:, :, None] & beats[None] & beats.T[:, None, :]).tolist()


ANSWERS = {
    "expected_score": (
        lambda lead: 10 ** (lead / 400) / (10 ** (lead / 400) + 1),
        [
            (lambda lead: 1 / (1 + 10 ** (lead / 400)), "other player's score"),
            (lambda lead: 10 ** (lead / 400), "Those are the odds"),
        ],
    ),
    "surplus_points": (
        surplus,
        [
            (lambda ratings, points: surplus(-ratings, points), "wrong way round"),
            (lambda ratings, points: -np.array(surplus(ratings, points)), "sign is turned"),
        ],
    ),
    "fit_elo": (
        climbed,
        [
            (lambda points, steps, rate: climbed(points, steps, -rate), "downhill"),
            (lambda *given: climbed(*given, per_game=False), "the number of games"),
        ],
    ),
    "with_a_drawn_game": (
        lambda points: np.where(points + points.T == 0, 0, points + 0.5),
        [
            (lambda points: points + 0.5, "even against themselves"),
            (lambda points: np.where(points == 0, 0, points + 0.5), "still met"),
            (lambda p: np.add(p, 0.5 * (p + p.T > 0), out=p), "changes what it was given"),
        ],
    ),
    "find_cycles": (
        lambda beats: [three for three in circles(beats) if three[0] == min(three)][::-1],
        [
            (circles, "three times"),
            (lambda beats: [t for t in circles(beats) if t == sorted(t)], "the other way"),
        ],
    ),
}

ALSO_RIGHT = [
    ("expected_score", lambda lead: 0.5 + np.tanh(lead * np.log(10) / 800) / 2),
    ("with_a_drawn_game", lambda points: (points + np.sign(points + points.T) / 2).tolist()),
    ("find_cycles", lambda beats: {tuple(t) for t in circles(beats) if t[0] == min(t)}),
]
