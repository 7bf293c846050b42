"""AlphaZero, with Gumbel search: the network guides a search, and learns what the search found."""

from typing import Any

import jax
import jax.numpy as jnp
import mctx
import optax
from jax import Array

import othello_lib as ol

ABREAST, PLIES, TRACE_DECAY = 32, 64, 0.7  # a step plays so many games for so many plies


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.003,
    simulations: int = 8,
    updates: int = 32,
    batch: int = 256,
) -> ol.Agent:
    network = network or ol.MLP(hidden=(128,), outputs="both", size=env.size)
    adam, grid = optax.adam(learning_rate), jnp.arange(env.size**2).reshape(env.size, -1)
    views = jnp.array([jnp.rot90(side, n).ravel() for side in (grid, grid.T) for n in range(4)])

    def judge(weights: Any, boards: Array) -> dict:
        logits, value = network(weights, boards)
        legal = boards[..., 2].reshape(logits.shape)
        return {"prior_logits": jnp.where(legal, logits, -1e9), "value": value}

    def expand(weights: Any, key: Array, moves: Array, games: Any) -> tuple:
        games, reward, discount = env.after(games, moves)
        opinion = judge(weights, env.observe(games))
        return mctx.RecurrentFnOutput(reward=reward, discount=discount, **opinion), games

    def loss(weights: Any, boards: Array, policies: Array, returns: Array) -> Array:
        logits, values = judge(weights, boards).values()
        return jnp.mean(optax.softmax_cross_entropy(logits, policies) + (values - returns) ** 2)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, (adam.init(weights), env.reset(key, ABREAST))

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        def play(games: Any, key: Array) -> tuple:
            boards, illegal = env.observe(games), ~env.legal(games)
            root = mctx.RootFnOutput(embedding=games, **judge(weights, boards))
            found = mctx.gumbel_muzero_policy(weights, key, root, expand, simulations, illegal)
            value = found.search_tree.summary().qvalues[jnp.arange(ABREAST), found.action]
            games, reward, discount = env.step(games, found.action)
            return games, (boards, found.action_weights, (value, reward, discount))

        def look_back(later: Array, ply: tuple) -> tuple:
            value, reward, discount = ply
            target = (1 - TRACE_DECAY) * value + TRACE_DECAY * (reward + discount * later)
            return target, target

        def learn(learner: tuple, key: Array) -> tuple:
            (weights, moments), (rows_key, view_key) = learner, jax.random.split(key)
            at = divmod(jax.random.randint(rows_key, (batch,), 0, PLIES * ABREAST), ABREAST)
            view, seen = jax.random.choice(view_key, views), boards[at]
            seen = seen.reshape(-1, grid.size, 3)[:, view].reshape(seen.shape)
            targets = policies[at][:, view], returns[at]
            error, slope = jax.value_and_grad(loss)(weights, seen, *targets)
            change, moments = adam.update(slope, moments)
            change = jax.tree.map(lambda each: each * (1 - progress), change)  # steps shrink to 0
            return (optax.apply_updates(weights, change), moments), error

        (moments, games), keys = state, jax.random.split(key, PLIES + updates)
        games, (boards, policies, outcomes) = jax.lax.scan(play, games, keys[:PLIES])
        last = judge(weights, env.observe(games))["value"]
        _, returns = jax.lax.scan(look_back, last, outcomes, reverse=True)
        (weights, moments), errors = jax.lax.scan(learn, (weights, moments), keys[PLIES:])
        return weights, (moments, games), {"games": (outcomes[2] == 0).sum(), "loss": errors.mean()}

    return ol.Agent(network, init, step, env, name="alphazero")
