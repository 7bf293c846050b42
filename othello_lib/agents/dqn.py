"""Deep Q-learning: Q-learning from a replay buffer, towards the values of a target network."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol

NUM_ENVS = 128  # games played in parallel, and also the size of a sampled batch
TEMPERATURE = 0.1


def remember(buffer: Array, new: Array, written: Array) -> Array:
    """The buffer, with the new rows after the last ones written, in place of the oldest."""
    places = (written + jnp.arange(len(new))) % len(buffer)
    return buffer.at[places].set(new)


def sample_batch(buffer: Array, written: Array, uniforms: Array) -> Array:
    """A row for each random number, sampled from those that have been written."""
    filled = jnp.minimum(written, len(buffer))
    return buffer[(uniforms * filled).astype(int)]


def dqn_loss(network: Callable, weights: Any, target_weights: Any, batch: tuple) -> Array:
    """Half the mean squared TD error, with targets from the target network."""
    obs, actions, reward, discount, next_obs, next_legal = batch
    next_values = jnp.where(next_legal, network(target_weights, next_obs), -jnp.inf)
    targets = reward + discount * next_values.max(axis=1)
    values = network(weights, obs)[jnp.arange(len(actions)), actions]
    return jnp.mean((values - targets) ** 2) / 2


def all_views(size: int) -> Array:
    """The board's eight symmetries. In each view, square n shows what was on `view[n]`."""
    grid = jnp.arange(size**2).reshape(size, size)
    return jnp.array([jnp.rot90(side, n).ravel() for side in (grid, grid.T) for n in range(4)])


def turned(obs: Array, actions: Array, view: Array) -> tuple:
    """The boards as this view shows them, and the same moves on those boards."""
    by_square = obs.reshape(len(obs), -1, 3)
    return by_square[:, view].reshape(obs.shape), view.argsort()[actions]


def optimiser_step(
    loss_fn: Callable, optimiser: Any, progress: float, learner: tuple, *inputs: Any
) -> tuple:
    """The learner, `(weights, opt_state)`, after one gradient step, and the loss.

    That is `loss_fn(weights, *inputs)`. The steps shrink to 0 as `progress` rises to 1.
    """
    weights, opt_state = learner
    loss, grads = jax.value_and_grad(loss_fn)(weights, *inputs)
    updates, opt_state = optimiser.update(grads, opt_state, weights)
    weights = jax.tree.map(lambda w, update: w + (1 - progress) * update, weights, updates)
    return (weights, opt_state), loss


def make_agent(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.0005,
    capacity: int = 50_000,  # transitions in the replay buffer
    follow: float = 0.02,  # τ: the share of the way that the target network catches up at each step
    symmetries: int = 8,
) -> ol.Agent:
    network = network or ol.MLP(hidden=(128,), outputs="moves", size=env.size)
    opt = optimiser(learning_rate)
    learn = partial(optimiser_step, partial(dqn_loss, network), opt)
    views = all_views(env.size)[:symmetries]

    def act(weights: Any, env_state: Any, key: Array) -> Array:
        """A move for each game, by Boltzmann exploration."""
        values = jnp.where(env.legal(env_state), network(weights, env.observe(env_state)), -jnp.inf)
        return jax.random.categorical(key, values / TEMPERATURE)

    def sample(buffer: tuple, written: Array, rows_key: Array, view_key: Array) -> tuple:
        """A batch for `dqn_loss`, drawn uniformly from the buffer and turned to a random view."""
        uniforms = jax.random.uniform(rows_key, (NUM_ENVS,))
        transitions = jax.tree.map(lambda field: sample_batch(field, written, uniforms), buffer)
        env_state, actions, reward, discount, next_env_state = transitions
        obs, actions = turned(env.observe(env_state), actions, jax.random.choice(view_key, views))
        return (
            obs,
            actions,
            reward,
            discount,
            env.observe(next_env_state),
            env.legal(next_env_state),
        )

    def init(key: Array) -> tuple:
        weights = network.init(key)
        env_state = env.reset(key, NUM_ENVS)
        transition = env_state, jnp.zeros(1, int), jnp.zeros(1), jnp.zeros(1), env_state
        buffer = jax.tree.map(lambda x: jnp.zeros((capacity, *x.shape[1:]), x.dtype), transition)
        return weights, (opt.init(weights), env_state, weights, buffer, 0)

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        opt_state, env_state, target_weights, buffer, written = state
        move_key, rows_key, view_key = jax.random.split(key, 3)

        actions = act(weights, env_state, move_key)
        next_env_state, reward, discount = env.step(env_state, actions)
        transitions = env_state, actions, reward, discount, next_env_state
        buffer = jax.tree.map(partial(remember, written=written), buffer, transitions)
        written += NUM_ENVS

        batch = sample(buffer, written, rows_key, view_key)
        (weights, opt_state), loss = learn(progress, (weights, opt_state), target_weights, batch)
        target_weights = optax.incremental_update(weights, target_weights, follow)

        log = {"games": (discount == 0).sum(), "loss": loss}
        return weights, (opt_state, next_env_state, target_weights, buffer, written), log

    return ol.Agent(network, init, step, env, name="dqn")
