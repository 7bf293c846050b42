"""Exercises of lesson 02: a positional player, and the statistics of a match."""

import numpy as np

from othello_lib.game.position import Position
from othello_lib.play.fixed import BENCH_WEIGHTS
from othello_lib.play.match import mean_score, opening_means, standard_error
from othello_lib.studies.claims import FAILS, HOLDS, INCONCLUSIVE, above_verdict
from othello_lib.teach.exercise import Case, Exercise
from othello_lib.teach.positions import trial_positions


def board_of(position: Position, colour: str | None) -> np.ndarray:
    """8 rows of 8 numbers: +1 for a disc of this colour, -1 for the other's, 0 for no disc."""
    cells = np.frombuffer(position.to_text()[:64].encode(), "S1").reshape(8, 8)
    for_black = (cells == b"X").astype(int) - (cells == b"O")
    return for_black if colour == "black" else -for_black


def positional_value(position: Position, move: str, weights: np.ndarray) -> int:
    """The weighted sum of the board that this move leaves, seen from the mover's side."""
    return (weights * board_of(position.play(move), position.to_move)).sum()


def _moves() -> list[Case]:
    return [
        Case(
            f"for {str(position.to_move).title()}'s {move} {where}, with BENCH's weights",
            (position, move, BENCH_WEIGHTS.copy()),
        )
        for where, position in trial_positions()
        for move in position.legal_moves
    ]


def _seen_by_next(position: Position, move: str, weights: np.ndarray) -> int:
    after = position.play(move)
    return (weights * board_of(after, after.to_move)).sum()


def _tallies() -> list[Case]:
    return [
        Case(f"for {tally[0]} wins, {tally[1]} draws and {tally[2]} losses", tally)
        for tally in [(6, 2, 2), (3, 0, 1), (0, 5, 0), (0, 0, 7), (214, 15, 243)]
    ]


def _samples() -> list[Case]:
    samples = [[1, 0, 1, 1], [0.5, 0.25, 1, 0.75, 0, 1, 1, 0.5, 0.5], [0.2, 0.4]]
    return [Case(f"for the samples {sample}", (np.array(sample, float),)) for sample in samples]


def _results() -> list[Case]:
    luck = np.random.default_rng(0)
    return [
        Case(f"for results of shape {shape}", (luck.integers(0, 3, shape) / 2,))
        for shape in [(5, 3, 2), (4, 1, 2), (236, 7, 2)]
    ]


def _intervals() -> list[Case]:
    intervals = [(0.02, 0.1), (-0.1, -0.03), (-0.02, 0.09), (-0.09, 0.02), (0.001, 0.002)]
    return [Case(f"for the interval {low} to {high}", (low, high)) for low, high in intervals]


EXERCISES = [
    Exercise(
        positional_value,
        _moves,
        {
            "You weigh the board before the move. Weigh the one that it leaves.": (
                lambda p, move, weights: (weights * board_of(p, p.to_move)).sum()
            ),
            "You see the board from the side that moves next. Use the colour that made the move.": (
                _seen_by_next
            ),
            "You always take Black's side. Use the colour that made the move.": (
                lambda p, move, weights: (weights * board_of(p.play(move), "black")).sum()
            ),
            "@ multiplies matrices. You want square times square, which is *, and then the sum.": (
                lambda p, move, weights: (weights @ board_of(p.play(move), p.to_move)).sum()
            ),
        },
    ),
    Exercise(
        mean_score,
        _tallies,
        {
            "You count a draw as a loss. It is worth half a point.": lambda w, d, n: (
                w / (w + d + n)
            ),
            "You leave the draws out altogether. They are games too.": lambda w, d, n: w / (w + n),
            "That is the total of points. Divide by the number of games.": lambda w, d, n: (
                w + d / 2
            ),
        },
    ),
    Exercise(
        standard_error,
        _samples,
        {
            "That is the spread of single samples. Their mean varies less: divide by √n.": (
                lambda samples: np.std(samples, ddof=1)
            ),
            "Nearly. NumPy's std divides by n unless you give it ddof=1.": (
                lambda samples: np.std(samples) / np.sqrt(len(samples))
            ),
            "You divide by n. It takes four times the games to halve the error: divide by √n.": (
                lambda samples: np.std(samples, ddof=1) / len(samples)
            ),
        },
    ),
    Exercise(
        opening_means,
        _results,
        {
            "You average the openings away too. Keep axis 0.": np.mean,
            "You average over the openings. Keep axis 0, and average over the other two.": (
                lambda results: results.mean(axis=0)
            ),
            "The two sides are still apart. They share an opening, so average them too.": (
                lambda results: results.mean(axis=1)
            ),
            "The rounds are still apart, and repeats would count as evidence.": (
                lambda results: results.mean(axis=2)
            ),
        },
    ),
    Exercise(
        above_verdict,
        _intervals,
        {
            "An interval that reaches across 0 does not refute the claim. It leaves it open.": (
                lambda low, high: HOLDS if low > 0 else FAILS
            ),
            "You judge by the middle of the interval. Only its ends can rule anything out.": (
                lambda low, high: HOLDS if low + high > 0 else FAILS
            ),
            "An interval that lies wholly below 0 is not open. It refutes the claim.": (
                lambda low, high: HOLDS if low > 0 else INCONCLUSIVE
            ),
            "It is not enough that A might be better. The low end must be above 0.": (
                lambda low, high: HOLDS if high > 0 else FAILS
            ),
        },
    ),
]
