"""Exercises of lesson 06: the double estimator, its target, the real return, and maxout."""

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.play.player import only_legal
from othello_lib.teach.exercise import Case, Exercise
from othello_lib.teach.lesson_03 import BOOTSTRAPS_AT_THE_END
from othello_lib.teach.lesson_04 import transitions
from othello_lib.tuned.perceptrons import maxout
from othello_lib.tuned.targets import discounted_returns, double_estimate, double_q_target, q_target


def _two_opinions() -> list[Case]:
    """The second network ranks the moves the other way round, so that no mix-up goes unseen."""
    return [
        Case(words, (reward, discount, values, 0.6 - values / 3, legal))
        for words, (reward, discount, values, legal) in transitions(1)
    ]


def _sums() -> list[Case]:
    batch = np.random.default_rng(0).normal(size=(4, 2))
    return [
        Case("for the sums [1, -2, -3, 0.5, 4, -1]", (jnp.array([1, -2, -3, 0.5, 4, -1]),)),
        Case("for 4 sums in each of 2 games", (jnp.asarray(batch, jnp.float32),)),
    ]


def _best(values: jax.Array, legal: jax.Array) -> jax.Array:
    return only_legal(values, legal).max()


EXERCISES = [
    Exercise(
        double_estimate,
        lambda: [
            Case(f"in trial {n}", arguments[2:])
            for n, (_, arguments) in enumerate(_two_opinions(), start=1)
        ],
        {
            "The same values choose and judge. Look the chosen move up in `other_values`.": (
                lambda values, other, legal: _best(values, legal)
            ),
            "`other_values` chooses and judges, so the bias is back. `values` must choose.": (
                lambda values, other, legal: _best(other, legal)
            ),
            "The two have changed jobs. `values` chooses, and `other_values` judges.": (
                lambda values, other, legal: double_estimate(other, values, legal)
            ),
            "You may choose an illegal move. Hide those with only_legal first.": (
                lambda values, other, legal: other[values.argmax()]
            ),
        },
        must_compile=True,
    ),
    Exercise(
        double_q_target,
        _two_opinions,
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
        },
        must_compile=True,
    ),
    Exercise(
        discounted_returns,
        lambda: [
            Case(f"for reward={reward}, moves={moves} and discount={discount}", arguments)
            for arguments in [(1.0, 3, 0.9), (0.5, 5, 0.99), (1.0, 2, 1.0), (-1.0, 1, 0.5)]
            for reward, moves, discount in [arguments]
        ],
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
    ),
    Exercise(
        maxout,
        _sums,
        {
            "You pair neighbours. Pair the first half with the second half.": (
                lambda sums: jnp.maximum(sums[::2], sums[1::2])
            ),
            "That is the largest of all. jnp.maximum(a, b) compares entry by entry.": jnp.max,
            "That compares each sum with 0. Compare it with its partner.": (
                lambda sums: jnp.maximum(sums, 0)
            ),
        },
        must_compile=True,
    ),
]
