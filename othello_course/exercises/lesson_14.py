"""Exercises of lesson 14: PUCT, the parts of Gumbel search, and what the network learns from it."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_lib.agents.alphazero import alphazero_loss
from othello_lib.learn.trees import puct_scores


def gumbel_picks(logits: Array, uniforms: Array, count: int) -> Array:
    """So many different moves, drawn from the policy, in the order in which they were drawn."""
    gumbels = -jnp.log(-jnp.log(uniforms))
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


def _probs(rng: Rng) -> np.ndarray:
    return rng.permutation(pick(rng, [[0.5, 0.25, 0.25], [0.7, 0.2, 0.1], [0.5, 0.4, 0.1]]))


def _a_node(rng: Rng, size: int) -> dict[str, np.ndarray]:
    """A node's statistics. An untried move's mean is not 0, so that no answer can lean on that."""
    visits = rng.integers(0, size + 2, 3) * (rng.random(3) < 0.7)
    return {"means": numbers(rng, min(size, 4), 3), "visits": visits, "priors": _probs(rng)}


def _some_logits(rng: Rng, size: int) -> Case:
    logits, uniforms = numbers(rng, min(size, 4), 4), rng.permutation(np.arange(1, 20))[:4] / 20
    words, arrays = in_jax(case_of(logits=logits, uniforms=uniforms))
    count = 2 + (size > 4)
    return Case(f"{words} and count={count}", (*arrays, count))


def _some_values(rng: Rng, size: int) -> Case:
    return in_jax(case_of(values=numbers(rng, size, 3), visits=rng.integers(0, 4 * size, 3)))


def _a_batch(rng: Rng, size: int) -> Case:
    """Two boards' outputs and targets. From size 3 on, one move is masked as illegal."""
    logits, policies = numbers(rng, size, (2, 3)), np.array([_probs(rng), _probs(rng)])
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
            "The policy has no say in your bonus.": {" * priors": ""},
            "Before the first visit your bonus is 0 for every move, whatever its prior.": {
                "sqrt(1 + ": "sqrt("
            },
            "Your root covers a move's own visits too, as in UCB. Here it does not.": {
                "/ (1 + visits)": "/ jnp.sqrt(1 + visits)"
            },
        },
        must_compile=True,
    ),
    Exercise(
        gumbel_picks,
        _some_logits,
        {
            "You take the lowest scores. `argsort` puts those first.": {"-(logits": "(logits"},
            "You add the random numbers as they are. Turn them into Gumbel noise first.": {
                "+ gumbels": "+ uniforms"
            },
            "Your noise has the wrong sign.": {"+ gumbels": "- gumbels"},
        },
        must_compile=True,
    ),
    Exercise(
        completed_values,
        lambda rng, size: in_jax(case_of(**_a_node(rng, size), value=numbers(rng, min(size, 4)))),
        {
            "Your guess is the network's value alone. The moves that were tried have a say too.": {
                "means, guess": "means, value"
            },
            "With no move tried, you divide 0 by 0. The guess is then the network's value.": {
                "visits.any()": "True"
            },
            "You weigh the tried moves by their visits, which favour the best, not by priors.": {
                "priors, 0": "visits, 0"
            },
            "The priors of the tried moves do not add up to 1, so a weighted mean must divide.": {
                "tried.sum()": "1"
            },
        },
        must_compile=True,
    ),
    Exercise(
        value_bonus,
        _some_values,
        {
            "When all the values are equal, you divide 0 by 0.": {"1e-8": "0"},
            "Your scale goes by all the visits together, and not by the most that one move had.": {
                "visits.max()": "visits.sum()"
            },
            "Your scale differs from move to move. It is the same for all.": {
                "visits.max()": "visits"
            },
        },
        must_compile=True,
    ),
    Exercise(
        alphazero_loss,
        _a_batch,
        {
            "Only the policy would learn. The value's error is missing.": {"values - returns": "0"},
            "Your cross-entropy has the wrong sign, so the network would flee from its target.": {
                "-(policies": "(policies"
            },
            "You learn only the search's favourite. Its whole policy says much more.": {
                "policies *": "jax.nn.one_hot(policies.argmax(axis=1), 3) *"
            },
            "You add the boards up, where the loss is their mean.": {"jnp.mean": "jnp.sum"},
        },
        must_compile=True,
        gradient=gradient_by(0, 1),
    ),
]
