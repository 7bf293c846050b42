"""Exercises of lesson 16: a project's two changes, and three ways to examine an agent."""

from collections.abc import Callable, Sequence

import jax
import numpy as np

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers
from othello_course.papers.project import disc_reward, store_and_draw


def lost_from(margins: Sequence[int]) -> int:
    """The first index from which every margin is below 0. The last one always is."""
    not_lost = [n for n, margin in enumerate(margins) if margin >= 0]
    return not_lost[-1] + 1 if not_lost else 0


def calibration(values: np.ndarray, truths: np.ndarray, bins: int) -> tuple:
    """The mean value and the mean truth in each of so many equal bins, from the lowest value up."""
    rows = np.argsort(values).reshape(bins, -1)
    return values[rows].mean(axis=1), truths[rows].mean(axis=1)


def symmetry_gap(value_of: Callable, obs: np.ndarray, cells: np.ndarray) -> float:
    """A board's highest value over its views less its lowest, as a mean over the boards."""
    flat = obs.reshape(len(obs), -1)
    values = np.array([value_of(flat[:, view]) for view in cells])
    return np.mean(np.ptp(values, axis=0))


def _pool(rng: Rng, size: int) -> Case:
    pool = {"w": numbers(rng, size, (4, 2)), "b": np.arange(4.0)}
    weights = {"w": numbers(rng, size, 2), "b": 9.0}
    key = jax.random.key(rng.integers(1000))
    return in_jax(case_of(key=key, pool=pool, weights=weights, slot=rng.integers(4)))


def _values(rng: Rng, size: int) -> Case:
    bins = size // 3 + 2
    values = rng.permutation(bins * (size // 2 + 1)) / 10
    return case_of(values=values, truths=numbers(rng, size, len(values)), bins=bins)


def _boards(rng: Rng, size: int) -> Case:
    obs = numbers(rng, size, (size // 2 + 1, 2, 2, 1))
    cells = np.array([np.rot90(np.arange(4).reshape(2, 2, 1), turns) for turns in range(4)])
    words = f"with a board worth its first cell, four turns as the views and obs={obs.tolist()}"
    return Case(words, (lambda boards: boards[:, 0, 0, 0], obs, cells))


EXERCISES = [
    Exercise(
        disc_reward,
        lambda rng, size: case_of(mine=int(rng.integers(33)), theirs=int(rng.integers(1, 33))),
        {
            "The sign is turned. A lead of mine is worth more than 0.": {"/ 64": "/ -64"},
            "The network's values end at ±1. Divide by the number of squares.": {" / 64": ""},
            "Divide by all the squares, even if some stay empty.": {"/ 64": "/ (mine + theirs)"},
        },
    ),
    Exercise(
        store_and_draw,
        _pool,
        {
            "You never draw the latest self. randint leaves out its upper end.": {" + 1": ""},
            "You draw from slots that are yet to be filled.": {"slot + 1": "4"},
            "The pool is as it was. `.at[slot].set` returns a new array: keep it.": {
                ".at[slot].set(new)": ""
            },
        },
        must_compile=True,
        trials=48,
        takes_a_key=True,
    ),
    Exercise(
        lost_from,
        lambda rng, size: case_of(margins=[*rng.integers(-2, 3, size).tolist(), -2]),
        {
            "A margin of 0 is a draw, so the game is not yet lost.": {">=": ">"},
            "That is the last position that was not lost. Return the next.": {" + 1": ""},
            "The game may be lost, and then saved. Look for the last time that it turned.": {
                "not_lost[-1] + 1 if not_lost else 0": "np.argmax(np.less(margins, 0))"
            },
        },
    ),
    Exercise(
        calibration,
        _values,
        {
            "Sort by the values first, and take the truths along.": {
                "argsort(values)": "arange(len(values))"
            },
            "You sort the truths by themselves. Each must stay with its own value.": {
                "truths[rows]": "np.sort(truths).reshape(bins, -1)"
            },
        },
        tidy=np.asarray,
    ),
    Exercise(
        symmetry_gap,
        _boards,
        {
            "You compare different boards. Compare the views of one board.": {"axis=0": "axis=1"},
            "That is the total over the boards. Take their mean.": {"np.mean": "np.sum"},
        },
    ),
]
