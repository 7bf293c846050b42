"""Exercises of lesson 14: PUCT, the parts of Gumbel search, and what the network learns from it."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick


def puct_scores(means: Array, visits: Array, priors: Array, exploration: float) -> Array:
    """Each move's mean, and a bonus that grows with its prior and shrinks with its visits."""
    return means + exploration * priors * jnp.sqrt(1 + visits.sum()) / (1 + visits)


def gumbel_picks(logits: Array, dice: Array, count: int) -> Array:
    """So many different moves, drawn from the policy, in the order in which they were drawn."""
    gumbels = -jnp.log(-jnp.log(dice))
    return jnp.argsort(-(logits + gumbels))[:count]


def completed_values(means: Array, visits: Array, priors: Array, value: Array) -> Array:
    """The mean of each move that was tried, and for all the others one guess."""
    tried = jnp.where(visits > 0, priors, 0)
    of_the_tried = (tried * means).sum() / jnp.where(visits.any(), tried.sum(), 1)
    guess = (value + visits.sum() * of_the_tried) / (1 + visits.sum())
    return jnp.where(visits > 0, means, guess)


def value_bonus(values: Array, visits: Array) -> Array:
    """What the search adds to each move's logit: nothing for the worst, and most for the best."""
    spread = jnp.maximum(values.max() - values.min(), 1e-8)
    return (5 + visits.max() / 10) * (values - values.min()) / spread


def pupil_loss(logits: Array, values: Array, policies: Array, returns: Array) -> Array:
    """The mean of the policy's cross-entropy plus the value's squared error."""
    surprise = -(policies * jax.nn.log_softmax(logits)).sum(axis=1)
    return jnp.mean(surprise + (values - returns) ** 2)


def _chances(rng: Rng) -> np.ndarray:
    return rng.permutation(pick(rng, [[0.5, 0.25, 0.25], [0.7, 0.2, 0.1], [0.5, 0.4, 0.1]]))


def _a_node(rng: Rng, size: int) -> dict[str, np.ndarray]:
    """An untried move's mean is not 0, so that an answer cannot lean on that."""
    visits = rng.integers(0, size + 2, 3) * (rng.random(3) < 0.7)
    return {"means": numbers(rng, min(size, 4), 3), "visits": visits, "priors": _chances(rng)}


def _some_dice(rng: Rng, size: int) -> Case:
    logits, dice = numbers(rng, min(size, 4), 4), rng.permutation(np.arange(1, 20))[:4] / 20
    (words, arrays), count = in_jax(case_of(logits=logits, dice=dice)), 2 + (size > 4)
    return Case(f"{words} and count={count}", (*arrays, count))


def _with_guess(guess: Callable) -> Callable:
    return lambda means, visits, *rest: jnp.where(visits > 0, means, guess(means, visits, *rest))


def _some_values(rng: Rng, size: int) -> Case:
    return in_jax(case_of(values=numbers(rng, size, 3), visits=rng.integers(0, 4 * size, 3)))


def _a_lesson(rng: Rng, size: int) -> Case:
    """From size 3 on, one move is masked as illegal."""
    logits, policies = numbers(rng, size, (2, 3)), np.array([_chances(rng), _chances(rng)])
    if size > 2:
        logits[1, 0], policies[1] = -1e9, [0, 0.75, 0.25]
    return in_jax(
        case_of(
            logits=logits,
            values=numbers(rng, min(size, 4), 2),
            policies=policies,
            returns=numbers(rng, min(size, 4), 2),
        )
    )


EXERCISES = [
    Exercise(
        puct_scores,
        lambda rng, size: in_jax(case_of(**_a_node(rng, size), exploration=pick(rng, [1, 0.5]))),
        {
            "The policy has no say in your bonus.": (
                lambda means, visits, priors, c: puct_scores(means, visits, priors**0, c)
            ),
            "Before the first visit your bonus is 0 for every move, whatever its prior.": (
                lambda means, visits, p, c: means + c * p * jnp.sqrt(visits.sum()) / (1 + visits)
            ),
            "Your root covers a move's own visits too, as in UCB. Here it does not.": (
                lambda means, n, p, c: means + c * p * jnp.sqrt((1 + n.sum()) / (1 + n))
            ),
        },
        must_compile=True,
    ),
    Exercise(
        gumbel_picks,
        _some_dice,
        {
            "You take the lowest scores. `argsort` puts those first.": (
                lambda logits, dice, count: gumbel_picks(logits, dice, 4)[::-1][:count]
            ),
            "You add the dice as they are. Turn them into Gumbel noise first.": (
                lambda logits, dice, count: jnp.argsort(-(logits + dice))[:count]
            ),
            "Your noise has the wrong sign.": (
                lambda logits, dice, count: jnp.argsort(-logits - jnp.log(-jnp.log(dice)))[:count]
            ),
        },
        must_compile=True,
    ),
    Exercise(
        completed_values,
        lambda rng, size: in_jax(case_of(**_a_node(rng, size), value=numbers(rng, min(size, 4)))),
        {
            "Your guess is the network's value alone. The moves that were tried have a say too.": (
                _with_guess(lambda means, visits, priors, value: value)
            ),
            "With no move tried, you divide 0 by 0. The guess is then the network's value.": (
                lambda means, visits, *rest: jnp.where(
                    visits.any(), completed_values(means, visits, *rest), jnp.nan
                )
            ),
            "You weigh the tried moves by their visits, which favour the best, not by priors.": (
                lambda means, visits, priors, value: completed_values(means, visits, visits, value)
            ),
            "The priors of the tried moves do not add up to 1, so a weighted mean must divide.": (
                _with_guess(
                    lambda q, n, p, v: (v + n.sum() * (q * p * (n > 0)).sum()) / (1 + n.sum())
                )
            ),
        },
        must_compile=True,
    ),
    Exercise(
        value_bonus,
        _some_values,
        {
            "When all the values are equal, you divide 0 by 0.": (
                lambda values, visits: jnp.where(
                    jnp.ptp(values) > 0, value_bonus(values, visits), np.nan
                )
            ),
            "Your scale goes by all the visits together, and not by the most that one move had.": (
                lambda values, visits: value_bonus(values, visits.sum())
            ),
            "Your scale differs from move to move. It is the same for all.": (
                lambda values, visits: value_bonus(values, 0 * visits) * (1 + visits / 50)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        pupil_loss,
        _a_lesson,
        {
            "Only the policy would learn. The value's error is missing.": (
                lambda logits, values, policies, returns: pupil_loss(
                    logits, values, policies, values
                )
            ),
            "Your cross-entropy has the wrong sign, so the pupil would flee from its teacher.": (
                lambda logits, values, policies, returns: pupil_loss(
                    logits, values, -policies, returns
                )
            ),
            "You learn only the search's favourite. Its whole policy says much more.": (
                lambda logits, values, policies, returns: pupil_loss(
                    logits, values, jax.nn.one_hot(policies.argmax(axis=1), 3), returns
                )
            ),
            "You add the boards up, where the loss is their mean.": (
                lambda *given: len(given[0]) * pupil_loss(*given)
            ),
        },
        must_compile=True,
        gradient=gradient_by(0, 1),
    ),
]
