"""Double Q-learning, as lesson 06 builds it. One network chooses, and the other evaluates."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.q import TrainState
from othello_lib.agents.sarsa import played_value
from othello_lib.agents.td import decaying_epsilon_greedy, gradient_step


def double_estimate(values: Any, other_values: Any, legal: Any) -> Array:
    """In each row, what `other_values` gives to the legal action that `values` likes best."""
    best = jnp.where(legal, values, -jnp.inf).argmax(axis=1)
    return other_values[jnp.arange(len(best)), best]


def double_q_target(
    estimate: Callable,
    reward: Array,
    discount: Array,
    next_values: list,
    next_legal: Array,
    heads: Array,
) -> Array:
    """Each game's target: that for network A if its coin is heads, and otherwise that for B."""
    by_a, by_b = next_values
    for_a = estimate(by_a, by_b, next_legal)
    for_b = estimate(by_b, by_a, next_legal)
    return reward + discount * jnp.where(heads, for_a, for_b)


def double_q_step(
    env: ol.Env,
    network: Any,
    optimiser: Any,
    explore: Callable,
    gamma: float,
    estimate: Callable,
    weights: Any,
    state: TrainState,
    key: Array,
    progress: float,
) -> tuple:
    """Play one move in each game, and learn from it. Returns the weights, the state and a log."""
    opt_state, env_state = state
    key, coin_key = jax.random.split(key)
    values = ol.Average(network)(weights, env.observe(env_state))
    actions = explore(key, values, env.legal(env_state), progress)
    next_env_state, reward, discount = env.step(env_state, actions)
    next_values = [network(each, env.observe(next_env_state)) for each in weights]
    next_legal = env.legal(next_env_state)
    heads = jax.random.bernoulli(coin_key, 0.5, actions.shape)
    targets = double_q_target(estimate, reward, gamma * discount, next_values, next_legal, heads)

    def value_of(weights: Any) -> Array:
        by_a, by_b = (played_value(env, network, each, env_state, actions) for each in weights)
        return jnp.where(heads, by_a, by_b)

    scale = 1 - progress
    weights, opt_state, loss = gradient_step(
        value_of, optimiser, weights, opt_state, targets, scale
    )
    state = state._replace(opt_state=opt_state, env_state=next_env_state)
    return weights, state, {"games": (discount == 0).sum(), "loss": loss}


def make_double_q(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.001,
    epsilon: float = 0.1,
    gamma: float = 1.0,
    abreast: int = 128,
    estimate: Callable | None = None,
) -> ol.Agent:
    """An agent that learns from `abreast` parallel games, by default with `double_estimate`."""
    network = network or ol.MLP(hidden=(64,), outputs="moves", env=env)
    estimate = estimate or double_estimate
    pair = ol.Average(network, copies=2)  # it plays by their mean, and its weights are a list
    opt = optimiser(learning_rate)
    explore = partial(decaying_epsilon_greedy, epsilon)

    def init(key: Array) -> tuple:
        weights, env_state = pair.init(key), env.reset(key, abreast)
        return weights, TrainState(opt.init(weights), env_state)

    step = partial(double_q_step, env, network, opt, explore, gamma, estimate)
    return ol.Agent(pair, init, step, env, name="double-q")


make_agent = make_double_q  # the wiring is an exercise, and an exercise needs a name of its own
