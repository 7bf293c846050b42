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


def masked_log_policy(logits: Array, legal: Array) -> Array:
    """The log of each move's chance. An illegal move's is very low, but finite."""
    return jax.nn.log_softmax(jnp.where(legal, logits, -1e9), axis=-1)


def reinforce_loss(log_chances: Array, advantages: Array) -> Array:
    """A loss that falls as moves with an advantage above 0 become more likely."""
    return -jnp.mean(log_chances * advantages)


def policy_entropy(log_policy: Array) -> Array:
    """How undecided each policy is: 0 if it is sure, and log n for an even choice among n."""
    return -(jnp.exp(log_policy) * log_policy).sum(axis=-1)


def batch_returns(
    values: Array, rewards: Array, discounts: Array, last_values: Array, trace_decay: float
) -> Array:
    """The λ-return of the move at each ply, in each game."""

    def look_back(later: Array, ply: tuple) -> tuple[Array, Array]:
        value, reward, discount = ply
        target = reward + discount * later
        return (1 - trace_decay) * value + trace_decay * target, target

    return jax.lax.scan(look_back, last_values, (values, rewards, discounts), reverse=True)[1]


def clipped_loss(
    log_chances: Array, old_log_chances: Array, advantages: Array, clip: float
) -> Array:
    """As REINFORCE's, but nothing is gained by changing a chance by more than the share `clip`."""
    ratio = jnp.exp(log_chances - old_log_chances)
    return -jnp.mean(jnp.minimum(ratio * advantages, ratio.clip(1 - clip, 1 + clip) * advantages))


def _rows(size: int) -> tuple[int, ...]:
    """The lesson gives single policies and moves, rows of them, and a row for each ply."""
    return () if size == 1 else (2, 2) if size > 6 else (2,)


def _some_logits(rng: Rng, size: int) -> Case:
    ranks = rng.permuted(np.broadcast_to(np.arange(3), (*_rows(size), 3)), axis=-1)
    logits = numbers(rng, size, ranks.shape)
    legal = ranks < rng.integers(1, 4, (*_rows(size), 1))
    words, arguments = in_jax(case_of(logits=logits, legal=legal))
    return Case(f"{words}, and going by the chances that your logs stand for", arguments)


def _as_chances(log_policy: Any) -> Any:
    if not np.isfinite(log_policy).all():
        return "an array that holds −inf or NaN"
    return np.exp(log_policy)


def _of_the_probabilities(answer: Callable, logits: Array, legal: Array) -> Array:
    return gradient_by(0)(lambda logits: jnp.exp(answer(logits, legal)), logits)


def _by_the_logits(answer: Callable, log_policy: Array) -> Array:
    """Right answers may differ on logs that are no policy, and a softmax never gives those."""
    return gradient_by(0)(lambda logits: answer(jax.nn.log_softmax(logits)), log_policy)


def _log_chances(rng: Rng, size: int) -> np.ndarray:
    return -rng.choice([0.5, 1, 0.6, 0.1, 1.1, 3][: size + 1], _rows(size))


def _some_moves(rng: Rng, size: int) -> Case:
    advantages = numbers(rng, size, _rows(size))
    return in_jax(case_of(log_chances=_log_chances(rng, size), advantages=advantages))


def _some_policies(rng: Rng, size: int) -> Case:
    weights = rng.integers(0, size + 1, (*_rows(size), 3)) + np.array([0, 1, 0])
    chances = weights / weights.sum(axis=-1, keepdims=True)
    log_policy = np.where(chances > 0, np.log(chances.clip(1e-9)), -1e9)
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


def _changed_chances(rng: Rng, size: int) -> Case:
    return in_jax(
        case_of(
            log_chances=_log_chances(rng, size),
            old_log_chances=_log_chances(rng, size),
            advantages=numbers(rng, min(size, 4), _rows(size)),
            clip=pick(rng, [0.2, 0.5]),
        )
    )


def _with_gain(gain: Callable) -> Callable:
    return lambda new, old, advantages, clip: -jnp.mean(gain(jnp.exp(new - old), advantages, clip))


EXERCISES = [
    Exercise(
        masked_log_policy,
        _some_logits,
        {
            "With −inf, the entropy would come to 0 × inf. Use a very low number that is finite.": (
                lambda logits, legal: jax.nn.log_softmax(jnp.where(legal, logits, -jnp.inf))
            ),
            "You hide the illegal moves too late: the legal ones' chances no longer add up to 1.": (
                lambda logits, legal: jnp.where(legal, jax.nn.log_softmax(logits), -1e9)
            ),
            "A logit of 0 is not a chance of 0. What is e to the power 0?": (
                lambda logits, legal: jax.nn.log_softmax(logits * legal)
            ),
            "You return the chances themselves, and not their logs.": (
                lambda logits, legal: jnp.exp(masked_log_policy(logits, legal))
            ),
        },
        must_compile=True,
        tidy=_as_chances,
        gradient=_of_the_probabilities,
    ),
    Exercise(
        reinforce_loss,
        _some_moves,
        {
            "An optimiser goes downhill, so with your sign the good moves would grow rarer.": (
                lambda logs, advantages: -reinforce_loss(logs, advantages)
            ),
            "You add the moves up, so a larger batch would take a larger step.": (
                lambda logs, advantages: -jnp.sum(logs * advantages)
            ),
            "A likely move is already played more often, and you weigh it by its chance again.": (
                lambda logs, advantages: reinforce_loss(jnp.exp(logs), advantages)
            ),
        },
        must_compile=True,
        gradient=gradient_by(0),
    ),
    Exercise(
        policy_entropy,
        _some_policies,
        {
            "Your entropy is below 0. The log of a chance is never positive.": (
                lambda log_policy: -policy_entropy(log_policy)
            ),
            "You add up all the policies together. Each has an entropy of its own.": (
                lambda log_policy: policy_entropy(log_policy).sum()
            ),
            "The chances already add up to 1, so their weighted sum needs no dividing.": (
                lambda log_policy: policy_entropy(log_policy) / log_policy.shape[-1]
            ),
        },
        must_compile=True,
        gradient=_by_the_logits,
    ),
    Exercise(
        batch_returns,
        _some_plies,
        {
            "You trust the critic when λ is 1. Then the game's result should count alone.": (
                lambda v, r, d, last, decay: batch_returns(v, r, d, last, 1 - decay)
            ),
            "A move's target has the value of its own board in it. It needs the next board's.": (
                lambda values, *rest: batch_returns(jnp.roll(values, 1, axis=0), *rest)
            ),
            "You lose the discount's sign. The next board is often the other side's.": (
                lambda v, r, discounts, *rest: batch_returns(v, r, jnp.abs(discounts), *rest)
            ),
            "A game that is still going after the last ply is not worth 0.": (
                lambda v, r, d, last, decay: batch_returns(v, r, d, 0 * last, decay)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        clipped_loss,
        _changed_chances,
        {
            "You clip changes for the worse too, and so could never undo them.": _with_gain(
                lambda ratio, advantages, clip: ratio.clip(1 - clip, 1 + clip) * advantages
            ),
            "You take the lower ratio. If the advantage is below 0, is that the lower gain?": (
                _with_gain(
                    lambda r, advantages, c: jnp.minimum(r, r.clip(1 - c, 1 + c)) * advantages
                )
            ),
            "Your ratio is upside down.": lambda new, old, *rest: clipped_loss(old, new, *rest),
            "That is the gain. A loss must fall as things get better.": (
                lambda *given: -clipped_loss(*given)
            ),
        },
        must_compile=True,
        gradient=gradient_by(0),
    ),
]
