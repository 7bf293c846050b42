"""Exercises of lesson 08: a feature, LSTDQ's matrices, the minimax policy, and the iteration."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from othello_lib.game.batches import in_blocks, select
from othello_lib.game.bitboards import PASS, count
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, to_states
from othello_lib.game.rules import DIRECTIONS, State, step, swap_sides
from othello_lib.learn.features import action_basis, frontier
from othello_lib.teach.differences import as_float, in_words, same
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, numbers, pick, shares
from othello_lib.teach.lesson_01 import a_state
from othello_lib.tuned.lspi.solving import Equations, iterate, lstdq_matrices, minimax_choice


def value_table(weights: np.ndarray, position: Position) -> tuple[np.ndarray, list[list[str]]]:
    """Q(s, a, o) with a row for each legal move, and the reply that each entry stands for.

    A move with fewer replies than the others has its row filled up with infinity.
    """
    replies = []
    for move in position.legal_moves:
        after = position.play(move)
        replies.append(list(after.legal_moves) if after.to_move != position.to_move else [])
    replies = [row or ["pass"] for row in replies]
    table = np.full((len(replies), max(map(len, replies))), np.inf)
    for row, move, answers in zip(table, position.legal_moves, replies, strict=True):
        pairs = [(parse_square(move), PASS if o == "pass" else parse_square(o)) for o in answers]
        states = select(to_states([position] * len(pairs)), slice(None))
        row[: len(pairs)] = weights @ in_blocks(action_basis, states, *np.array(pairs, np.int32).T)
    return table, replies


def _touching(state: State, directions: tuple[int, ...]) -> int:
    beside = (step(~(state.mine | state.theirs), way) for way in directions)
    return int(count(state.mine & reduce(operator.or_, beside)))


def _empty_neighbours(state: State) -> int:
    return int(frontier(state._replace(mine=~(state.mine | state.theirs))))


def _samples(luck: Luck, size: int) -> Case:
    samples, functions = luck.integers(1, size + 2, 2)
    basis, next_basis = numbers(luck, size, (2, samples, functions))
    rewards, discount = numbers(luck, size, samples), shares(luck, size)
    return case_of(basis=basis, next_basis=next_basis, rewards=rewards, discount=discount)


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


def _improver(luck: Luck, size: int) -> Case:
    """Whole numbers and halves, so that some moves are exactly as long as the tolerance."""
    weights, shift = luck.integers(-4, 5, (2, (size + 2) // 3)).astype(float)
    factor, tolerance = pick(luck, [0.5, 0.5, -0.5, -1, 1]), pick(luck, [1, 2, 0.5, 0.01])
    words, given = case_of(
        weights=weights, most=int(luck.integers(1, 2 * size + 2)), tolerance=tolerance
    )
    improve = f"improve(w) = {factor} * w + {in_words(shift)}"
    return Case(f"{words} and {improve}", (lambda w: factor * w + shift, *given))


def _by_two_norms(
    improve: Callable, weights: np.ndarray, most: int, tolerance: float
) -> np.ndarray:
    for _ in range(most):
        before, weights = weights, improve(weights)
        if abs(np.linalg.norm(weights) - np.linalg.norm(before)) < tolerance:
            break
    return weights


def _one_short(improve: Callable, weights: np.ndarray, most: int, tolerance: float) -> np.ndarray:
    for _ in range(most):
        if np.linalg.norm(improve(weights) - weights) < tolerance:
            break
        weights = improve(weights)
    return weights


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
            "You count a disc once for each empty neighbour. Collect with | first, then count.": (
                lambda state: sum(_touching(state, (way,)) for way in DIRECTIONS)
            ),
            "You count both sides' discs. Count only `state.mine`.": (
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
        lstdq_matrices,
        _samples,
        {
            "Your A is transposed. The plain φ belongs on the left: basis.T @ (...).": (
                lambda *given: Equations(lstdq_matrices(*given).a.T, lstdq_matrices(*given).b)
            ),
            "Your A has a row for each sample. Samples are rows here, so: basis.T @ (...).": (
                lambda f, g, rewards, discount: Equations(f @ (f - discount * g).T, f.T @ rewards)
            ),
            "The discount is missing.": lambda f, g, rewards, _: lstdq_matrices(f, g, rewards, 1.0),
            "The next basis is taken away, not added.": (
                lambda f, g, rewards, discount: lstdq_matrices(f, g, rewards, -discount)
            ),
        },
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
    Exercise(
        iterate,
        _improver,
        {
            "You never stop early. Leave the loop once the weights hardly move.": (
                lambda improve, weights, most, tolerance: iterate(improve, weights, most, 0)
            ),
            "You stop with the weights from before the last improvement. Return the new ones.": (
                _one_short
            ),
            "You improve only once. The old weights must not be the same variable as the new.": (
                lambda improve, weights, most, tolerance: improve(weights)
            ),
            "Weights can move far and keep their norm. Take the norm of their difference.": (
                _by_two_norms
            ),
        },
    ),
]
