"""Exercises of lesson 02: a positional player, and the statistics of a match."""

import numpy as np

from othello_course.exercises.differences import as_float
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick
from othello_course.exercises.positions import a_move
from othello_course.studies.claims import INCONCLUSIVE, above_verdict
from othello_lib.game.position import Position
from othello_lib.play.fixed import BENCH_WEIGHTS, HEUR_WEIGHTS
from othello_lib.play.match import mean_score, opening_means, standard_error


def board_of(position: Position, colour: str | None) -> np.ndarray:
    """8 rows of 8 numbers: +1 for a disc of this colour, -1 for the other's, 0 for no disc."""
    cells = np.frombuffer(position.to_text()[:64].encode(), "S1").reshape(8, 8)
    for_black = (cells == b"X").astype(int) - (cells == b"O")
    return for_black if colour == "black" else -for_black


def positional_value(position: Position, move: str, weights: np.ndarray) -> int:
    """The weighted sum of the board that this move leaves, seen from the mover's side."""
    return (weights * board_of(position.play(move), position.to_move)).sum()


def _weighed_move(rng: Rng, size: int) -> Case:
    words, move = a_move(rng, size)
    tables = {
        "a weight of 1 on every square": np.ones((8, 8)),
        "HEUR's weights": HEUR_WEIGHTS,
        "BENCH's weights": BENCH_WEIGHTS,
        "random weights": numbers(rng, size, (8, 8)),
    }
    name = pick(rng, list(tables)[: size + 1])
    return Case(f"{words}, with {name}", (*move, tables[name]))


def _tally(rng: Rng, size: int) -> Case:
    games = int(rng.integers(1, 2**size + 1))
    wins, draws, losses = rng.multinomial(games, rng.dirichlet([0.5] * 3)).tolist()
    return case_of(wins=wins, draws=draws, losses=losses)


def _results(rng: Rng, size: int) -> Case:
    shape = rng.integers(1, size + 2), rng.integers(1, size + 1), 2
    return case_of(results=rng.integers(0, 3, shape) / 2)


def _interval(rng: Rng, size: int) -> Case:
    low, high = sorted(numbers(rng, size, 2) / pick(rng, [10, 10_000][: size // 4 + 1]))
    return Case(f"for the interval {low:g} to {high:g}", (float(low), float(high)))


EXERCISES = [
    Exercise(
        positional_value,
        _weighed_move,
        {
            "You weigh the board before the move. Weigh the one that it leaves.": {
                ".play(move)": ""
            },
            "You see the board from the side that moves next. Use the colour that made the move.": {
                ".to_move": ".play(move).to_move"
            },
            "You always take Black's side. Use the colour that made the move.": {
                "position.to_move": "'black'"
            },
            "@ multiplies matrices. You want square times square, which is *, and then the sum.": {
                " * ": " @ "
            },
            "You always use HEUR's table. Use the `weights` that you are given.": {
                "weights *": "HEUR_WEIGHTS *"
            },
            "You always use BENCH's table. Use the `weights` that you are given.": {
                "weights *": "BENCH_WEIGHTS *"
            },
        },
        tidy=as_float,
    ),
    Exercise(
        mean_score,
        _tally,
        {
            "You count a draw as a loss. It is worth half a point.": {" + draws / 2": ""},
            "You leave the draws out altogether. They are games too.": {
                "(wins + draws / 2) / (wins + draws": "wins / (wins"
            },
            "That is the total of points. Divide by the number of games.": {
                " / (wins + draws + losses)": ""
            },
        },
    ),
    Exercise(
        standard_error,
        lambda rng, size: case_of(samples=numbers(rng, size, size + 1)),
        {
            "That is the spread of single samples. Their mean varies less: divide by √n.": {
                " / np.sqrt(len(samples))": ""
            },
            "Nearly. NumPy's std divides by n unless you give it ddof=1.": {", ddof=1": ""},
            "You divide by n. It takes four times the games to halve the error: divide by √n.": {
                "np.sqrt": ""
            },
        },
    ),
    Exercise(
        opening_means,
        _results,
        {
            "You average the openings away too. Keep axis 0.": {"(1, 2)": "None"},
            "You average over the openings. Keep axis 0, and average over the other two.": {
                "(1, 2)": "0"
            },
            "The two sides are still apart. They share an opening, so average them too.": {
                "(1, 2)": "1"
            },
            "The rounds are still apart, and repeats would count as evidence.": {"(1, 2)": "2"},
        },
    ),
    Exercise(
        above_verdict,
        _interval,
        {
            "An interval that reaches across 0 does not refute the claim. It leaves it open.": {
                "INCONCLUSIVE": "FAILS"
            },
            "You judge by the middle of the interval. Only its ends can rule anything out.": {
                "low > 0": "low + high > 0",
                "INCONCLUSIVE": "FAILS",
            },
            "An interval that lies wholly below 0 is not open. It refutes the claim.": {
                "FAILS": "INCONCLUSIVE"
            },
            "It is not enough that A might be better. The low end must be above 0.": {
                "low > 0": "high > 0"
            },
            "An interval that starts at 0 is not wholly above it: the two may be equal.": {
                "low > 0": "low >= 0"
            },
        },
        # An interval that ends at 0 rules the claim out, yet does not lie wholly below 0.
        also_right=lambda found, low, high: high == 0 and found == INCONCLUSIVE,
    ),
]
