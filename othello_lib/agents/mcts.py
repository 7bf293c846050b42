"""Monte Carlo tree search by UCT, as lesson 13 builds it. A learned value replaces the rollouts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.q import TrainState
from othello_lib.agents.td import decaying_epsilon_greedy, gradient_step


def ucb_scores(means: Array, visits: Array, exploration: float) -> Array:
    """Each move's mean, and a bonus for being little tried. One never tried scores infinity."""
    bonus = exploration * jnp.sqrt(jnp.log(visits.sum()) / visits)
    return jnp.where(visits == 0, jnp.inf, means + bonus)


def value_step(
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
    """Update each state's value towards that of its best move, and play one move in each game."""
    opt_state, env_state = state
    values = ol.afterstate_values(env, env_state, partial(network, weights), gamma)
    targets = values.max(axis=1)

    def value_of(weights: Any) -> Array:
        return network(weights, env.observe(env_state))

    scale = 1 - progress
    weights, opt_state, loss = gradient_step(
        value_of, optimiser, weights, opt_state, targets, scale
    )
    actions = explore(key, values, env.legal(env_state), progress)
    next_env_state, _, discount = env.step(env_state, actions)
    state = state._replace(opt_state=opt_state, env_state=next_env_state)
    return weights, state, {"games": (discount == 0).sum(), "loss": loss}


def uct_search(
    env: ol.Env,
    network: Any,
    simulations: int,
    exploration: float,
    gamma: float,
    weights: Any,
    env_state: Any,
) -> Any:
    """A tree for each game, grown by UCB, with the network's values for its leaves."""

    def evaluate(env_state: Any) -> tuple:
        values = network(weights, env.observe(env_state))
        return jnp.zeros((len(values), env.num_actions)), values  # UCT uses no policy

    def score(means: Array, visits: Array, priors: Array) -> Array:
        return ucb_scores(means, visits, exploration)

    return ol.tree_search(env, evaluate, env_state, simulations, score, gamma)


def searched_values(env: ol.Env, search: Callable, weights: Any, obs: Array) -> Array:
    """For each board, the mean of the most visited move, and the lowest value for the others."""
    tree = search(weights, env.games(obs))
    is_chosen = jnp.arange(env.num_actions) == tree.most_visited()[:, None]
    return jnp.where(is_chosen, tree.means[0], env.value_range[0])


def make_agent(
    env: ol.Env,
    learning_rate: float = 0.003,
    simulations: int = 64,
    exploration: float = 0.1,
    epsilon: float = 0.1,
    gamma: float = 1.0,
    abreast: int = 64,
) -> ol.Agent:
    """An agent that learns a value and plays by UCT. With 0 simulations it plays by the value."""
    network = ol.MLP(hidden=(64,), outputs="board", env=env)
    adam = optax.adam(learning_rate)
    explore = partial(decaying_epsilon_greedy, epsilon)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, TrainState(adam.init(weights), env.reset(key, abreast))

    step = partial(value_step, env, network, adam, explore, gamma)
    search = partial(uct_search, env, network, simulations, exploration, gamma)
    agent = ol.Agent(network, init, step, env, name="mcts")
    if not simulations:
        return agent
    if hasattr(env, "games"):  # Othello's players are given boards, and another game's its states
        return replace(agent, network=partial(searched_values, env, search))
    best_actions = jax.jit(lambda weights, env_state: search(weights, env_state).most_visited())
    return replace(agent, plays=lambda weights: partial(best_actions, weights))
