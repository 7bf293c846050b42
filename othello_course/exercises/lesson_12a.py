"""Exercises of lesson 12a: the functions of `agents/ppo.py`."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick, shares
from othello_course.exercises.lesson_11 import MISSES_DRAWS, NO_GAMMA
from othello_course.exercises.lesson_12 import (
    NETWORK,
    PLAY,
    batch_shape,
    five_games,
    some_log_probs,
    some_plies,
)
from othello_course.exercises.made_up_games import ENV, FIVE_GAMES, MOMENTUM
from othello_lib.agents import actor_critic, dqn, ppo, q

_LEARN = partial(dqn.optimiser_step, partial(ppo.ppo_loss, NETWORK, 0.2, 0.5, 0.1), MOMENTUM)


def _shuffle(key: Array, size: int) -> Array:
    """Not a `partial`, which marking would take for the learner's own call of the library."""
    return ppo.minibatch_rows(key, size, epochs=1, minibatches=2)


def _valued_plies(rng: Rng, size: int) -> Case:
    plies = some_plies(rng, size)
    values = numbers(rng, min(size, 4), plies["rewards"].shape)
    return in_jax(case_of(values=values, **plies, trace_decay=shares(rng, size)))


def _changed_probs(rng: Rng, size: int) -> Case:
    return in_jax(
        case_of(
            log_probs=some_log_probs(rng, size),
            old_log_probs=some_log_probs(rng, size),
            advantages=numbers(rng, min(size, 4), batch_shape(size)),
            clip=pick(rng, [0.2, 0.5]),
        )
    )


def _a_minibatch(rng: Rng, size: int) -> Case:
    weights, _, env_state, _ = five_games(rng, size)
    legal, noise = ENV.legal(env_state), rng.normal(size=(5, 5))
    rollout = actor_critic.Rollout(ENV.observe(env_state), legal, legal.argmax(axis=1), *noise[1:])
    batch = rollout._replace(log_probs=noise[1] - 2), noise[0], rng.normal(size=5)
    words, settings = case_of(clip=0.2, value_weight=0.3, entropy_bonus=0.1)
    return Case(f"on five made-up moves, {words}", (NETWORK, *settings, weights, batch))


def _some_epochs(rng: Rng, size: int) -> Case:
    words, settings = case_of(size=12, epochs=1 + size // 4, minibatches=2 + size // 6)
    return Case(words, (jax.random.key(rng.integers(99)), *settings))


def _is_shuffled(rows: Any, key: Array, size: int, epochs: int, minibatches: int) -> bool:
    orders = np.vstack([np.arange(size), rows.reshape(epochs, size)])
    all_differ = len(np.unique(orders, axis=0)) > epochs
    has_shape = rows.shape == (epochs * minibatches, size // minibatches)
    return has_shape and all_differ and (np.sort(orders) == orders[0]).all()


def _a_step(rng: Rng, size: int) -> Case:
    weights, opt_state, env_state, key = five_games(rng, size)
    words, settings = case_of(gamma=0.9, trace_decay=0.7)
    given = weights, q.TrainState(opt_state, env_state), key, jnp.float32(rng.random())
    return Case(f"{FIVE_GAMES}, {words}", (PLAY, _shuffle, _LEARN, *settings, *given))


EXERCISES = [
    Exercise(
        ppo.gae,
        _valued_plies,
        {
            "λ plays no part. How fast should later TD errors fade?": {"trace_decay * ": ""},
            "Later TD errors are often the other side's, or the next game's. What sees to that?": {
                "* discounts": "+ 0 * discounts"
            },
            "`last_values` is in the last TD error already. No errors come after that one.": {
                "jnp.zeros_like": ""
            },
            "You add up the one-step returns. What makes a TD error of each?": {" - values": ""},
        },
        must_compile=True,
        trials=120,
    ),
    Exercise(
        ppo.clipped_loss,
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
    Exercise(
        ppo.ppo_loss,
        _a_minibatch,
        {
            "Your advantages are not normalised.": {"normalised, clip": "advantages, clip"},
            "You charge for entropy. It is a bonus, so it should lower the loss.": {
                "- ent": "+ ent"
            },
            "The value loss is half the mean squared error.": {"optax.l2": "2 * optax.l2"},
            "`value_weight` plays no part.": {"value_weight * ": ""},
            "Your value loss has the rollout's old values, so the critic could not learn.": {
                "loss(values": "loss(rollout.values"
            },
        },
        must_compile=True,
        trials=16,
        gradient=gradient_by(4),
    ),
    Exercise(
        ppo.minibatch_rows,
        _some_epochs,
        {
            "Nothing is shuffled.": {"jax.random.permutation(each, ": "jnp.arange("},
            "Every epoch has the same order. Give each its own key.": {"(each,": "(key,"},
        },
        must_compile=True,
        also_right=_is_shuffled,
        trials=16,
        takes_a_key=True,
    ),
    Exercise(
        ppo.ppo_step,
        _a_step,
        {
            NO_GAMMA: {"gamma * ": ""},
            "The critic learns the returns. How do they follow from the advantages?": {
                " + rollout.values": ""
            },
            "Your size is the number of time steps. How many moves has each of them?": {
                "advantages.size": "len(advantages)"
            },
            "The state still has the old games, so they would never move on.": {
                "(opt_state, env_state)": "(opt_state, state.env_state)"
            },
            "You use one key twice. Split it first.": {"jax.random.split(key)": "key, key"},
            "The first new key is for `play`, and the second for `shuffle`.": {
                "split(key)": "split(key)[::-1]"
            },
            MISSES_DRAWS: {"discounts == 0": "rewards != 0"},
        },
        must_compile=True,
        trials=8,
    ),
]
