"""Exercises of lesson 11: the functions of `agents/dqn.py`."""

from functools import partial
from operator import getitem
from typing import Any

import jax
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_course.exercises.made_up_games import (
    ENV,
    FIVE_GAMES,
    MOMENTUM,
    Q_NETWORK,
    five_moves,
    outcomes,
    random_like,
    some_legal,
)
from othello_lib.agents import dqn, td

NO_GAMMA = "`gamma` plays no part. Multiply the discount by it."
MISSES_DRAWS = "You count the games by their rewards, and so miss the draws."


def _a_buffer(rng: Rng, size: int) -> tuple:
    """A buffer of five places with two fields, and the same in words."""
    written = rng.integers(1, 2 + size)
    data = np.arange(1, 6), rng.integers(10, size=(5, 2))
    words, fields = in_jax(case_of(data=data, cursor=written % 5, size=min(written, 5)))
    return dqn.Buffer(*fields), f"for a buffer {words}"


def _new_rows(rng: Rng, size: int) -> Case:
    buffer, words = _a_buffer(rng, size)
    new = in_jax(case_of(new=(rng.integers(10, 99, 3), rng.integers(10, 99, (3, 2)))))
    return Case(f"{words}, and {new.words}", (buffer, *new.arguments))


def _many_draws(rng: Rng, size: int) -> Case:
    buffer, words = _a_buffer(rng, size)
    return Case(f"{words}, in 200 draws", (jax.random.key(rng.integers(99)), buffer, 200))


def _rows_drawn(batch: Any) -> dict:
    """Every filled row turns up in a large batch, however the key is used."""
    rows = np.column_stack(batch)
    return {"batch size": len(rows), "different rows": np.unique(rows, axis=0).tolist()}


def _a_batch(rng: Rng, size: int) -> Case:
    obs, actions, next_obs = rng.integers(2, size=(3, 2))
    batch = obs, actions, *outcomes(rng, 2), next_obs, some_legal(rng, 2)
    online, target = numbers(rng, size, (2, 2, 3)).clip(-1, 1)  # as the network's values are
    settings = {"gamma": pick(rng, [1.0, 0.5]), "delta": pick(rng, [1.0, 0.5])}
    case = in_jax(case_of(**settings, weights=online, target_weights=target, batch=batch))
    words = f"where network(weights, obs) is weights[obs], {case.words}"
    return Case(words, (getitem, *case.arguments))


def _sample(key: Array, buffer: dqn.Buffer) -> tuple:
    before, actions, reward, discount, after = dqn.sample_batch(key, buffer, 16)
    return ENV.observe(before), actions, reward, discount, ENV.observe(after), ENV.legal(after)


_LEARN = partial(dqn.optimiser_step, partial(dqn.dqn_loss, Q_NETWORK, 0.9, 1.0), MOMENTUM)
_WIRED = ENV, Q_NETWORK, partial(td.decaying_epsilon_greedy, 0.6), _sample, _LEARN, 4, 3


def _a_step(rng: Rng, size: int) -> Case:
    *_, weights, env_state, actions = five_moves(Q_NETWORK, rng, size).arguments
    buffer = dqn.empty_buffer((env_state, actions, *outcomes(rng, 1), env_state), 8)
    opt_state, target_weights = random_like(rng, (MOMENTUM.init(weights), weights))
    state = dqn.DQNState(opt_state, env_state, target_weights, buffer, size)
    words = f"{FIVE_GAMES}, with learning_starts=4, target_period=3 and state.steps={size}"
    given = jax.device_put((weights, state, jax.random.key(rng.integers(99)), rng.random()))
    return Case(words, _WIRED + given)


def _a_view(rng: Rng, size: int) -> Case:
    view = rng.permutation(4).reshape(2, 2), rng.permutation(4)
    obs, actions = rng.integers(2 + size, size=(2, 2, 2)), rng.integers(4, size=2)
    return in_jax(case_of(obs=obs, actions=actions, view=view))


EXERCISES = [
    Exercise(
        dqn.remember,
        _new_rows,
        {
            "Rows that run past the end are lost. Where is the oldest row then?": {
                "arange(count)) % capacity": "arange(count))"
            },
            "You always write at the start, over the newest rows. Where is the cursor?": {
                "buffer.cursor + jnp": "jnp"
            },
            "Your cursor runs past the end of the buffer.": {"+ count) % capacity": "+ count)"},
            "Your size goes on growing when the buffer is full.": {", capacity))": ", 99))"},
        },
        must_compile=True,
        trials=48,
    ),
    Exercise(
        dqn.sample_batch,
        _many_draws,
        {
            "You sample places that nobody has filled yet.": {"buffer.size": "5"},
            "Once the buffer is full, the rows from the cursor on are good ones too.": {
                "buffer.size": "buffer.cursor"
            },
            "You never draw the last row. `randint` already leaves out its upper end.": {
                "buffer.size": "buffer.size - 1"
            },
        },
        must_compile=True,
        tidy=_rows_drawn,
        trials=24,
        takes_a_key=True,
    ),
    Exercise(
        dqn.dqn_loss,
        _a_batch,
        {
            "Your targets come from the weights that are learning, and so move with every step.": {
                "network(target_weights": "network(weights"
            },
            "The weights have no part in your loss, so they could never learn from it.": {
                "network(weights": "network(target_weights"
            },
            "Your best next move may be an illegal one.": {"next_legal)": "True)"},
            NO_GAMMA: {"gamma * ": ""},
            "That is the squared error. What should happen beyond `delta`?": {"=delta": "=99"},
            "Your Huber loss turns linear at 1, whatever `delta` is.": {"=delta": "=1"},
        },
        must_compile=True,
        trials=120,
        gradient=gradient_by(3),
    ),
    Exercise(
        dqn.dqn_step,
        _a_step,
        {
            "The target network is never renewed.": {"steps % target_period == 0": "False"},
            "The target network is renewed at every step.": {"steps % target_period == 0": "True"},
            "You learn during the warm-up.": {"steps > learning_starts": "True"},
            "You learn one step early. Step number `learning_starts` is the warm-up's last.": {
                " > ": " >= "
            },
            "Your moves are chosen by the target network.": {"k(weights": "k(target_weights"},
            "You sample from the old buffer. Store this step's moves first.": {
                "sample_key, buffer": "sample_key, state.buffer"
            },
            "You use one key twice. Split it first.": {"jax.random.split(key)": "key, key"},
            "The first new key is for `explore`, and the second for `sample`.": {
                "split(key)": "split(key)[::-1]"
            },
            "The state still has the old games, so they would never move on.": {
                "(opt_state, next_env_state": "(opt_state, env_state"
            },
            MISSES_DRAWS: {"discount == 0": "reward != 0"},
        },
        must_compile=True,
        trials=8,
    ),
    Exercise(
        dqn.turned,
        _a_view,
        {
            "The boards are turned, but the moves stay on their old squares.": {
                "action_order.argsort()[actions]": "actions"
            },
            "Your moves turn the other way. An order says where each comes from, not goes to.": {
                ".argsort()": ""
            },
        },
        must_compile=True,
        trials=48,
    ),
]
