"""Q-learning, as lesson 04 builds it. A move's value learns from that of the best next move."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.sarsa import played_value
from othello_lib.agents.td import decaying_epsilon_greedy, gradient_step


def best_move_target(
    reward: Array, discount: Array, next_values: Array, next_legal: Array
) -> Array:
    """The TD target of the move just played in each game, from the best legal action next."""
    return reward + discount * jnp.where(next_legal, next_values, -jnp.inf).max(axis=1)


class TrainState(NamedTuple):
    opt_state: Any
    env_state: Any


def q_step(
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
    opt_state, env_state = state
    values = network(weights, env.observe(env_state))
    actions = explore(key, values, env.legal(env_state), progress)
    next_env_state, reward, discount = env.step(env_state, actions)
    next_values = network(weights, env.observe(next_env_state))
    targets = best_move_target(reward, gamma * discount, next_values, env.legal(next_env_state))

    def value_of(weights: Any) -> Array:
        return played_value(env, network, weights, env_state, actions)

    scale = 1 - progress
    weights, opt_state, loss = gradient_step(
        value_of, optimiser, weights, opt_state, targets, scale
    )
    state = state._replace(opt_state=opt_state, env_state=next_env_state)
    return weights, state, {"games": (discount == 0).sum(), "loss": loss}


def make_q(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.001,
    epsilon: float = 0.1,
    gamma: float = 1.0,
    abreast: int = 128,
) -> ol.Agent:
    """An agent that learns from `abreast` parallel games."""
    network = network or ol.MLP(hidden=(64,), outputs="moves", env=env)
    opt = optimiser(learning_rate)
    explore = partial(decaying_epsilon_greedy, epsilon)

    def init(key: Array) -> tuple:
        weights, env_state = network.init(key), env.reset(key, abreast)
        return weights, TrainState(opt.init(weights), env_state)

    step = partial(q_step, env, network, opt, explore, gamma)
    return ol.Agent(network, init, step, env, name="q")


make_agent = make_q  # here the wiring is an exercise too, and an exercise needs a name of its own
