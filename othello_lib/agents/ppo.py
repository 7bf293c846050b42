"""PPO, as lesson 12a builds it: an actor-critic that takes many clipped steps on each rollout."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.actor_critic import (
    collect_rollout,
    discounted_returns,
    flattened,
    masked_log_policy,
    of_actions,
    one_step_returns,
    policy_entropy,
)
from othello_lib.agents.dqn import optimiser_step
from othello_lib.agents.q import TrainState


def gae(
    values: Array, rewards: Array, discounts: Array, last_values: Array, trace_decay: float
) -> Array:
    """The generalised advantage estimate of every move in a rollout."""
    td_errors = one_step_returns(values, rewards, discounts, last_values) - values
    return discounted_returns(td_errors, trace_decay * discounts, jnp.zeros_like(last_values))


def clipped_loss(log_probs: Array, old_log_probs: Array, advantages: Array, clip: float) -> Array:
    """The actor's loss. Changing a probability by more than the share `clip` gains nothing."""
    ratio = jnp.exp(log_probs - old_log_probs)
    clipped = ratio.clip(1 - clip, 1 + clip)
    return -jnp.mean(jnp.minimum(ratio * advantages, clipped * advantages))


def ppo_loss(
    network: Any, clip: float, value_weight: float, entropy_bonus: float, weights: Any, batch: tuple
) -> Array:
    """The clipped loss on normalised advantages, plus the value loss, less the entropy bonus."""
    rollout, advantages, returns = batch
    logits, values = network(weights, rollout.obs)
    log_policy = masked_log_policy(logits, rollout.legal)
    log_probs = of_actions(log_policy, rollout.actions)
    normalised = (advantages - advantages.mean()) / (advantages.std() + 1e-8)
    policy_loss = clipped_loss(log_probs, rollout.log_probs, normalised, clip)
    value_loss = optax.l2_loss(values, returns).mean()
    entropy = policy_entropy(log_policy).mean()
    return policy_loss + value_weight * value_loss - entropy_bonus * entropy


def minibatch_rows(key: Array, size: int, epochs: int, minibatches: int) -> Array:
    """A row of indices for each gradient step. Each epoch shuffles all `size` of them afresh."""
    orders = [jax.random.permutation(each, size) for each in jax.random.split(key, epochs)]
    return jnp.stack(orders).reshape(epochs * minibatches, -1)


def ppo_step(
    play: Callable,
    shuffle: Callable,
    learn: Callable,
    gamma: float,
    trace_decay: float,
    weights: Any,
    state: TrainState,
    key: Array,
    progress: float,
) -> tuple:
    """Play a rollout, and learn from it for some epochs. Returns the weights, state and log."""
    opt_state, env_state = state
    play_key, shuffle_key = jax.random.split(key)
    env_state, rollout, last_values = play(weights, env_state, play_key)
    discounts = gamma * rollout.discounts
    advantages = gae(rollout.values, rollout.rewards, discounts, last_values, trace_decay)
    batch = flattened((rollout, advantages, advantages + rollout.values))

    def learn_from(learner: tuple, rows: Array) -> tuple:
        return learn(progress, learner, jax.tree.map(lambda field: field[rows], batch))

    all_rows = shuffle(shuffle_key, advantages.size)
    (weights, opt_state), losses = jax.lax.scan(learn_from, (weights, opt_state), all_rows)
    log = {"games": (rollout.discounts == 0).sum(), "loss": losses.mean()}
    return weights, TrainState(opt_state, env_state), log


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.003,
    gamma: float = 1.0,
    abreast: int = 64,
    rollout_length: int = 32,
    trace_decay: float = 0.8,  # GAE's λ
    epochs: int = 2,
    minibatches: int = 4,  # in each epoch
    clip: float = 0.2,
    value_weight: float = 1.0,
    entropy_bonus: float = 0.06,
    max_grad_norm: float = 0.5,
) -> ol.Agent:
    """An agent whose `abreast` parallel games go on from one rollout to the next."""
    if min(epochs, minibatches) < 1 or abreast * rollout_length % minibatches:
        raise ol.OthelloError(
            "epochs and minibatches must be at least 1, and minibatches must divide "
            "abreast × rollout_length."
        )
    network = network or ol.MLP(hidden=(128,), outputs="both", env=env)
    opt = optax.chain(optax.clip_by_global_norm(max_grad_norm), optax.adam(learning_rate))
    loss_fn = partial(ppo_loss, network, clip, value_weight, entropy_bonus)
    play = partial(collect_rollout, env, network, rollout_length)
    shuffle = partial(minibatch_rows, epochs=epochs, minibatches=minibatches)
    learn = partial(optimiser_step, loss_fn, opt)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, TrainState(opt.init(weights), env.reset(key, abreast))

    step = partial(ppo_step, play, shuffle, learn, gamma, trace_decay)
    return ol.Agent(network, init, step, env, name="ppo")
