"""TD on afterstates, as lesson 03 builds it. A move is worth what the board that it leaves is."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol


def move_value(env: ol.Env, network: Any, weights: Any, env_state: Any, actions: Array) -> Array:
    """What one move in each game is worth to its mover."""
    afterstate, reward, discount = env.after(env_state, actions)
    return reward + discount * network(weights, env.observe(afterstate))


def one_step_target(
    reward: Array, discount: Array, next_values: Array, next_actions: Array
) -> Array:
    """The TD target of the move just played in each game, from the action chosen next."""
    return reward + discount * next_values[jnp.arange(len(next_actions)), next_actions]


def gradient_step(
    value_of: Callable, optimiser: Any, weights: Any, opt_state: Any, targets: Array, scale: float
) -> tuple:
    """The weights and optimiser state after one step towards the targets, and the loss."""

    def squared_error(weights: Any) -> Array:
        return jnp.mean((value_of(weights) - targets) ** 2) / 2

    loss, grads = jax.value_and_grad(squared_error)(weights)
    updates, opt_state = optimiser.update(grads, opt_state, weights)
    weights = jax.tree.map(lambda weight, update: weight + scale * update, weights, updates)
    return weights, opt_state, loss


def epsilon_greedy(key: Array, values: Array, legal: Array, epsilon: float) -> Array:
    """In each game, a random legal action with probability ε, and otherwise the best legal one."""
    num_envs, num_actions = values.shape
    uniform = jax.random.uniform(key, (num_envs, 1 + num_actions))
    coins, noise = uniform[:, :1], uniform[:, 1:]  # one for each game, and one for each action
    scores = jnp.where(coins < epsilon, noise, values)
    return jnp.where(legal, scores, -jnp.inf).argmax(axis=1)


def decaying_epsilon_greedy(
    epsilon: float, key: Array, values: Array, legal: Array, progress: float
) -> Array:
    """ε-greedy actions, with an ε that falls to 0 as `progress` rises to 1."""
    return epsilon_greedy(key, values, legal, epsilon * (1 - progress))


class TrainState(NamedTuple):
    opt_state: Any
    env_state: Any
    actions: Array  # chosen, but not yet played


def td_step(
    env: ol.Env,
    network: Any,
    optimiser: Any,
    explore: Callable,
    gamma: float,
    weights: Any,
    state: TrainState,
    key: Array,
    progress: float,
) -> tuple:
    """Play one move in each game, and learn from it. Returns the weights, the state and a log."""
    opt_state, env_state, actions = state
    next_env_state, reward, discount = env.step(env_state, actions)
    next_values = ol.afterstate_values(env, next_env_state, partial(network, weights))
    next_actions = explore(key, next_values, env.legal(next_env_state), progress)
    targets = one_step_target(reward, gamma * discount, next_values, next_actions)

    def value_of(weights: Any) -> Array:
        return move_value(env, network, weights, env_state, actions)

    scale = 1 - progress
    weights, opt_state, loss = gradient_step(
        value_of, optimiser, weights, opt_state, targets, scale
    )
    state = state._replace(opt_state=opt_state, env_state=next_env_state, actions=next_actions)
    return weights, state, {"games": (discount == 0).sum(), "loss": loss}


def make_agent(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.003,
    epsilon: float = 0.1,
    gamma: float = 1.0,
    abreast: int = 64,
) -> ol.Agent:
    """An agent that learns from `abreast` parallel games."""
    network = network or ol.MLP(hidden=(64,), outputs="board", env=env)
    opt = optimiser(learning_rate)
    explore = partial(decaying_epsilon_greedy, epsilon)

    def init(key: Array) -> tuple:
        weights, env_state = network.init(key), env.reset(key, abreast)
        values = ol.afterstate_values(env, env_state, partial(network, weights))
        actions = explore(key, values, env.legal(env_state), 0.0)
        return weights, TrainState(opt.init(weights), env_state, actions)

    step = partial(td_step, env, network, opt, explore, gamma)
    return ol.Agent(network, init, step, env, name="td")
