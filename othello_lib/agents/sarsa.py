"""Sarsa, as lesson 04 builds it. A move's value learns from that of the move played next."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.td import (
    TrainState,
    decaying_epsilon_greedy,
    gradient_step,
    one_step_target,
)


def played_value(env: ol.Env, network: Any, weights: Any, env_state: Any, actions: Array) -> Array:
    """Q(s, a): the network's output for one action in each game."""
    return network(weights, env.observe(env_state))[jnp.arange(len(actions)), actions]


def sarsa_step(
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
    next_values = network(weights, env.observe(next_env_state))
    next_actions = explore(key, next_values, env.legal(next_env_state), progress)
    targets = one_step_target(reward, gamma * discount, next_values, next_actions)

    def value_of(weights: Any) -> Array:
        return played_value(env, network, weights, env_state, actions)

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
        values = network(weights, env.observe(env_state))
        actions = explore(key, values, env.legal(env_state), 0.0)
        return weights, TrainState(opt.init(weights), env_state, actions)

    step = partial(sarsa_step, env, network, opt, explore, gamma)
    return ol.Agent(network, init, step, env, name="sarsa")
