"""Exercises of lesson 10: a tuple's index, its images, the sum, all indices at once, and a step."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from othello_course.engine.plain_tuples import symmetric_images, tuple_index, tuple_sum
from othello_course.engine.targets import tuple_step
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick, shares


def index_matrix(tuples: Sequence[Sequence[int]]) -> tuple[np.ndarray, np.ndarray]:
    """A matrix and offsets, such that `matrix @ board + offsets` is every active weight's place."""
    rows, offsets, table_start = [], [], 0
    for squares in tuples:
        for image in symmetric_images(squares):
            when_empty = tuple_index(np.zeros(64, int), image)
            with_one_disc = [tuple_index(board, image) for board in np.eye(64, dtype=int)]
            rows.append(np.array(with_one_disc) - when_empty)
            offsets.append(table_start + when_empty)
        table_start += 3 ** len(squares)
    return np.array(rows), np.array(offsets)


def _squares(rng: Rng, longest: int) -> list[int]:
    return rng.choice(64, rng.integers(1, longest + 1), replace=False).tolist()


def _lookup(rng: Rng, size: int) -> Case:
    """The squares come as a list, or as the row of an array that an image may be."""
    board, squares = rng.integers(-1, 2, 64), _squares(rng, size)
    given = np.array(squares) if size > 4 else squares
    return Case(f"where the squares {given!r} hold {board[squares].tolist()}", (board, given))


def _sorted_rows(images: Any) -> list[list[int]] | str:
    if any(isinstance(image, tuple) for image in images):  # `board[image]` would read it as axes
        return "made of tuples, where each image must be a list"
    return sorted(np.asarray(images).tolist())


def _network(rng: Rng, size: int) -> Case:
    tuples = [_squares(rng, (size + 1) // 2) for _ in range(rng.integers(1, size // 2 + 2))]
    tables = [numbers(rng, size, 3 ** len(squares)) for squares in tuples]
    words = case_of(tables=tables, tuples=tuples).words
    return Case(f"{words} and a random board", (tables, tuples, rng.integers(-1, 2, 64)))


def _some_tuples(rng: Rng, size: int) -> Case:
    return case_of(tuples=[_squares(rng, (size + 3) // 3) for _ in range((size + 2) // 3)])


def _lookups_in_words(result: Any) -> Any:
    """The rows as sorted formulas: any order is right, and 64 numbers would hide the fault."""
    matrix, offsets = result
    if not isinstance(matrix, np.ndarray) or not isinstance(offsets, np.ndarray):
        return "a pair whose parts are not both NumPy arrays"
    if offsets.ndim != 1 or matrix.shape != (len(offsets), 64):
        return f"a matrix of shape {matrix.shape}, with offsets of shape {offsets.shape}"
    terms = ([f"{row[n]:g} × board[{n}]" for n in np.flatnonzero(row)] for row in matrix)
    return sorted(" + ".join([f"{at:g}", *row]) for at, row in zip(offsets, terms, strict=True))


def _step(rng: Rng, size: int) -> Case:
    weights, active = numbers(rng, size, 4), rng.integers(4, size=[1, 2, 5][size // 3])
    error, rate = pick(rng, [1, -1]) * shares(rng, size), 2 * shares(rng, size)
    return in_jax(case_of(weights=weights, active=active, error=error, learning_rate=rate))


EXERCISES = [
    Exercise(
        tuple_index,
        _lookup,
        {
            "Your digits are -1, 0 and 1, so an index can be below 0. Which digits has base 3?": {
                " + 1": ""
            },
            "Your digits are in reverse. The first square is the first digit, worth the most.": {
                "in squares": "in squares[::-1]"
            },
            "You count in base 2, but a square has three states.": {"3 * index": "2 * index"},
        },
    ),
    Exercise(
        symmetric_images,
        lambda rng, size: case_of(squares=_squares(rng, size)),
        {
            "You have the four turns. What of the board's mirror image?": {", grid.T": ","},
            "You sort each image's squares. Keep their order: it says which digit each one is.": {
                "np.array(": "np.sort("
            },
        },
        tidy=_sorted_rows,
    ),
    Exercise(
        tuple_sum,
        _network,
        {
            "You look each tuple up only where it lies. Look up all eight of its images.": {
                "symmetric_images(squares)": "[squares]"
            },
            "You return after the first tuple. Add up all of them.": {
                "zip(tables, tuples": "zip(tables[:1], tuples[:1]"
            },
        },
    ),
    Exercise(
        index_matrix,
        _some_tuples,
        {
            "All your tuples look into the first table. Where does the second one begin?": {
                "(table_start + ": "("
            },
            "An empty board gets the first place of each table. Which digit is an empty square?": {
                " + when_empty": ""
            },
            "The eight images of a tuple share one table, but you leave room for eight.": {
                "3 **": "8 * 3 **"
            },
            "Your tables overlap. In how many ways can n squares be filled?": {"3 **": "3 *"},
            "Your digits are in reverse. The first square is worth the most.": {
                "images(squares)": "images(squares[::-1])"
            },
            "You have a row for each tuple, but each of its eight images needs one.": {
                "symmetric_images(squares)": "[squares]"
            },
        },
        tidy=_lookups_in_words,
        trials=32,
    ),
    Exercise(
        tuple_step,
        _step,
        {
            "Each weight takes the whole step, so the sum overshoots. How many share it?": {
                " / len(active)": ""
            },
            "A weight that is looked up twice must move twice, but yours moves once.": {
                ".add(": ".set(weights[active] + "
            },
            "You step away from the target. An error above 0 means that the value is too low.": {
                ".add(": ".add(-"
            },
            "You multiply the weights. A step is added, whatever the weight was before.": {
                ".add(": ".multiply(1 + "
            },
        },
        must_compile=True,
    ),
]
