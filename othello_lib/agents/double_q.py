"""Double Q-learning: one network picks the best next move, and the other says what it is worth."""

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
    pair = ol.Average(network, copies=2)  # it plays by their mean, and its weights are a list

    def error(own: Any, other: Any, games: Any, moves: Array, outcome: tuple) -> Array:
        """How far one network's values are from their targets."""
        next_games, reward, discount = outcome
        next_boards, next_legal = env.observe(next_games), env.legal(next_games)
        best = jnp.where(next_legal, network(own, next_boards), -jnp.inf).argmax(1)
        target = reward + gamma * discount * network(other, next_boards)[each_game, best]
        return network(own, env.observe(games))[each_game, moves] - jax.lax.stop_gradient(target)

    def squared_error(weights: Any, heads: Array, *move: Any) -> Array:
        """In each game, a coin decides which of the two learns."""
        a, b = weights
        return jnp.mean(jnp.where(heads, error(a, b, *move), error(b, a, *move)) ** 2) / 2

    def init(key: Array) -> tuple:
        weights, games = pair.init(key), env.reset(key, abreast)
        return weights, (descent.init(weights), games)

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        moments, games = state
        key, coin_key = jax.random.split(key)
        values, legal = pair(weights, env.observe(games)), env.legal(games)
        moves = epsilon_greedy(key, values, legal, epsilon * (1 - progress))
        next_games, _, discount = outcome = env.step(games, moves)
        heads = jax.random.bernoulli(coin_key, 0.5, (abreast,))
        loss, slope = jax.value_and_grad(squared_error)(weights, heads, games, moves, outcome)
        change, moments = descent.update(slope, moments, weights)
        change = jax.tree.map(lambda each: each * (1 - progress), change)  # steps shrink to 0
        log = {"games": (discount == 0).sum(), "loss": loss}
        return optax.apply_updates(weights, change), (moments, next_games), log

    return ol.Agent(pair, init, step, env, name="double-q")
