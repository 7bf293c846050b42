"""Exercises of lesson 10: a tuple's index, its images, the network's sum, and its step."""

from collections.abc import Sequence

import numpy as np

from othello_lib.play.ntuples import symmetric_images, tuple_index, tuple_sum
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, in_jax, numbers, pick, shares
from othello_lib.tuned.targets import tuple_step


def _squares(luck: Luck, longest: int) -> list[int]:
    return luck.choice(64, luck.integers(1, longest + 1), replace=False).tolist()


def _lookup(luck: Luck, size: int) -> Case:
    board, squares = luck.integers(-1, 2, 64), _squares(luck, size)
    return Case(f"where the squares {squares} hold {board[squares].tolist()}", (board, squares))


def _in_base(base: int, digits: Sequence[int] | np.ndarray) -> int:
    return sum(int(digit) * base**place for place, digit in enumerate(reversed(digits)))


def _sorted_rows(images: object) -> list[list[int]]:
    return sorted(np.asarray(images).tolist())


def _network(luck: Luck, size: int) -> Case:
    tuples = [_squares(luck, (size + 1) // 2) for _ in range(luck.integers(1, size // 2 + 2))]
    tables = [numbers(luck, size, 3 ** len(squares)) for squares in tuples]
    words = case_of(tables=tables, tuples=tuples).words
    return Case(f"{words} and a random board", (tables, tuples, luck.integers(-1, 2, 64)))


def _step(luck: Luck, size: int) -> Case:
    weights, active = numbers(luck, size, 4), luck.integers(4, size=[1, 2, 5][size // 3])
    error, rate = pick(luck, [1, -1]) * shares(luck, size), 2 * shares(luck, size)
    return in_jax(case_of(weights=weights, active=active, error=error, learning_rate=rate))


EXERCISES = [
    Exercise(
        tuple_index,
        _lookup,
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
        lambda luck, size: case_of(squares=_squares(luck, size)),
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
        _network,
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
        _step,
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
            "You multiply the weights. A step is added, whatever the weight was before.": (
                lambda weights, active, error, rate: weights.at[active].multiply(
                    1 + rate * error / len(active)
                )
            ),
        },
        must_compile=True,
    ),
]
