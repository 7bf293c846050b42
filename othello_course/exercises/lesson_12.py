"""Exercises of lesson 12: the functions of `agents/actor_critic.py`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

import othello_lib as ol
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers
from othello_course.exercises.lesson_11 import MISSES_DRAWS, NO_GAMMA
from othello_course.exercises.made_up_games import (
    ENV,
    FIVE_GAMES,
    MOMENTUM,
    SIGN_MISTAKES,
    five_moves,
    outcomes,
    random_like,
)
from othello_lib.agents import actor_critic, dqn

NETWORK = ol.MLP(hidden=(), outputs="both", env=ENV)
PLAY = partial(actor_critic.collect_rollout, ENV, NETWORK, 4)
_LEARN = partial(
    dqn.optimiser_step, partial(actor_critic.actor_critic_loss, NETWORK, 0.1), MOMENTUM
)


def batch_shape(size: int) -> tuple[int, ...]:
    """A batch's shape. The lesson gives single policies, rows of them, and grids."""
    return () if size == 1 else (2, 2) if size > 6 else (2,)


def _some_logits(rng: Rng, size: int) -> Case:
    ranks = rng.permuted(np.broadcast_to(np.arange(3), (*batch_shape(size), 3)), axis=-1)
    logits = numbers(rng, size, ranks.shape)
    legal = ranks < rng.integers(1, 4, (*batch_shape(size), 1))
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


def some_log_probs(rng: Rng, size: int) -> np.ndarray:
    return -rng.choice([0.5, 1, 0.6, 0.1, 1.1, 3][: size + 1], batch_shape(size))


def _some_moves(rng: Rng, size: int) -> Case:
    scores = numbers(rng, size, batch_shape(size))
    return in_jax(case_of(log_probs=some_log_probs(rng, size), scores=scores))


def _some_policies(rng: Rng, size: int) -> Case:
    weights = rng.integers(0, size + 1, (*batch_shape(size), 3)) + np.array([0, 1, 0])
    probs = weights / weights.sum(axis=-1, keepdims=True)
    log_policy = np.where(probs > 0, np.log(probs.clip(1e-9)), -1e9)
    return in_jax(case_of(log_policy=log_policy))


def some_plies(rng: Rng, size: int) -> dict:
    """The rewards, discounts and last values of a rollout."""
    shape = (2, 1) if size < 4 else (4, 2)
    rewards, discounts = outcomes(rng, shape)
    last_values = numbers(rng, min(size, 4), shape[1])
    return {"rewards": rewards, "discounts": discounts, "last_values": last_values}


def five_games(rng: Rng, size: int) -> tuple:
    """Some weights, an optimiser state, five made-up games and a key."""
    *_, weights, env_state, _ = five_moves(NETWORK, rng, size).arguments
    opt_state = random_like(rng, MOMENTUM.init(weights))
    return weights, opt_state, env_state, jax.random.key(rng.integers(99))


def _four_plies(rng: Rng, size: int) -> Case:
    weights, _, env_state, key = five_games(rng, size)
    return Case(f"{FIVE_GAMES}, with length=4", (*PLAY.args, weights, env_state, key))


def _play(weights: Any, key: Array) -> tuple:
    return PLAY(weights, jnp.arange(5), key)


def _a_step(rng: Rng, size: int) -> Case:
    weights, opt_state, _, key = five_games(rng, size)
    words, settings = case_of(gamma=0.9, baseline=size != 1, bootstrap=size > 4)
    given = weights, opt_state, key, jnp.float32(rng.random())
    return Case(f"{FIVE_GAMES}, {words}", (_play, _LEARN, *settings, *given))


EXERCISES = [
    Exercise(
        actor_critic.masked_log_policy,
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
        actor_critic.reinforce_loss,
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
        actor_critic.policy_entropy,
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
        actor_critic.collect_rollout,
        _four_plies,
        {
            "You play the likeliest move, so the policy would never explore.": {
                "jax.random.categorical(key, log_policy)": "log_policy.argmax(axis=1)"
            },
            "You draw from the raw logits, so your moves may be illegal.": {
                "(key, log_policy)": "(key, logits)"
            },
            "You note the observation after the move. The loss needs the one before it.": {
                "Rollout(obs": "Rollout(env.observe(env_state)"
            },
            "Your last values are for the boards before the last move, and not after it.": {
                "rollout, last_values": "rollout, rollout.values[-1]"
            },
            "Your last values are for the games that you were given. Where did they end up?": {
                "rollout, last_values": "rollout, rollout.values[0]"
            },
        },
        must_compile=True,
        trials=8,
    ),
    Exercise(
        actor_critic.discounted_returns,
        lambda rng, size: in_jax(case_of(**some_plies(rng, size))),
        {
            "You go forwards. Which move's return can be worked out at once?": {"True": "False"},
            "A game that is still going after the last ply is not worth 0.": {
                "last_values,": "0 * last_values,"
            },
            **SIGN_MISTAKES,
        },
        must_compile=True,
        trials=120,
    ),
    Exercise(
        actor_critic.actor_critic_step,
        _a_step,
        {
            NO_GAMMA: {"gamma * ": ""},
            "You take the baseline off even when `baseline` is False.": {"if baseline": "if True"},
            "You never take the baseline off.": {"if baseline": "if False"},
            "You never bootstrap.": {"if bootstrap": "if False"},
            "The critic learns the returns themselves, with no baseline taken off.": {
                "scores, returns)": "scores, scores)"
            },
            MISSES_DRAWS: {"discounts == 0": "rewards != 0"},
        },
        must_compile=True,
        trials=8,
    ),
]
