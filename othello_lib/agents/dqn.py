"""Deep Q-learning: Q-learning from a memory of old moves, towards a slow copy of the network."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol

ABREAST, TEMPERATURE = 128, 0.1


def make_agent(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.0005,
    capacity: int = 50_000,  # moves in the memory
    follow: float = 0.02,  # the share of the way that the slow copy catches up at each step
    symmetries: int = 8,
) -> ol.Agent:
    network = network or ol.MLP(hidden=(128,), outputs="moves", size=env.size)
    descent, each_game = optimiser(learning_rate), jnp.arange(ABREAST)
    grid = jnp.arange(env.size**2).reshape(env.size, -1)
    views = jnp.array([jnp.rot90(side, n).ravel() for side in (grid, grid.T) for n in range(4)])

    def loss(weights: Any, slow: Any, batch: tuple, view: Array) -> Array:
        games, moves, reward, discount, next_games = batch
        next_values = network(slow, env.observe(next_games))
        target = reward + discount * jnp.where(env.legal(next_games), next_values, -jnp.inf).max(1)
        boards = env.observe(games)
        turned = boards.reshape(ABREAST, -1, 3)[:, view].reshape(boards.shape)
        values = network(weights, turned)[each_game, view.argsort()[moves]]
        return jnp.mean((values - target) ** 2) / 2

    def init(key: Array) -> tuple:
        weights, games, zeros = network.init(key), env.reset(key, ABREAST), jnp.zeros(ABREAST)
        like = games, each_game, zeros, zeros, games
        memory = jax.tree.map(lambda x: jnp.zeros((capacity, *x.shape[1:]), x.dtype), like)
        return weights, (descent.init(weights), games, weights, memory, 0)

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        (moments, games, slow, memory, written), keys = state, jax.random.split(key, 3)
        values = jnp.where(env.legal(games), network(weights, env.observe(games)), -jnp.inf)
        moves = jax.random.categorical(keys[0], values / TEMPERATURE)  # Boltzmann exploration
        next_games, reward, discount = env.step(games, moves)
        new, places = (games, moves, reward, discount, next_games), (written + each_game) % capacity
        memory = jax.tree.map(lambda old, new: old.at[places].set(new), memory, new)
        written += ABREAST
        rows = jax.random.uniform(keys[1], (ABREAST,)) * jnp.minimum(written, capacity)
        batch = jax.tree.map(lambda each: each[rows.astype(int)], memory)
        view = jax.random.choice(keys[2], views[:symmetries])
        error, slope = jax.value_and_grad(loss)(weights, slow, batch, view)
        change, moments = descent.update(slope, moments, weights)
        change = jax.tree.map(lambda each: each * (1 - progress), change)  # steps shrink to 0
        weights = optax.apply_updates(weights, change)
        slow = optax.incremental_update(weights, slow, follow)
        log = {"games": (discount == 0).sum(), "loss": error}
        return weights, (moments, next_games, slow, memory, written), log

    return ol.Agent(network, init, step, env, name="dqn")
