"""Exercises that lesson 04 once had, which learners' copies of it still check."""

from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.play.player import Values, only_legal
from othello_lib.teach.differences import same
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, in_jax, numbers, pick, shares
from othello_lib.teach.lesson_03 import BOOTSTRAPS_AT_THE_END, NO_REWARD
from othello_lib.teach.lesson_04 import (
    ILLEGAL_MOVES_COUNT,
    ZERO_IS_A_VALUE,
    best_moves,
    some_moves,
    with_a_reward,
)
from othello_lib.tuned.targets import q_target, sarsa_target


def next_own_turn(movers: Sequence[str], turn: int) -> int | None:
    """The next turn of the colour that moved at `turn`, or None if it never moves again."""
    later = (n for n in range(turn + 1, len(movers)) if movers[n] == movers[turn])
    return next(later, None)


def move_chances(values: Values, legal: jax.Array, epsilon: float) -> jax.Array:
    """The chance that an ε-greedy player picks each of the 64 squares."""
    best = jnp.argmax(only_legal(values, legal))
    return (epsilon * legal / legal.sum()).at[best].add(1 - epsilon)


def _turn(luck: Luck, size: int) -> Case:
    movers = [pick(luck, ["black", "white"]) for _ in range(luck.integers(1, 2 * size + 1))]
    return case_of(movers=movers, turn=int(luck.integers(len(movers))))


def _mask(luck: Luck, size: int) -> Case:
    words, values, legal = some_moves(luck, size)
    return in_jax(Case(words, (values, legal)))


def _exploring(luck: Luck, size: int) -> Case:
    (words, given), epsilon = _mask(luck, size), shares(luck, size)
    return Case(f"with epsilon={epsilon:g}, {words}", (*given, epsilon))


def _played(luck: Luck, size: int) -> Case:
    values, move = numbers(luck, size, 64), luck.integers(64)
    words = f"where next_move={move} has the value {values[move]:g} and the best {values.max():g}"
    return with_a_reward(luck, size, words, values, move)


def _any_best_move(found: Any, values: Values, legal: jax.Array, epsilon: float) -> bool:
    """Any of the tied moves may be the best, or they may share its chance evenly."""
    choices = np.eye(64)[best_moves(values, legal)]
    even = epsilon * np.asarray(legal) / np.sum(np.asarray(legal))
    return any(same(found, even + (1 - epsilon) * best) for best in [*choices, choices.mean(0)])


EXERCISES = [
    Exercise(
        next_own_turn,
        _turn,
        {
            "Two turns on is not always the same player: someone may have passed.": (
                lambda movers, n: n + 2 if n + 2 < len(movers) else None
            ),
            "That is the very next turn, which is usually the opponent's.": (
                lambda movers, n: n + 1 if n + 1 < len(movers) else None
            ),
            "You find this turn itself. Start looking one later.": lambda movers, n: n,
        },
    ),
    Exercise(
        only_legal,
        _mask,
        {
            ZERO_IS_A_VALUE: lambda values, legal: values * legal,
            "You drop the illegal squares, so entry n is no longer square n. Keep all 64.": (
                lambda values, legal: values[legal]
            ),
            "You hide the legal moves and keep the rest.": (
                lambda values, legal: only_legal(values, ~legal)
            ),
            "You also hide a legal move whose value is 0. Should its value have a say?": (
                lambda values, legal: only_legal(values, values * legal != 0)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        move_chances,
        _exploring,
        {
            "The random move may be an illegal one. Share ε among the legal moves only.": (
                lambda v, legal, e: e / 64 + (1 - e) * move_chances(v, legal, 0)
            ),
            "A random move can happen to be the best one, so that gets its share of ε too.": (
                lambda v, legal, e: jnp.where(
                    move_chances(v, legal, 0), 1 - e, e * legal / legal.sum()
                )
            ),
            "Your best move is not legal. Which earlier exercise hides the others?": (
                lambda v, legal, e: (e * legal / legal.sum()).at[jnp.argmax(v)].add(1 - e)
            ),
            ZERO_IS_A_VALUE: (
                lambda v, legal, e: (e * legal / legal.sum()).at[(v * legal).argmax()].add(1 - e)
            ),
            "There are not always 4 legal moves. Which argument says how many?": (
                lambda v, legal, e: e * legal / 4 + (1 - e) * move_chances(v, legal, 0)
            ),
        },
        also_right=_any_best_move,
        trials=120,
    ),
    Exercise(
        q_target,
        lambda luck, size: with_a_reward(luck, size, *some_moves(luck, size)),
        {
            ILLEGAL_MOVES_COUNT: (lambda r, discount, values, legal: r + discount * values.max()),
            BOOTSTRAPS_AT_THE_END: lambda r, discount, values, legal: (
                r + only_legal(values, legal).max()
            ),
            ZERO_IS_A_VALUE: lambda r, discount, values, legal: (
                r + discount * (values * legal).max()
            ),
            "You add the best square's number, where its value belongs.": (
                lambda r, discount, values, legal: r + discount * only_legal(values, legal).argmax()
            ),
            NO_REWARD: lambda r, discount, values, legal: q_target(0 * r, discount, values, legal),
        },
        must_compile=True,
    ),
    Exercise(
        sarsa_target,
        _played,
        {
            "You take the best value, as Q-learning would. Sarsa takes the move really played.": (
                lambda r, discount, values, move: r + discount * values.max()
            ),
            BOOTSTRAPS_AT_THE_END: lambda r, discount, values, move: r + values[move],
            "`next_move` is a square's number. Look up its value in `next_values`.": (
                lambda r, discount, values, move: r + discount * move
            ),
            NO_REWARD: lambda r, discount, values, move: discount * values[move],
        },
        must_compile=True,
    ),
]
