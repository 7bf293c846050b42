"""Monte Carlo tree search by UCT, as lesson 13 builds it. A learned value replaces the rollouts."""

from collections.abc import Callable
from functools import partial
from typing import Any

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
    obs: Array,
) -> Array:
    """For each board, the mean of the move that a search visits most, and -1 for the others."""

    def evaluate(env_state: Any) -> tuple:
        values = network(weights, env.observe(env_state))
        return jnp.zeros((len(values), env.num_actions)), values  # UCT uses no policy

    def score(means: Array, visits: Array, priors: Array) -> Array:
        return ucb_scores(means, visits, exploration)

    tree = ol.tree_search(env, evaluate, env.games(obs), simulations, score, gamma)
    is_chosen = jnp.arange(env.num_actions) == tree.most_visited()[:, None]
    return jnp.where(is_chosen, tree.means[0], -1)


def make_agent(
    env: ol.Env,
    learning_rate: float = 0.003,
    simulations: int = 64,
    exploration: float = 0.1,
    epsilon: float = 0.1,
    gamma: float = 1.0,
) -> ol.Agent:
    """An agent that learns a value with no search, and then plays by a search over that value.

    It plays by the value alone with 0 simulations, and in an env that lacks `games(obs)`, which
    turns the observations that a network is given back into states to search from.
    """
    network = ol.MLP(hidden=(64,), outputs="board", env=env)
    adam = optax.adam(learning_rate)
    explore = partial(decaying_epsilon_greedy, epsilon)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, TrainState(adam.init(weights), env.reset(key, 64))

    step = partial(value_step, env, network, adam, explore, gamma)
    search = partial(uct_search, env, network, simulations, exploration, gamma)
    searches = simulations and hasattr(env, "games")
    return ol.Agent(search if searches else network, init, step, env, name="mcts")
