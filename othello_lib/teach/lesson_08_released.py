"""Exercises that lesson 08 once had, which learners' copies of it still check."""

import operator
from functools import reduce
from typing import Any

import numpy as np

from othello_lib.game.bitboards import count
from othello_lib.game.rules import DIRECTIONS, State, step, swap_sides
from othello_lib.learn.features import frontier
from othello_lib.teach.differences import as_float, same
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, numbers
from othello_lib.teach.lesson_01 import a_state
from othello_lib.tuned.lspi.solving import minimax_choice


def _touching(state: State, directions: tuple[int, ...]) -> int:
    beside = (step(~(state.mine | state.theirs), way) for way in directions)
    return int(count(state.mine & reduce(operator.or_, beside)))


def _empty_neighbours(state: State) -> int:
    return int(frontier(state._replace(mine=~(state.mine | state.theirs))))


def _table(luck: Luck, size: int) -> Case:
    values = numbers(luck, size, luck.integers(1, size // 2 + 3, 2))
    if size > 4:  # as in `value_table`
        values[:, 1:][luck.random(values[:, 1:].shape) < 0.2] = np.inf
    return case_of(values=values)


def _is_minimax(found: Any, values: np.ndarray) -> bool:
    """Where moves or replies tie, any of them may be chosen."""
    worst = values.min(axis=1, keepdims=True)
    choices = np.argwhere((values == worst) & (worst == worst.max()))
    return any(same(found, choice) for choice in choices.tolist())


def _choice(row: np.intp, values: np.ndarray) -> tuple[int, int]:
    return int(row), int(values[row].argmin())


EXERCISES = [
    Exercise(
        frontier,
        a_state,
        {
            "You miss the diagonals. Use all eight DIRECTIONS.": (
                lambda state: _touching(state, DIRECTIONS[:4])
            ),
            "You count a disc once for each empty neighbour. It should count only once.": (
                lambda state: sum(_touching(state, (way,)) for way in DIRECTIONS)
            ),
            "You count both sides' discs. Whose frontier is wanted?": (
                lambda state: frontier(state) + frontier(swap_sides(state))
            ),
            "You count empty squares beside my discs. Count my discs beside empty squares.": (
                _empty_neighbours
            ),
        },
        tidy=as_float,
        trials=64,
    ),
    Exercise(
        minimax_choice,
        _table,
        {
            "You hope for their worst reply. Judge each row by its lowest entry.": (
                lambda values: _choice(values.max(axis=1).argmax(), values)
            ),
            "You judge a row by its mean. They will choose its lowest entry.": (
                lambda values: _choice(values.mean(axis=1).argmax(), values)
            ),
            "The move is right, but the reply is their worst. They take the lowest.": (
                lambda values: (row := minimax_choice(values)[0], int(values[row].argmax()))
            ),
            "You find the right value, but in any row. Look for the reply in your move's row.": (
                lambda values: np.argwhere(values == values.min(axis=1).max())[0].tolist()
            ),
        },
        also_right=_is_minimax,
    ),
]
