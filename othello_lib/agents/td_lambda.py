"""TD(λ): as TD, but each error also corrects the earlier moves of its game, along a trace."""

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
    learning_rate: float = 0.003,
    epsilon: float = 0.1,
    gamma: float = 1.0,
    trace_decay: float = 0.7,
    abreast: int = 64,
) -> ol.Agent:
    network = network or ol.MLP(hidden=(64,), outputs="board", size=env.size)
    descent, each_game = optimiser(learning_rate), jnp.arange(abreast)

    def move_values(weights: Any, games: Any) -> Array:
        moves, boards, reward, discount = env.afterstates(games)
        values = reward + discount * network(weights, boards)
        return jnp.zeros((abreast, env.size**2)).at[each_game[:, None], moves].set(values)

    def value(weights: Any, games: Any, moves: Array) -> Array:
        after, reward, discount = env.after(games, moves)
        return reward + discount * network(weights, env.observe(after))

    def scaled(factors: Array, traces: Any) -> Any:
        """A trace has the shape of the weights, and each game has one of its own."""
        return jax.tree.map(lambda each: jax.vmap(jnp.multiply)(factors, each), traces)

    def init(key: Array) -> tuple:
        weights, games = network.init(key), env.reset(key, abreast)
        moves = epsilon_greedy(key, move_values(weights, games), env.legal(games), epsilon)
        traces = jax.tree.map(lambda each: jnp.zeros((abreast, *each.shape)), weights)
        return weights, (descent.init(weights), games, moves, traces)

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        moments, games, moves, traces = state
        next_games, reward, discount = env.step(games, moves)
        next_values, next_legal = move_values(weights, next_games), env.legal(next_games)
        next_moves = epsilon_greedy(key, next_values, next_legal, epsilon * (1 - progress))
        target = reward + gamma * discount * next_values[each_game, next_moves]
        values, slopes = jax.vmap(jax.value_and_grad(value), (None, 0, 0))(weights, games, moves)
        traces, errors = jax.tree.map(jnp.add, traces, slopes), values - target
        slope = jax.tree.map(lambda each: jnp.tensordot(errors, each, 1) / abreast, traces)
        # The discount turns a trace to the next mover's side, and wipes it when the game ends.
        traces = scaled(trace_decay * gamma * discount, traces)
        change, moments = descent.update(slope, moments, weights)
        change = jax.tree.map(lambda each: each * (1 - progress), change)  # steps shrink to 0
        log = {"games": (discount == 0).sum(), "loss": jnp.mean(errors**2) / 2}
        return optax.apply_updates(weights, change), (moments, next_games, next_moves, traces), log

    return ol.Agent(network, init, step, env, name="td-lambda")
