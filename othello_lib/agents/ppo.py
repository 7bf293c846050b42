"""PPO: a move that went better than the critic expected becomes more likely, but not by much."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.dqn import optimiser_step

NUM_ENVS = 32
PLIES = 60  # in a rollout, so that it holds whole games
MINIBATCHES = 4  # in an epoch, of 8 games each


def masked_log_policy(logits: Array, legal: Array) -> Array:
    """The log of each move's probability. An illegal move's is very low, but finite."""
    return jax.nn.log_softmax(jnp.where(legal, logits, -1e9))


def policy_entropy(log_policy: Array) -> Array:
    """How undecided each policy is: 0 if it is sure, and log n for an even choice among n."""
    return -(jnp.exp(log_policy) * log_policy).sum(axis=-1)


def batch_returns(
    values: Array, rewards: Array, discounts: Array, last_values: Array, trace_decay: float
) -> Array:
    """The λ-return of the move at each ply, in each game."""

    def look_back(later: Array, ply: tuple) -> tuple:
        value, reward, discount = ply
        target = reward + discount * later
        return (1 - trace_decay) * value + trace_decay * target, target

    return jax.lax.scan(look_back, last_values, (values, rewards, discounts), reverse=True)[1]


def clipped_loss(log_probs: Array, old_log_probs: Array, advantages: Array, clip: float) -> Array:
    """The actor's loss. Changing a probability by more than the share `clip` gains nothing."""
    ratio = jnp.exp(log_probs - old_log_probs)
    clipped = ratio.clip(1 - clip, 1 + clip)
    return -jnp.mean(jnp.minimum(ratio * advantages, clipped * advantages))


def of_actions(log_policy: Array, actions: Array) -> Array:
    """Each move's entry in its own row."""
    return jnp.take_along_axis(log_policy, actions[..., None], axis=-1)[..., 0]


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

    def evaluate(weights: Any, env_state: Any) -> tuple:
        logits, values = network(weights, env.observe(env_state))
        return masked_log_policy(logits, env.legal(env_state)), values

    def ppo_loss(batch: tuple, weights: Any, columns: Array) -> Array:
        """The actor's and the critic's loss on a minibatch: the games in these columns."""
        minibatch = jax.tree.map(lambda field: field[:, columns], batch)
        env_state, actions, old_log_probs, advantages, returns = minibatch
        log_policy, values = evaluate(weights, env_state)
        actor_loss = clipped_loss(of_actions(log_policy, actions), old_log_probs, advantages, clip)
        bonus = entropy_bonus * policy_entropy(log_policy)
        return actor_loss + jnp.mean((values - returns) ** 2 - bonus)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, adam.init(weights)

    def step(weights: Any, opt_state: Any, key: Array, progress: float) -> tuple:
        def play(env_state: Any, key: Array) -> tuple:
            """One ply of every game, and its row of the rollout."""
            log_policy, values = evaluate(weights, env_state)
            actions = jax.random.categorical(key, log_policy)
            next_env_state, reward, discount = env.step(env_state, actions)
            return next_env_state, (
                env_state,
                actions,
                of_actions(log_policy, actions),
                values,
                reward,
                discount,
            )

        keys = jax.random.split(key, 1 + PLIES)
        last_env_state, rollout = jax.lax.scan(play, env.reset(keys[0], NUM_ENVS), keys[1:])
        env_state, actions, log_probs, values, rewards, discounts = rollout

        _, last_values = evaluate(weights, last_env_state)
        returns = batch_returns(values, rewards, discounts, last_values, trace_decay)
        batch = env_state, actions, log_probs, returns - values, returns

        epoch = jnp.arange(NUM_ENVS).reshape(MINIBATCHES, -1)
        minibatches = jnp.tile(epoch, (epochs, 1))
        learn = partial(optimiser_step, partial(ppo_loss, batch), adam, progress)
        (weights, opt_state), losses = jax.lax.scan(learn, (weights, opt_state), minibatches)
        return weights, opt_state, {"games": (discounts == 0).sum(), "loss": losses.mean()}

    return ol.Agent(network, init, step, env, name="ppo")
