"""Q-learning: a move's value learns from that of the best move in the next position."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol


def epsilon_greedy(key: Array, values: Array, legal: Array, epsilon: float) -> Array:
    """In each game, with chance ε any legal move, and otherwise the legal move of highest value."""
    dice = jax.random.uniform(key, (len(values), 1 + values.shape[1]))
    coins, noise = dice[:, :1], dice[:, 1:]  # one for each game, and one for each of its squares
    scores = jnp.where(coins < epsilon, noise, values)
    return jnp.where(legal, scores, -jnp.inf).argmax(axis=1)


def make_agent(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.001,
    epsilon: float = 0.1,
    gamma: float = 1.0,
    abreast: int = 128,
) -> ol.Agent:
    network = network or ol.MLP(hidden=(64,), outputs="moves", size=env.size)
    descent, each_game = optimiser(learning_rate), jnp.arange(abreast)

    def move_values(weights: Any, games: Any) -> Array:
        return network(weights, env.observe(games))

    def value(weights: Any, games: Any, moves: Array) -> Array:
        return move_values(weights, games)[each_game, moves]

    def squared_error(weights: Any, games: Any, moves: Array, target: Array) -> Array:
        return jnp.mean((value(weights, games, moves) - target) ** 2) / 2

    def init(key: Array) -> tuple:
        weights, games = network.init(key), env.reset(key, abreast)
        return weights, (descent.init(weights), games)

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        moments, games = state
        values, legal = move_values(weights, games), env.legal(games)
        moves = epsilon_greedy(key, values, legal, epsilon * (1 - progress))
        next_games, reward, discount = env.step(games, moves)
        next_values, next_legal = move_values(weights, next_games), env.legal(next_games)
        target = reward + gamma * discount * jnp.where(next_legal, next_values, -jnp.inf).max(1)
        loss, slope = jax.value_and_grad(squared_error)(weights, games, moves, target)
        change, moments = descent.update(slope, moments, weights)
        change = jax.tree.map(lambda each: each * (1 - progress), change)  # steps shrink to 0
        log = {"games": (discount == 0).sum(), "loss": loss}
        return optax.apply_updates(weights, change), (moments, next_games), log

    return ol.Agent(network, init, step, env, name="q")
