"""PPO: a move that went better than the critic expected becomes more likely, but not by much."""

from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol

ABREAST, PLIES, BATCHES = 32, 60, 4  # a step plays whole games, and learns from 8 at a time


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.003,
    trace_decay: float = 0.6,
    clip: float = 0.2,
    entropy_bonus: float = 0.02,
    epochs: int = 2,
) -> ol.Agent:
    network = network or ol.MLP(hidden=(128,), outputs="both", size=env.size)
    adam = optax.adam(learning_rate)

    def judge(weights: Any, games: Any) -> tuple:
        logits, values = network(weights, env.observe(games))
        return jax.nn.log_softmax(jnp.where(env.legal(games), logits, -1e9)), values

    def of_moves(log_policy: Array, moves: Array) -> Array:
        return jnp.take_along_axis(log_policy, moves[..., None], axis=-1)[..., 0]

    def loss(weights: Any, batch: tuple) -> Array:
        games, moves, old_log_chances, advantages, returns = batch
        log_policy, values = judge(weights, games)
        ratio = jnp.exp(of_moves(log_policy, moves) - old_log_chances)
        gain = jnp.minimum(ratio * advantages, ratio.clip(1 - clip, 1 + clip) * advantages)
        entropy = -(jnp.exp(log_policy) * log_policy).sum(axis=-1)
        return jnp.mean((values - returns) ** 2 - gain - entropy_bonus * entropy)

    def look_back(later: Array, ply: tuple) -> tuple:
        value, reward, discount = ply
        ahead = reward + discount * later
        return (1 - trace_decay) * value + trace_decay * ahead, ahead

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, adam.init(weights)

    def step(weights: Any, moments: Any, key: Array, progress: float) -> tuple:
        def play(games: Any, key: Array) -> tuple:
            log_policy, values = judge(weights, games)
            moves = jax.random.categorical(key, log_policy)
            after, reward, discount = env.step(games, moves)
            return after, ((games, moves, of_moves(log_policy, moves)), (values, reward, discount))

        def learn(learner: tuple, columns: Array) -> tuple:
            (weights, moments), batch = learner, jax.tree.map(lambda x: x[:, columns], played)
            error, slope = jax.value_and_grad(loss)(weights, batch)
            change, moments = adam.update(slope, moments)
            change = jax.tree.map(lambda each: each * (1 - progress), change)  # steps shrink to 0
            return (optax.apply_updates(weights, change), moments), error

        keys = jax.random.split(key, 1 + PLIES)
        last, (choices, outcomes) = jax.lax.scan(play, env.reset(keys[0], ABREAST), keys[1:])
        _, returns = jax.lax.scan(look_back, judge(weights, last)[1], outcomes, reverse=True)
        played = *choices, returns - outcomes[0], returns
        columns = jnp.tile(jnp.arange(ABREAST).reshape(BATCHES, -1), (epochs, 1))
        (weights, moments), errors = jax.lax.scan(learn, (weights, moments), columns)
        return weights, moments, {"games": (outcomes[2] == 0).sum(), "loss": errors.mean()}

    return ol.Agent(network, init, step, env, name="ppo")
