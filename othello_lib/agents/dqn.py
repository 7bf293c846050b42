"""DQN, as lesson 11 builds it: Q-learning from a replay buffer, with a target network."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.q import best_move_target
from othello_lib.agents.td import epsilon_greedy


class Buffer(NamedTuple):
    data: Any  # a pytree of arrays, each with a row for every place in the buffer
    cursor: Any  # the place that is written next
    size: Any  # how many places have been filled


def empty_buffer(example: Any, capacity: int) -> Buffer:
    """A replay buffer with places for `capacity` rows like those of the example."""
    data = jax.tree.map(lambda field: field[jnp.zeros(capacity, int)], example)
    return Buffer(data, cursor=0, size=0)


def remember(buffer: Buffer, new: Any) -> Buffer:
    """The buffer with the new rows added, in place of the oldest if it is full."""
    capacity = len(jax.tree.leaves(buffer.data)[0])
    count = len(jax.tree.leaves(new)[0])
    places = (buffer.cursor + jnp.arange(count)) % capacity
    data = jax.tree.map(lambda field, rows: field.at[places].set(rows), buffer.data, new)
    cursor = (buffer.cursor + count) % capacity
    return Buffer(data, cursor, jnp.minimum(buffer.size + count, capacity))


def sample_batch(key: Array, buffer: Buffer, batch_size: int) -> Any:
    """Rows drawn uniformly, with replacement, from the filled part of the buffer."""
    places = jax.random.randint(key, (batch_size,), 0, buffer.size)
    return jax.tree.map(lambda field: field[places], buffer.data)


def dqn_loss(
    network: Any, gamma: float, delta: float, weights: Any, target_weights: Any, batch: tuple
) -> Array:
    """The mean Huber loss of the TD errors, with targets from the target network."""
    obs, actions, reward, discount, next_obs, next_legal = batch
    next_values = network(target_weights, next_obs)
    targets = best_move_target(reward, gamma * discount, next_values, next_legal)
    values = network(weights, obs)[jnp.arange(len(actions)), actions]
    return optax.huber_loss(values, targets, delta=delta).mean()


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


def tree_where(condition: Array, if_true: Any, if_false: Any) -> Any:
    """One of two pytrees of the same shapes, as `jnp.where` chooses one of two arrays."""
    return jax.tree.map(partial(jnp.where, condition), if_true, if_false)


class DQNState(NamedTuple):
    opt_state: Any
    env_state: Any
    target_weights: Any
    buffer: Buffer
    steps: Any


def dqn_step(
    env: ol.Env,
    network: Any,
    explore: Callable,
    sample: Callable,
    learn: Callable,
    learning_starts: int,
    target_period: int,
    weights: Any,
    state: DQNState,
    key: Array,
    progress: float,
) -> tuple:
    """Play one move in each game, and learn from a sample. Returns the weights, state and log."""
    opt_state, env_state, target_weights, buffer, steps = state
    action_key, sample_key = jax.random.split(key)
    steps = steps + 1

    values = network(weights, env.observe(env_state))
    actions = explore(action_key, values, env.legal(env_state), progress)
    next_env_state, reward, discount = env.step(env_state, actions)
    buffer = remember(buffer, (env_state, actions, reward, discount, next_env_state))

    batch = sample(sample_key, buffer)
    learned, loss = learn(progress, (weights, opt_state), target_weights, batch)
    weights, opt_state = tree_where(steps > learning_starts, learned, (weights, opt_state))
    target_weights = tree_where(steps % target_period == 0, weights, target_weights)

    state = DQNState(opt_state, next_env_state, target_weights, buffer, steps)
    return weights, state, {"games": (discount == 0).sum(), "loss": loss}


def random_view(key: Array, env: ol.Env) -> tuple:
    """One of the env's symmetries: an order of an observation's cells, and one of the actions."""
    cells, actions = map(jnp.asarray, env.symmetries)
    chosen = jax.random.randint(key, (), 0, len(cells))
    return cells[chosen], actions[chosen]


def turned(obs: Array, actions: Array, view: tuple) -> tuple:
    """The observations as this view shows them, and the same actions as it numbers them."""
    cell_order, action_order = view
    return obs.reshape(len(obs), -1)[:, cell_order], action_order.argsort()[actions]


def make_agent(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.0008,
    gamma: float = 1.0,
    abreast: int = 128,
    capacity: int = 50_000,  # transitions in the replay buffer
    batch_size: int = 128,
    learning_starts: int = 100,  # steps of warm-up
    target_period: int = 100,  # steps between copies to the target network
    epsilon: float = 0.1,  # where ε ends. It starts at 1
    exploration_fraction: float = 0.25,  # the share of training that ε takes to fall
    huber_delta: float = 1.0,
    symmetries: bool = False,  # a variant: turn each batch to a random view
    temperature: float | None = None,  # a variant: Boltzmann exploration, in place of ε-greedy
) -> ol.Agent:
    """An agent that takes one gradient step for each move in its `abreast` parallel games."""
    if capacity < abreast or target_period < 1:
        raise ol.OthelloError("capacity must be at least abreast, and target_period at least 1.")
    network = network or ol.MLP(hidden=(128,), outputs="moves", env=env)
    opt = optimiser(learning_rate)
    learn = partial(optimiser_step, partial(dqn_loss, network, gamma, huber_delta), opt)

    def explore(key: Array, values: Array, legal: Array, progress: float) -> Array:
        if temperature is not None:
            return jax.random.categorical(key, jnp.where(legal, values / temperature, -jnp.inf))
        falling: Any = jnp.maximum(1 - (1 - epsilon) * progress / exploration_fraction, epsilon)
        return epsilon_greedy(key, values, legal, falling)

    def sample(key: Array, buffer: Buffer) -> tuple:
        batch_key, view_key = jax.random.split(key)
        before, actions, reward, discount, after = sample_batch(batch_key, buffer, batch_size)
        obs = env.observe(before)
        if symmetries and hasattr(env, "symmetries"):
            obs, actions = turned(obs, actions, random_view(view_key, env))
        return obs, actions, reward, discount, env.observe(after), env.legal(after)

    def init(key: Array) -> tuple:
        weights, env_state = network.init(key), env.reset(key, abreast)
        transition = env_state, jnp.zeros(1, int), jnp.zeros(1), jnp.zeros(1), env_state
        buffer = empty_buffer(transition, capacity)
        return weights, DQNState(opt.init(weights), env_state, weights, buffer, 0)

    step = partial(dqn_step, env, network, explore, sample, learn, learning_starts, target_period)
    return ol.Agent(network, init, step, env, name="dqn")
