"""Exercises of lesson 10: a tuple's index, its images, the network's sum, and its step."""

from collections.abc import Sequence

import jax.numpy as jnp
import numpy as np

from othello_lib.play.ntuples import symmetric_images, tuple_index, tuple_sum
from othello_lib.teach.exercise import Case, Exercise
from othello_lib.tuned.targets import tuple_step


def _board() -> np.ndarray:
    board = np.random.default_rng(3).integers(-1, 2, 64)
    board[:4] = 1, 0, -1, -1
    return board


def _lookups() -> list[Case]:
    board = _board()
    return [
        Case(f"where the squares hold {board[squares].tolist()}", (board, squares))
        for squares in ([0, 1, 2], [3], [2, 0], [9, 18, 27, 36, 45, 54])
    ]


def _in_base(base: int, digits: Sequence[int] | np.ndarray) -> int:
    return sum(int(digit) * base**place for place, digit in enumerate(reversed(digits)))


def _sorted_rows(images: object) -> list[list[int]]:
    return sorted(np.asarray(images).tolist())


def _networks() -> list[Case]:
    luck, cases = np.random.default_rng(0), []
    for tuples in ([[0, 1]], [[0, 1, 2], [9, 18]]):
        tables = [luck.integers(-9, 10, 3 ** len(squares)).astype(float) for squares in tuples]
        cases.append(Case(f"with the tuples {tuples}", (tables, tuples, _board())))
    return cases


def _steps() -> list[Case]:
    return [
        Case(
            f"from 5 weights of 1, with active={active}, error={error} and learning_rate={rate}",
            (jnp.ones(5), jnp.array(active), jnp.float32(error), jnp.float32(rate)),
        )
        for active, error, rate in [([0, 3], 0.5, 2), ([1, 1, 1, 4], -0.4, 0.5)]
    ]


EXERCISES = [
    Exercise(
        tuple_index,
        _lookups,
        {
            "Your digits are -1, 0 and 1. Add 1 to each, to make them 0, 1 and 2.": (
                lambda board, squares: _in_base(3, board[squares])
            ),
            "Your digits are in reverse. The first square is the first digit, worth the most.": (
                lambda board, squares: tuple_index(board, squares[::-1])
            ),
            "You count in base 2, but a square has three states.": (
                lambda board, squares: _in_base(2, board[squares] + 1)
            ),
        },
    ),
    Exercise(
        symmetric_images,
        lambda: [Case(f"for the squares {each}", (each,)) for each in ([0, 1, 2], [10], [9, 0])],
        {
            "You have the four turns. Turn the mirrored board, grid.T, four times as well.": (
                lambda squares: symmetric_images(squares)[:4]
            ),
            "You sort each image's squares. Keep their order: it says which digit each one is.": (
                lambda squares: np.sort(symmetric_images(squares))
            ),
        },
        tidy=_sorted_rows,
    ),
    Exercise(
        tuple_sum,
        _networks,
        {
            "You look each tuple up only where it lies. Look up all eight of its images.": (
                lambda tables, tuples, board: sum(
                    table[tuple_index(board, squares)]
                    for table, squares in zip(tables, tuples, strict=True)
                )
            ),
            "You return after the first tuple. Add up all of them.": (
                lambda tables, tuples, board: tuple_sum(tables[:1], tuples[:1], board)
            ),
        },
    ),
    Exercise(
        tuple_step,
        _steps,
        {
            "Each weight takes the whole step, so the sum overshoots. Divide by len(active).": (
                lambda weights, active, error, rate: weights.at[active].add(rate * error)
            ),
            "A weight that is looked up twice must move twice. Use .add in place of .set.": (
                lambda weights, active, error, rate: weights.at[active].set(
                    weights[active] + rate * error / len(active)
                )
            ),
            "You step away from the target. The error is target − value, so add it.": (
                lambda weights, active, error, rate: tuple_step(weights, active, -error, rate)
            ),
        },
        must_compile=True,
    ),
]
