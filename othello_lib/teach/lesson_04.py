"""Exercises of lesson 04: whose turn comes next, the targets of Q-learning and Sarsa, a signal."""

from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.play.player import Values, only_legal
from othello_lib.teach.differences import in_words, same
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, in_jax, numbers, pick, shares
from othello_lib.teach.lesson_03 import BOOTSTRAPS_AT_THE_END, NO_REWARD
from othello_lib.tuned.perceptrons import sigmoid
from othello_lib.tuned.targets import q_target, sarsa_target, squared_error_signal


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


def some_moves(luck: Luck, size: int) -> tuple[str, np.ndarray, np.ndarray]:
    """Words for them, a value for every square, and which squares are legal."""
    values, legal = numbers(luck, size, 64), np.zeros(64, bool)
    legal[luck.choice(64, luck.integers(1, size + 2), replace=False)] = True
    if size > 2 and luck.random() < 0.3:  # even the best move is bad, perhaps very
        values[legal] = -abs(values[legal]) - pick(luck, [1, 2000][: size // 5 + 1])
    if size < 3:
        values[~legal] = numbers(luck, size)
    rest = "is" if size < 3 else "is at most"
    words = (
        f"where the legal squares {np.flatnonzero(legal).tolist()} have the values "
        f"{in_words(values[legal])} and every other value {rest} {in_words(values[~legal].max())}"
    )
    return words, values, legal


def best_moves(values: Any, legal: Any) -> np.ndarray:
    """All the legal moves that tie for the highest value."""
    allowed = np.where(legal, values, -np.inf)
    return np.flatnonzero(allowed == allowed.max())


def with_a_reward(luck: Luck, size: int, words: str, *rest: Any) -> Case:
    step = case_of(reward=numbers(luck, size), discount=shares(luck, size))
    return in_jax(Case(f"{step.words}, {words}", (*step.arguments, *rest)))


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


_ZERO_IS_A_VALUE = "You give illegal moves the value 0, which beats any value below 0. Use -inf."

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
            _ZERO_IS_A_VALUE: lambda values, legal: values * legal,
            "You drop the illegal squares, so entry n is no longer square n. Keep all 64.": (
                lambda values, legal: values[legal]
            ),
            "You hide the legal moves and keep the rest.": (
                lambda values, legal: only_legal(values, ~legal)
            ),
            "You also hide a legal move whose value is 0. Let `legal` alone decide.": (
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
            "Your best move is not legal. Take the argmax of only_legal(values, legal).": (
                lambda v, legal, e: (e * legal / legal.sum()).at[jnp.argmax(v)].add(1 - e)
            ),
            _ZERO_IS_A_VALUE: (
                lambda v, legal, e: (e * legal / legal.sum()).at[(v * legal).argmax()].add(1 - e)
            ),
            "There are not always 4 legal moves. Count them with legal.sum().": (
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
            "Your max includes illegal moves, whose values mean nothing.": (
                lambda r, discount, values, legal: r + discount * values.max()
            ),
            BOOTSTRAPS_AT_THE_END: lambda r, discount, values, legal: (
                r + only_legal(values, legal).max()
            ),
            _ZERO_IS_A_VALUE: lambda r, discount, values, legal: (
                r + discount * (values * legal).max()
            ),
            "argmax gives the best square's number. You want its value: max.": (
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
    Exercise(
        squared_error_signal,
        lambda luck, size: in_jax(case_of(value=shares(luck, size), target=shares(luck, size))),
        {
            "That is the error alone. It has yet to pass back through the sigmoid's slope.": (
                lambda value, target: target - value
            ),
            "The sign is wrong: a target above the value should push it up.": (
                lambda value, target: -squared_error_signal(value, target)
            ),
            "You take the slope at the target. The sigmoid stands at `value`.": (
                lambda value, target: (target - value) * target * (1 - target)
            ),
            "`value` has been through the sigmoid already. Its slope is value × (1 − value).": (
                lambda value, target: (target - value) * sigmoid(value) * (1 - sigmoid(value))
            ),
        },
        must_compile=True,
    ),
]
