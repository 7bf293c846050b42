"""Exercises of lesson 09: the Elo curve, fitting ratings, an unbeaten player, and cycles."""

from itertools import permutations
from typing import Any

import numpy as np

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick
from othello_course.ratings.elo import (
    expected_score,
    find_cycles,
    surplus_points,
    with_a_drawn_game,
)


def _ratings(rng: Rng, size: int, shape: Any) -> Any:
    return np.clip(400 * numbers(rng, size, shape), -3000, 3000)


def _points(rng: Rng, size: int) -> np.ndarray:
    """Some pairs never met, and some players scored nothing against another."""
    players = int(rng.integers(2, size // 2 + 3))
    points = rng.integers(0, 2 * size + 1, (players, players)) / 2
    return points * (rng.random(points.shape) < 0.7) * (1 - np.eye(players))


def _lead(rng: Rng, size: int) -> Case:
    lead = _ratings(rng, size, pick(rng, [None, 3, (2, 2)][: size // 2 + 1]))
    return case_of(lead=lead if lead.ndim else float(lead))


def _rated_points(rng: Rng, size: int) -> Case:
    points = _points(rng, size)
    return case_of(ratings=_ratings(rng, size, len(points)), points=points)


def _surplus(leads: np.ndarray, points: np.ndarray, games: np.ndarray | int) -> np.ndarray:
    return points - games * expected_score(leads)


def _leads_of(ratings: np.ndarray) -> np.ndarray:
    return ratings[:, None] - ratings[None, :]


def _wins(rng: Rng, size: int) -> Case:
    players = 3 + size // 2
    results = np.triu(rng.choice([1, -1, 0], (players, players), p=[0.4, 0.4, 0.2]), 1)
    beats = results - results.T > 0
    wins = ", ".join(f"{a} beats {b}" for a, b in np.argwhere(beats))
    return Case(f"if {wins or 'nobody wins'}", (beats,))


def _circles(beats: np.ndarray) -> list[tuple[int, ...]]:
    threes = permutations(range(len(beats)), 3)
    return [(a, b, c) for a, b, c in threes if beats[a, b] and beats[b, c] and beats[c, a]]


EXERCISES = [
    Exercise(
        expected_score,
        _lead,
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
        _rated_points,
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
        tidy=np.asarray,
    ),
    Exercise(
        with_a_drawn_game,
        lambda rng, size: case_of(points=_points(rng, size)),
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
        tidy=np.asarray,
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
