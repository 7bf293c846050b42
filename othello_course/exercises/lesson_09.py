"""Exercises of lesson 09: ratings by maximum likelihood, an unbeaten player, and cycles."""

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


def fit_elo(points: np.ndarray, steps: int, rate: float) -> np.ndarray:
    """The ratings after so many steps of gradient ascent on the log-likelihood, from 0."""
    games = (points + points.T).sum(axis=1)
    ratings = np.zeros(len(points))
    for _ in range(steps):
        ratings += rate * surplus_points(ratings, points) / games
    return ratings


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


def _fit(rng: Rng, size: int) -> Case:
    points = _points(rng, size)
    points += 1 - np.eye(len(points))  # so that everyone has played
    return case_of(points=points, steps=size // 2 + 1, rate=pick(rng, [100, 300]))


def _wins(rng: Rng, size: int) -> Case:
    players = 3 + size // 2
    results = np.triu(rng.choice([1, -1, 0], (players, players), p=[0.4, 0.4, 0.2]), 1)
    beats = results - results.T > 0
    wins = ", ".join(f"{a} beats {b}" for a, b in np.argwhere(beats))
    return Case(f"if {wins or 'nobody wins'}", (beats,))


EXERCISES = [
    Exercise(
        expected_score,
        _lead,
        {
            "That is the other player's score. A lead should give more than ½.": {"(-np": "(np"},
            "You use e where the Elo scale uses 10.": {"10 **": "np.e **"},
            "Those are the odds. Odds of x to 1 mean a score of x / (x + 1).": {"(1 + ": "("},
        },
    ),
    Exercise(
        surplus_points,
        _rated_points,
        {
            "The expected score is for one game. Multiply it by the games that the pair played.": {
                "games * ": ""
            },
            "Your leads are the wrong way round. Entry [i, j] is i's rating less j's.": {
                "[:, None] - ratings[None, :]": "[None, :] - ratings[:, None]"
            },
            "The sign is turned. Take the expected points from the real ones, and add up rows.": {
                "points - expected": "expected - points"
            },
            "That is the surplus in each match. Add up each player's row.": {".sum(axis=1)": ""},
        },
        tidy=np.asarray,
    ),
    Exercise(
        fit_elo,
        _fit,
        {
            "You go downhill. A player with a surplus should rise.": {"+=": "-="},
            "Divide each player's surplus by the number of games that it played.": {" / games": ""},
            "Those are a player's points. Its games include those that it lost.": {
                " + points.T": ""
            },
        },
        tidy=np.asarray,
        trials=80,
    ),
    Exercise(
        with_a_drawn_game,
        lambda rng, size: case_of(points=_points(rng, size)),
        {
            "You add a game for everyone, even against themselves. Only pairs that met get one.": {
                "> 0": ">= 0"
            },
            "A player with no points still met its opponent. Look at points + points.T.": {
                " + points.T": ""
            },
            "Two players who never met should get no game.": {
                "points + points.T > 0": "1 - np.eye(len(points))"
            },
            "A draw gives each side ½, not 1.": {"0.5 * ": ""},
        },
        tidy=np.asarray,
    ),
    Exercise(
        find_cycles,
        _wins,
        {
            "You list each cycle three times. Keep the one that starts with its lowest number.": {
                "a < min(b, c) and ": ""
            },
            "You miss the cycles that run the other way: b may be higher than c.": {
                "a < min(b, c)": "a < b < c"
            },
        },
        tidy=lambda cycles: sorted(map(tuple, cycles)),
    ),
]
