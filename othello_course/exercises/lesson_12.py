"""Exercises of lesson 12: a masked policy, REINFORCE, λ-returns, PPO's clip and entropy."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick, shares
from othello_lib.agents.actor_critic import masked_log_policy
from othello_lib.agents.ppo import clipped_loss, policy_entropy


def batch_returns(
    values: Array, rewards: Array, discounts: Array, last_values: Array, trace_decay: float
) -> Array:
    """The λ-return of the move at each ply, in each game."""

    def look_back(later: Array, ply: tuple) -> tuple:
        value, reward, discount = ply
        target = reward + discount * later
        return (1 - trace_decay) * value + trace_decay * target, target

    return jax.lax.scan(look_back, last_values, (values, rewards, discounts), reverse=True)[1]


def reinforce_loss(log_probs: Array, advantages: Array) -> Array:
    """A loss that falls as moves with an advantage above 0 become more likely."""
    return -jnp.mean(log_probs * advantages)


def _rows(size: int) -> tuple[int, ...]:
    """A batch's shape. The lesson gives single policies, rows of them, and a row for each ply."""
    return () if size == 1 else (2, 2) if size > 6 else (2,)


def _some_logits(rng: Rng, size: int) -> Case:
    ranks = rng.permuted(np.broadcast_to(np.arange(3), (*_rows(size), 3)), axis=-1)
    logits = numbers(rng, size, ranks.shape)
    legal = ranks < rng.integers(1, 4, (*_rows(size), 1))
    words, arguments = in_jax(case_of(logits=logits, legal=legal))
    return Case(f"{words}, and going by the probabilities that your logs stand for", arguments)


def _as_probs(log_policy: Any) -> Any:
    if not np.isfinite(log_policy).all():
        return "an array that holds −inf or NaN"
    return np.exp(log_policy)


def _of_the_probabilities(answer: Callable, logits: Array, legal: Array) -> Array:
    return gradient_by(0)(lambda logits: jnp.exp(answer(logits, legal)), logits)


def _by_the_logits(answer: Callable, log_policy: Array) -> Array:
    """The gradient through a softmax: on logs that are no policy, right answers may differ."""
    return gradient_by(0)(lambda logits: answer(jax.nn.log_softmax(logits)), log_policy)


def _log_probs(rng: Rng, size: int) -> np.ndarray:
    return -rng.choice([0.5, 1, 0.6, 0.1, 1.1, 3][: size + 1], _rows(size))


def _some_moves(rng: Rng, size: int) -> Case:
    advantages = numbers(rng, size, _rows(size))
    return in_jax(case_of(log_probs=_log_probs(rng, size), advantages=advantages))


def _some_policies(rng: Rng, size: int) -> Case:
    weights = rng.integers(0, size + 1, (*_rows(size), 3)) + np.array([0, 1, 0])
    probs = weights / weights.sum(axis=-1, keepdims=True)
    log_policy = np.where(probs > 0, np.log(probs.clip(1e-9)), -1e9)
    return in_jax(case_of(log_policy=log_policy))


def _some_plies(rng: Rng, size: int) -> Case:
    shape = (2, 1) if size < 4 else (4, 2)
    discounts = rng.choice([-1.0, -1.0, 1.0, 0.0], shape)
    return in_jax(
        case_of(
            values=numbers(rng, min(size, 4), shape),
            rewards=rng.choice([1.0, -1.0, 0.0], shape) * (discounts == 0),
            discounts=discounts,
            last_values=numbers(rng, min(size, 4), shape[1]),
            trace_decay=shares(rng, size),
        )
    )


def _changed_probs(rng: Rng, size: int) -> Case:
    return in_jax(
        case_of(
            log_probs=_log_probs(rng, size),
            old_log_probs=_log_probs(rng, size),
            advantages=numbers(rng, min(size, 4), _rows(size)),
            clip=pick(rng, [0.2, 0.5]),
        )
    )


EXERCISES = [
    Exercise(
        masked_log_policy,
        _some_logits,
        {
            "With −inf, the entropy would come to 0 × inf. Use a very low number that is finite.": {
                "-1e9": "-jnp.inf"
            },
            "You mask the illegal moves too late: the legal ones' probabilities do not sum to 1.": {
                "jax.nn.log_softmax(": "(",
                "legal, logits": "legal, jax.nn.log_softmax(logits)",
            },
            "A logit of 0 is not a probability of 0. What is e to the power 0?": {"-1e9": "0"},
            "You return the probabilities themselves, and not their logs.": {
                "log_softmax": "softmax"
            },
        },
        must_compile=True,
        tidy=_as_probs,
        gradient=_of_the_probabilities,
    ),
    Exercise(
        reinforce_loss,
        _some_moves,
        {
            "An optimiser goes downhill, so with your sign the good moves would grow rarer.": {
                "-jnp": "jnp"
            },
            "You add the moves up, so a larger batch would take a larger step.": {"mean": "sum"},
            "A likely move is already played more often. You weigh it by its probability again.": {
                "log_probs *": "jnp.exp(log_probs) *"
            },
        },
        must_compile=True,
        gradient=gradient_by(0),
    ),
    Exercise(
        policy_entropy,
        _some_policies,
        {
            "Your entropy is below 0. The log of a probability is never positive.": {"-(": "("},
            "You add up all the policies together. Each has an entropy of its own.": {
                "axis=-1": ""
            },
            "The probabilities already add up to 1, so their weighted sum needs no dividing.": {
                ".sum": ".mean"
            },
        },
        must_compile=True,
        gradient=_by_the_logits,
    ),
    Exercise(
        batch_returns,
        _some_plies,
        {
            "You trust the critic when λ is 1. Then the game's result should count alone.": {
                "(1 - trace_decay) * value + trace_decay": "trace_decay * value + (1 - trace_decay)"
            },
            "A move's target has the value of its own board in it. It needs the next board's.": {
                "(values, rewards": "(jnp.roll(values, 1, axis=0), rewards"
            },
            "You lose the discount's sign. The next board is often the other side's.": {
                "discount *": "abs(discount) *"
            },
            "A game that is still going after the last ply is not worth 0.": {
                "last_values,": "0 * last_values,"
            },
        },
        must_compile=True,
    ),
    Exercise(
        clipped_loss,
        _changed_probs,
        {
            "You clip changes for the worse too, and so could never undo them.": {
                "ratio * advantages": "clipped * advantages"
            },
            "You take the lower ratio. If the advantage is below 0, is that the lower gain?": {
                "ratio * advantages, clipped * advantages)": "ratio, clipped) * advantages"
            },
            "Your ratio is upside down.": {
                "log_probs - old_log_probs": "old_log_probs - log_probs"
            },
            "That is the gain. A loss must fall as things get better.": {"-jnp": "jnp"},
        },
        must_compile=True,
        gradient=gradient_by(0),
    ),
]
