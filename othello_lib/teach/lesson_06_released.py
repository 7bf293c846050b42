"""Exercises that lesson 06 once had, which learners' copies of it still check."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.play.player import only_legal
from othello_lib.teach.differences import in_words, same
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, in_jax, numbers, shares
from othello_lib.teach.lesson_03 import BOOTSTRAPS_AT_THE_END
from othello_lib.teach.lesson_04 import best_moves, some_moves, with_a_reward
from othello_lib.tuned.perceptrons import maxout
from othello_lib.tuned.targets import discounted_returns, double_estimate, double_q_target, q_target


def _two_opinions(luck: Luck, size: int) -> tuple[str, np.ndarray, np.ndarray, np.ndarray]:
    (words, values, legal), other = some_moves(luck, size), numbers(luck, size, 64)
    return (
        f"{words}, and other_values gives the legal ones {in_words(other[legal])}",
        values,
        other,
        legal,
    )


def _estimate(luck: Luck, size: int) -> Case:
    words, *given = _two_opinions(luck, size)
    return in_jax(Case(words, tuple(given)))


def _judges_a_best_move(found: Any, *given: Any) -> bool:
    """Where moves tie, any of them may be chosen."""
    reward, discount, values, other, legal = map(np.asarray, given)
    return any(same(found, reward + discount * other[move]) for move in best_moves(values, legal))


def _game(luck: Luck, size: int) -> Case:
    moves = int(luck.integers(1, 2 * size + 1))
    return case_of(reward=numbers(luck, size), moves=moves, discount=shares(luck, size))


def _sums(luck: Luck, size: int) -> Case:
    shape = [(2,), (4,), (6,), (4, 3), (10, 2)][min(size, 5) - 1]
    return in_jax(case_of(sums=numbers(luck, size, shape)))


def _best(values: jax.Array, legal: jax.Array) -> jax.Array:
    return only_legal(values, legal).max()


def _lower_opinion(values: jax.Array, other: jax.Array, legal: jax.Array) -> jax.Array:
    return jnp.minimum(_best(values, legal), double_estimate(values, other, legal))


def _lower_best(values: jax.Array, other: jax.Array, legal: jax.Array) -> jax.Array:
    return jnp.minimum(_best(values, legal), _best(other, legal))


_A_MINIMUM = "You take the lower of the two opinions. The judge's counts, even when it is higher."
_LOWER_BEST = "You take the lower of two best values. One network chooses, and the other judges."

EXERCISES = [
    Exercise(
        double_estimate,
        _estimate,
        {
            "The same values choose and judge. Whose opinion of the chosen move is wanted?": (
                lambda values, other, legal: _best(values, legal)
            ),
            "`other_values` chooses and judges, so the bias is back. `values` must choose.": (
                lambda values, other, legal: _best(other, legal)
            ),
            "The two have changed jobs. `values` chooses, and `other_values` judges.": (
                lambda values, other, legal: double_estimate(other, values, legal)
            ),
            "You may choose an illegal move, if its value is the highest.": (
                lambda values, other, legal: other[values.argmax()]
            ),
            _A_MINIMUM: _lower_opinion,
            _LOWER_BEST: _lower_best,
        },
        must_compile=True,
        also_right=lambda found, *given: _judges_a_best_move(found, 0, 1, *given),
    ),
    Exercise(
        double_q_target,
        lambda luck, size: with_a_reward(luck, size, *_two_opinions(luck, size)),
        {
            "That is Q-learning's target. The other network must give the value.": (
                lambda r, discount, values, other, legal: q_target(r, discount, values, legal)
            ),
            "The networks have changed jobs. The one that is learning, `next_values`, chooses.": (
                lambda r, d, values, other, legal: double_q_target(r, d, other, values, legal)
            ),
            "The judge is choosing too, so the bias is back. `next_values` must choose.": (
                lambda r, discount, values, other, legal: q_target(r, discount, other, legal)
            ),
            BOOTSTRAPS_AT_THE_END: lambda r, discount, *seen: r + double_estimate(*seen),
            _A_MINIMUM: lambda r, discount, *seen: r + discount * _lower_opinion(*seen),
            _LOWER_BEST: lambda r, discount, *seen: r + discount * _lower_best(*seen),
        },
        must_compile=True,
        also_right=_judges_a_best_move,
    ),
    Exercise(
        discounted_returns,
        _game,
        {
            "Your list runs backwards. The first move is the furthest from the reward.": (
                lambda *given: discounted_returns(*given)[::-1]
            ),
            "You discount once too often. The last move gets the reward in full.": (
                lambda reward, moves, discount: (
                    discount * discounted_returns(reward, moves, discount)
                )
            ),
        },
        tidy=np.asarray,
    ),
    Exercise(
        maxout,
        _sums,
        {
            "You pair neighbours. Pair the first half with the second half.": (
                lambda sums: jnp.maximum(sums[::2], sums[1::2])
            ),
            "That is the largest of all. Each pair has a larger one of its own.": jnp.max,
            "That compares each sum with 0. Compare it with its partner.": (
                lambda sums: jnp.maximum(sums, 0)
            ),
        },
        must_compile=True,
    ),
]
