"""Exercises of lesson 09: the Elo curve, fitting ratings, an unbeaten player, and cycles."""

from itertools import permutations

import numpy as np

from othello_lib.play.ratings import expected_score, find_cycles, surplus_points, with_a_drawn_game
from othello_lib.teach.exercise import Case, Exercise


def _leads() -> list[Case]:
    leads = [400.0, 0.0, -150.0, np.array([[0.0, 200.0], [-200.0, 0.0]])]
    return [Case(f"for a lead of {np.asarray(lead).tolist()}", (lead,)) for lead in leads]


def _tables() -> list[np.ndarray]:
    return [
        np.array([[0.0, 7], [3, 0]]),
        np.array([[0.0, 6, 0], [4, 0, 20], [0, 0, 0]]),  # the first and the last never met
    ]


def _rated_tables() -> list[Case]:
    ratings = [np.array([400.0, 0]), np.array([50.0, 0, -200])]
    return [
        Case(f"with ratings {rated.tolist()} and points {points.tolist()}", (rated, points))
        for rated, points in zip(ratings, _tables(), strict=True)
    ]


def _surplus(leads: np.ndarray, points: np.ndarray, games: np.ndarray | int) -> np.ndarray:
    return points - games * expected_score(leads)


def _leads_of(ratings: np.ndarray) -> np.ndarray:
    return ratings[:, None] - ratings[None, :]


def _wins() -> list[Case]:
    def case(*pairs: tuple[int, int]) -> Case:
        beats = np.zeros((4, 4), bool)
        beats[tuple(zip(*pairs, strict=True))] = True
        return Case("if " + ", ".join(f"{a} beats {b}" for a, b in pairs), (beats,))

    return [
        case((0, 1), (1, 2), (2, 0)),
        case((1, 3), (3, 2), (2, 1)),
        case((0, 1), (1, 2), (0, 2)),
        case((0, 1), (1, 2)),
        case((0, 1), (1, 2), (2, 0), (1, 3), (3, 0)),
    ]


def _circles(beats: np.ndarray) -> list[tuple[int, ...]]:
    threes = permutations(range(len(beats)), 3)
    return [(a, b, c) for a, b, c in threes if beats[a, b] and beats[b, c] and beats[c, a]]


EXERCISES = [
    Exercise(
        expected_score,
        _leads,
        {
            "That is the other player's score. A lead should give more than ½.": (
                lambda lead: expected_score(-lead)
            ),
            "You use e where the Elo scale uses 10.": lambda lead: 1 / (1 + np.exp(-lead / 400)),
            "Those are the odds. Odds of x to 1 mean a score of x / (x + 1).": (
                lambda lead: 10 ** (lead / 400)
            ),
        },
    ),
    Exercise(
        surplus_points,
        _rated_tables,
        {
            "The expected score is for one game. Multiply it by the games that the pair played.": (
                lambda ratings, points: _surplus(_leads_of(ratings), points, 1).sum(axis=1)
            ),
            "Your leads are the wrong way round. Entry [i, j] is i's rating less j's.": (
                lambda ratings, points: surplus_points(-ratings, points)
            ),
            "The sign is turned. Take the expected points from the real ones, and add up rows.": (
                lambda ratings, points: -surplus_points(ratings, points)
            ),
            "That is the surplus in each match. Add up each player's row.": (
                lambda ratings, points: _surplus(_leads_of(ratings), points, points + points.T)
            ),
        },
    ),
    Exercise(
        with_a_drawn_game,
        lambda: [Case(f"for the points {table.tolist()}", (table,)) for table in _tables()],
        {
            "You add a game for everyone, even against themselves. Only pairs that met get one.": (
                lambda points: points + 0.5
            ),
            "A player with no points still met its opponent. Look at points + points.T.": (
                lambda points: points + 0.5 * (points > 0)
            ),
            "Two players who never met should get no game.": (
                lambda points: points + 0.5 * (1 - np.eye(len(points)))
            ),
            "A draw gives each side ½, not 1.": lambda points: points + (points + points.T > 0),
        },
    ),
    Exercise(
        find_cycles,
        _wins,
        {
            "You list each cycle three times. Keep the one that starts with its lowest number.": (
                _circles
            ),
            "You miss the cycles that run the other way: b may be higher than c.": (
                lambda beats: [(a, b, c) for a, b, c in _circles(beats) if a < b < c]
            ),
        },
        tidy=lambda cycles: sorted(map(tuple, cycles)),
    ),
]
