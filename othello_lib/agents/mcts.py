"""Monte Carlo tree search by UCB, with a value learned by TD in the place of rollouts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import mctx
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.td import gradient_step

NUM_ENVS = 64
EPSILON = 0.1


def ucb_scores(means: Array, visits: Array, exploration: float) -> Array:
    """Each move's mean, and a bonus for being little tried. One never tried scores infinity."""
    bonus = exploration * jnp.sqrt(jnp.log(visits.sum()) / visits)
    return jnp.where(visits == 0, jnp.inf, means + bonus)


def expand(
    env: ol.Env, evaluate: Callable, weights: Any, key: Array, actions: Array, env_state: Any
) -> tuple:
    """The nodes that these moves lead to, for mctx. `evaluate` gives their priors and values."""
    env_state, reward, discount = env.after(env_state, actions)
    outputs = evaluate(weights, env.observe(env_state))
    return mctx.RecurrentFnOutput(reward=reward, discount=discount, **outputs), env_state


def make_agent(
    env: ol.Env, learning_rate: float = 0.003, simulations: int = 64, exploration: float = 0.1
) -> ol.Agent:
    value = ol.MLP(hidden=(64,), outputs="board", size=env.size)
    adam = optax.adam(learning_rate)

    def evaluate(weights: Any, obs: Array) -> dict:
        """The boards' values, and prior logits that only mark the legal moves, with 0."""
        legal = obs[..., 2].reshape(len(obs), -1)
        return {"prior_logits": jnp.log(legal), "value": value(weights, obs)}

    def select(key: Array, tree: Any, node: Array, depth: Any = 0) -> Array:
        scores = ucb_scores(tree.qvalues(node), tree.children_visits[node], exploration)
        return jnp.where(tree.children_prior_logits[node] == 0, scores, -jnp.inf).argmax()

    def search_one(weights: Any, board: Array) -> Array:
        """The mean value of the move that was visited most, and -1 for the others."""
        obs = board[None]
        root = mctx.RootFnOutput(embedding=env.games(obs), **evaluate(weights, obs))
        found = mctx.search(
            weights,
            jax.random.key(0),
            root=root,
            recurrent_fn=partial(expand, env, evaluate),
            root_action_selection_fn=select,
            interior_action_selection_fn=select,
            num_simulations=simulations,
        ).summary()
        return jnp.where(found.visit_counts == found.visit_counts.max(), found.qvalues, -1)[0]

    def search(weights: Any, obs: Array) -> Array:
        # On a CPU, mctx is fastest on small batches.
        return jax.lax.map(partial(search_one, weights), obs, batch_size=8)

    def init(key: Array) -> tuple:
        weights = value.init(key)
        return weights, (adam.init(weights), env.reset(key, NUM_ENVS))

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        """Move each board's value towards that of its best move. No search has a part in this."""
        opt_state, env_state = state
        actions, obs, reward, discount = env.afterstates(env_state)
        values = reward + discount * value(weights, obs)

        def value_of(weights: Any) -> Array:
            return value(weights, env.observe(env_state))

        targets = values.max(axis=1)
        weights, opt_state, loss = gradient_step(
            value_of, adam, weights, opt_state, targets, 1 - progress
        )

        # Play ε-greedily. A place counts along a game's row of legal moves.
        coins, uniforms = jax.random.uniform(key, (2, NUM_ENVS))
        random_places = (uniforms * env.legal(env_state).sum(axis=1)).astype(int)
        places = jnp.where(coins < EPSILON, random_places, values.argmax(axis=1))
        env_state, _, discount = env.step(env_state, actions[jnp.arange(NUM_ENVS), places])
        return weights, (opt_state, env_state), {"games": (discount == 0).sum(), "loss": loss}

    return ol.Agent(search if simulations else value, init, step, env, name="mcts")
