"""TD(λ), as lesson 05 builds it. Each TD error also corrects the earlier moves of its game."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.td import decaying_epsilon_greedy, move_value, one_step_target


def trace_step(traces: Any, value_grads: Any, td_errors: Array, decay: Array) -> tuple:
    """One move of the backward view in each game: the loss's gradient, and the next traces."""
    traces = jax.tree.map(jnp.add, traces, value_grads)
    grads = jax.tree.map(lambda trace: jnp.tensordot(-td_errors, trace, 1) / len(td_errors), traces)
    decayed = jax.tree.map(lambda trace: jax.vmap(jnp.multiply)(decay, trace), traces)
    return grads, decayed


class TrainState(NamedTuple):
    opt_state: Any
    env_state: Any
    actions: Array  # chosen, but not yet played
    traces: Any  # like the weights, with one more axis in front for the games


def td_lambda_step(
    env: ol.Env,
    network: Any,
    optimiser: Any,
    explore: Callable,
    gamma: float,
    trace_decay: float,
    weights: Any,
    state: TrainState,
    key: Array,
    progress: float,
) -> tuple:
    """Play one move in each game, and learn from it. Returns the weights, the state and a log."""
    opt_state, env_state, actions, traces = state
    next_env_state, reward, discount = env.step(env_state, actions)
    next_values = ol.afterstate_values(env, next_env_state, partial(network, weights))
    next_actions = explore(key, next_values, env.legal(next_env_state), progress)
    targets = one_step_target(reward, gamma * discount, next_values, next_actions)

    def value_of(weights: Any, *game: Any) -> Array:
        batch_of_one = jax.tree.map(lambda field: field[None], game)
        return move_value(env, network, weights, *batch_of_one)[0]

    for_each_game = jax.vmap(jax.value_and_grad(value_of), (None, 0, 0))
    values, value_grads = for_each_game(weights, env_state, actions)
    td_errors = targets - values
    grads, traces = trace_step(traces, value_grads, td_errors, trace_decay * gamma * discount)

    scale = 1 - progress
    updates, opt_state = optimiser.update(grads, opt_state, weights)
    weights = jax.tree.map(lambda weight, update: weight + scale * update, weights, updates)
    state = state._replace(
        opt_state=opt_state, env_state=next_env_state, actions=next_actions, traces=traces
    )
    return weights, state, {"games": (discount == 0).sum(), "loss": jnp.mean(td_errors**2) / 2}


def make_agent(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.003,
    epsilon: float = 0.1,
    gamma: float = 1.0,
    trace_decay: float = 0.7,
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
        traces = jax.tree.map(lambda weight: jnp.zeros((abreast, *weight.shape)), weights)
        return weights, TrainState(opt.init(weights), env_state, actions, traces)

    step = partial(td_lambda_step, env, network, opt, explore, gamma, trace_decay)
    return ol.Agent(network, init, step, env, name="td-lambda")
