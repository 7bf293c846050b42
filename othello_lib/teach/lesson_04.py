"""Exercises of lesson 04: whose turn comes next, and the targets of Q-learning and Sarsa."""

from collections.abc import Sequence

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.play.player import Values, only_legal
from othello_lib.teach.exercise import Case, Exercise
from othello_lib.teach.lesson_03 import BOOTSTRAPS_AT_THE_END, NO_REWARD
from othello_lib.tuned.targets import q_target, sarsa_target


def next_own_turn(movers: Sequence[str], turn: int) -> int | None:
    """The next turn of the colour that moved at `turn`, or None if it never moves again."""
    later = (n for n in range(turn + 1, len(movers)) if movers[n] == movers[turn])
    return next(later, None)


def move_chances(values: Values, legal: jax.Array, epsilon: float) -> jax.Array:
    """The chance that an ε-greedy player picks each of the 64 squares."""
    best = jnp.argmax(only_legal(values, legal))
    return (epsilon * legal / legal.sum()).at[best].add(1 - epsilon)


def _turns() -> list[Case]:
    movers = ["black", "white", "black", "white", "white", "white", "black", "white"]
    return [Case(f"for turn {n} of {movers}", (list(movers), n)) for n in range(len(movers))]


def values_and_legal(seed: int, shift: float = 0.0) -> tuple[jax.Array, jax.Array, jax.Array]:
    """Values whose highest is illegal, the legal squares, and the worst of those."""
    values = np.random.default_rng(seed).permutation(64) / 64 + shift
    legal = np.isin(np.argsort(np.argsort(values)), [5, 20, 31, 47 - seed])
    worst = np.argmin(np.where(legal, values, np.inf))
    return jnp.asarray(values, jnp.float32), jnp.asarray(legal), jnp.int32(worst)


def _masks() -> list[Case]:
    return [
        Case("with values from 0 to 1", values_and_legal(0)[:2]),
        Case("with values below 0", values_and_legal(1, -2.0)[:2]),
    ]


def _chances() -> list[Case]:
    return [
        Case(f"with 4 legal moves and epsilon={epsilon}", (*values_and_legal(seed)[:2], epsilon))
        for seed, epsilon in enumerate([0.1, 0.0, 1.0, 0.4])
    ]


def transitions(last: int) -> list[Case]:
    """`last` picks the final argument: 1 for the legal squares, 2 for the move played."""
    moments = [
        ("in the middle of a game", 0.0, 1.0, 0.0),
        ("when the game has just been won", 1.0, 0.0, 0.0),
        ("when the game has just been lost", 0.0, 0.0, 0.0),
        ("with a reward of 0.25 and a discount of 0.9", 0.25, 0.9, 0.0),
        ("when all the next values are below 0", 0.0, 1.0, -2.0),
    ]
    cases = []
    for seed, (words, reward, discount, shift) in enumerate(moments):
        seen = values_and_legal(seed, shift)
        cases.append(Case(words, (jnp.float32(reward), jnp.float32(discount), seen[0], seen[last])))
    return cases


_ZERO_IS_A_VALUE = "You give illegal moves the value 0, which beats any value below 0. Use -inf."

EXERCISES = [
    Exercise(
        next_own_turn,
        _turns,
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
        _masks,
        {
            _ZERO_IS_A_VALUE: lambda values, legal: values * legal,
            "You drop the illegal squares, so entry n is no longer square n. Keep all 64.": (
                lambda values, legal: values[legal]
            ),
            "You hide the legal moves and keep the rest.": (
                lambda values, legal: only_legal(values, ~legal)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        move_chances,
        _chances,
        {
            "The random move may be an illegal one. Share ε among the legal moves only.": (
                lambda v, legal, e: e / 64 + (1 - e) * move_chances(v, legal, 0)
            ),
            "A random move can happen to be the best one, so that gets its share of ε too.": (
                lambda v, legal, e: jnp.where(move_chances(v, legal, 0), 1 - e, e * legal / 4)
            ),
            "Your best move is not legal. Take the argmax of only_legal(values, legal).": (
                lambda v, legal, e: (e * legal / 4).at[jnp.argmax(v)].add(1 - e)
            ),
        },
    ),
    Exercise(
        q_target,
        lambda: transitions(1),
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
        lambda: transitions(2),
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
