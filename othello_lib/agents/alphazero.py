"""AlphaZero, with Gumbel search: the network guides a search, and learns what the search found."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import mctx
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.dqn import all_views, optimiser_step
from othello_lib.agents.mcts import expand
from othello_lib.agents.ppo import batch_returns

NUM_ENVS = 32
PLIES = 64  # of self-play, in each step
TRACE_DECAY = 0.7


def alphazero_loss(logits: Array, values: Array, policies: Array, returns: Array) -> Array:
    """The mean of the policy's cross-entropy plus the value's squared error."""
    cross_entropy = -(policies * jax.nn.log_softmax(logits)).sum(axis=1)
    return jnp.mean(cross_entropy + (values - returns) ** 2)


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.003,
    simulations: int = 8,
    updates: int = 32,  # gradient steps on each rollout
    batch: int = 256,
) -> ol.Agent:
    network = network or ol.MLP(hidden=(128,), outputs="both", size=env.size)
    adam = optax.adam(learning_rate)
    views = all_views(env.size)

    def evaluate(weights: Any, obs: Array) -> dict:
        logits, value = network(weights, obs)
        legal = obs[..., 2].reshape(logits.shape)
        return {"prior_logits": jnp.where(legal, logits, -1e9), "value": value}

    def play(weights: Any, env_state: Any, key: Array) -> tuple:
        """One ply of every game, chosen by a search, and its row of the rollout."""
        obs = env.observe(env_state)
        root = mctx.RootFnOutput(embedding=env_state, **evaluate(weights, obs))
        found = mctx.gumbel_muzero_policy(
            weights, key, root, partial(expand, env, evaluate), simulations, ~env.legal(env_state)
        )
        values = found.search_tree.summary().qvalues[jnp.arange(NUM_ENVS), found.action]
        env_state, reward, discount = env.step(env_state, found.action)
        return env_state, (obs, found.action_weights, values, reward, discount)

    def sample(key: Array, obs: Array, policies: Array, targets: Array) -> tuple:
        """A batch drawn uniformly from the rollout, and turned to a random view."""
        rows_key, view_key = jax.random.split(key)
        rows = jax.random.randint(rows_key, (batch,), 0, PLIES * NUM_ENVS)
        at = divmod(rows, NUM_ENVS)  # a ply and a game
        view = jax.random.choice(view_key, views)
        by_square = obs[at].reshape(batch, -1, 3)
        turned = by_square[:, view].reshape(batch, *obs.shape[2:])
        return turned, policies[at][:, view], targets[at]

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, (adam.init(weights), env.reset(key, NUM_ENVS))

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        opt_state, env_state = state
        keys = jax.random.split(key, PLIES + updates)
        env_state, rollout = jax.lax.scan(partial(play, weights), env_state, keys[:PLIES])
        obs, policies, values, rewards, discounts = rollout

        # A board's target mixes the search's value with what really came of the move.
        _, last_values = network(weights, env.observe(env_state))
        returns = batch_returns(values, rewards, discounts, last_values, TRACE_DECAY)
        targets = (1 - TRACE_DECAY) * values + TRACE_DECAY * returns

        def loss_fn(weights: Any, key: Array) -> Array:
            batch_obs, batch_policies, batch_targets = sample(key, obs, policies, targets)
            logits, batch_values = evaluate(weights, batch_obs).values()
            return alphazero_loss(logits, batch_values, batch_policies, batch_targets)

        learn = partial(optimiser_step, loss_fn, adam, progress)
        (weights, opt_state), losses = jax.lax.scan(learn, (weights, opt_state), keys[PLIES:])
        log = {"games": (discounts == 0).sum(), "loss": losses.mean()}
        return weights, (opt_state, env_state), log

    return ol.Agent(network, init, step, env, name="alphazero")
