"""Exercises of lesson 08: a feature, LSTDQ's matrices, the minimax policy, and the iteration."""

import operator
from collections.abc import Callable
from functools import reduce

import numpy as np

from othello_lib.game.batches import in_blocks, select
from othello_lib.game.bitboards import PASS, count
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, to_state, to_states
from othello_lib.game.rules import DIRECTIONS, State, step, swap_sides
from othello_lib.learn.features import action_basis, frontier
from othello_lib.teach.exercise import Case, Exercise
from othello_lib.teach.positions import trial_positions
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


def _samples() -> list[Case]:
    luck = np.random.default_rng(0)
    return [
        Case(
            f"for {n} samples of {k} basis functions, with discount={discount}",
            (*luck.integers(-3, 4, (2, n, k)).astype(float), luck.normal(size=n), discount),
        )
        for n, k, discount in [(5, 2, 0.9), (3, 3, 1.0)]
    ]


def _tables() -> list[Case]:
    tables = [[[9, 0, 8], [5, 4, 3], [1, 6, 2]], [[2, -1], [-5, 7], [0, 1]], [[4, 2, np.inf]]]
    return [Case(f"for the table {table}", (np.array(table, float),)) for table in tables]


def _improvers() -> list[Case]:
    return [
        Case(
            "halving [8.] until it moves by under 1.5", (lambda w: w / 2, np.array([8.0]), 30, 1.5)
        ),
        Case(
            "taking [10.] half way to 2 until it moves by under 1.5",
            (lambda w: w / 2 + 1, np.array([10.0]), 30, 1.5),
        ),
        Case("adding 1 to [0., 0.] at most 3 times", (lambda w: w + 1, np.zeros(2), 3, 1e-4)),
        Case("negating [1., -1.] at most 5 times", (np.negative, np.array([1.0, -1.0]), 5, 0.1)),
    ]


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
        lambda: [Case(where, (to_state(position),)) for where, position in trial_positions()],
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
        _tables,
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
        },
    ),
    Exercise(
        iterate,
        _improvers,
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
        },
    ),
]
