"""Q-learning with Boltzmann exploration, which lesson 07 trains against a minimax opponent."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents import q


def boltzmann_probs(values: Array, legal: Array, temperature: Any) -> Array:
    """The probability of each action: in proportion to exp(value / temperature), if it is legal."""
    allowed = jnp.where(legal, values, -jnp.inf)
    odds = jnp.exp((allowed - allowed.max()) / temperature)  # less the highest, or it overflows
    return odds / odds.sum()


def make_boltzmann_q(
    env: ol.Env,
    network: Any = None,
    optimiser: Callable = optax.adam,
    learning_rate: float = 0.001,
    temperature: float = 0.3,
    gamma: float = 1.0,
    abreast: int = 64,
) -> ol.Agent:
    """Q-learning from `abreast` parallel games, as the temperature cools to a tenth."""
    network = network or ol.MLP(hidden=(64,), outputs="moves", env=env)
    opt = optimiser(learning_rate)

    def explore(key: Array, values: Array, legal: Array, progress: float) -> Array:
        cooled = temperature * 0.1**progress
        probs = jax.vmap(boltzmann_probs, in_axes=(0, 0, None))(values, legal, cooled)
        return jax.random.categorical(key, jnp.log(probs))

    def init(key: Array) -> tuple:
        weights, env_state = network.init(key), env.reset(key, abreast)
        return weights, q.TrainState(opt.init(weights), env_state)

    step = partial(q.q_step, env, network, opt, explore, gamma)
    return ol.Agent(network, init, step, env, name="boltzmann-q")


make_agent = make_boltzmann_q  # the wiring is an exercise, and an exercise needs a name of its own
