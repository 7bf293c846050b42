"""REINFORCE, a baseline and an actor-critic, as lesson 12 builds them. They learn a policy."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.dqn import optimiser_step


def masked_log_policy(logits: Array, legal: Array) -> Array:
    """The log of each action's probability. An illegal action's is very low, but finite."""
    return jax.nn.log_softmax(jnp.where(legal, logits, -1e9))


def reinforce_loss(log_probs: Array, scores: Array) -> Array:
    """A loss whose gradient makes each action more likely, in proportion to its score."""
    return -jnp.mean(log_probs * scores)


def policy_entropy(log_policy: Array) -> Array:
    """How undecided each policy is: 0 if it is sure, and log n for an even choice among n."""
    return -(jnp.exp(log_policy) * log_policy).sum(axis=-1)


def of_actions(log_policy: Array, actions: Array) -> Array:
    """Each action's entry in its own row."""
    return log_policy[jnp.arange(len(actions)), actions]


class Rollout(NamedTuple):
    """Each field has a row for each time step, and a column for each game."""

    obs: Array
    legal: Array
    actions: Array
    log_probs: Array
    values: Array
    rewards: Array
    discounts: Array


def collect_rollout(
    env: ol.Env, network: Any, length: int, weights: Any, env_state: Any, key: Array
) -> tuple:
    """Follow the policy. Returns the games, the rollout, and the values of where it ended."""

    def act(env_state: Any, key: Array) -> tuple:
        obs, legal = env.observe(env_state), env.legal(env_state)
        logits, values = network(weights, obs)
        log_policy = masked_log_policy(logits, legal)
        actions = jax.random.categorical(key, log_policy)
        log_probs = of_actions(log_policy, actions)
        env_state, reward, discount = env.step(env_state, actions)
        return env_state, Rollout(obs, legal, actions, log_probs, values, reward, discount)

    env_state, rollout = jax.lax.scan(act, env_state, jax.random.split(key, length))
    _, last_values = network(weights, env.observe(env_state))
    return env_state, rollout, last_values


def discounted_returns(rewards: Array, discounts: Array, last_values: Array) -> Array:
    """The return of every move in a rollout. `last_values` stands for all that comes after it."""

    def look_back(later: Array, row: tuple) -> tuple:
        reward, discount = row
        returns = reward + discount * later
        return returns, returns

    return jax.lax.scan(look_back, last_values, (rewards, discounts), reverse=True)[1]


def one_step_returns(values: Array, rewards: Array, discounts: Array, last_values: Array) -> Array:
    """Each move's reward, plus the discounted value of the position that followed."""
    return rewards + discounts * jnp.vstack([values[1:], last_values])


def flattened(fields: Any) -> Any:
    """The same pytree with one row for each move, where it had one for each time step."""
    return jax.tree.map(lambda field: field.reshape(-1, *field.shape[2:]), fields)


def actor_critic_loss(network: Any, entropy_bonus: float, weights: Any, batch: tuple) -> Array:
    """The actor's loss, plus half the critic's squared error, less the entropy bonus."""
    rollout, scores, returns = batch
    logits, values = network(weights, rollout.obs)
    log_policy = masked_log_policy(logits, rollout.legal)
    policy_loss = reinforce_loss(of_actions(log_policy, rollout.actions), scores)
    value_loss = optax.l2_loss(values, returns).mean()
    return policy_loss + value_loss - entropy_bonus * policy_entropy(log_policy).mean()


def actor_critic_step(
    play: Callable,
    learn: Callable,
    gamma: float,
    baseline: bool,
    bootstrap: bool,
    weights: Any,
    opt_state: Any,
    key: Array,
    progress: float,
) -> tuple:
    """Play new games, and take one gradient step. Returns the weights, `opt_state` and a log."""
    _, rollout, last_values = play(weights, key)
    discounts = gamma * rollout.discounts
    if bootstrap:
        returns = one_step_returns(rollout.values, rollout.rewards, discounts, last_values)
    else:
        returns = discounted_returns(rollout.rewards, discounts, last_values)
    scores = returns - rollout.values if baseline else returns
    batch = flattened((rollout, scores, returns))
    (weights, opt_state), loss = learn(progress, (weights, opt_state), batch)
    return weights, opt_state, {"games": (rollout.discounts == 0).sum(), "loss": loss}


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.003,
    gamma: float = 1.0,
    abreast: int = 8,
    rollout_length: int = 60,  # enough for a whole game, since each step starts new ones
    baseline: bool = True,
    bootstrap: bool = True,
    entropy_bonus: float = 0.04,
) -> ol.Agent:
    """An actor-critic. Without `bootstrap` it is REINFORCE, with or without a `baseline`."""
    network = network or ol.MLP(hidden=(128,), outputs="both", env=env)
    opt = optax.adam(learning_rate)
    learn = partial(optimiser_step, partial(actor_critic_loss, network, entropy_bonus), opt)

    def play(weights: Any, key: Array) -> tuple:
        reset_key, play_key = jax.random.split(key)
        env_state = env.reset(reset_key, abreast)
        return collect_rollout(env, network, rollout_length, weights, env_state, play_key)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, opt.init(weights)

    step = partial(actor_critic_step, play, learn, gamma, baseline, bootstrap)
    return ol.Agent(network, init, step, env, name="actor-critic")
