"""Watkins's Q(λ) on an n-tuple network, as lesson 10 builds it. It is strong within a minute."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

import othello_lib as ol
from othello_lib.agents.td import epsilon_greedy

# The edge, the corner, two diagonals, and the rows and blocks behind the edge.
TUPLES = (
    "b2 a1 b1 c1 d1 e1 f1 g1 h1",
    "a1 b1 c1 a2 b2 c2 a3 b3 c3",
    "a1 b2 c3 d4 e5 f6 g7 h8",
    "b1 c2 d3 e4 f5 g6 h7",
    "a3 b3 c3 d3 e3 f3 g3 h3",
    "a4 b4 c4 d4 e4 f4 g4 h4",
    "b1 c1 d1 e1 b2 c2 d2 e2",
    "b2 c2 d2 e2 b3 c3 d3 e3",
    "c3 d3 e3 f3 c4 d4 e4 f4",
)
OPENING_DISCS = 12  # the opening lasts while the board has fewer than this
FEW_DISCS = 3  # after it, a side with no more than this is in danger of a wipe-out
FORGETTING = 0.98  # the share of the squared errors that is kept from one rollout to the next


class Ply(NamedTuple):
    """One move in each game. In a rollout, every field has a row for each ply."""

    obs: Array
    best_value: Array
    is_greedy: Array  # whether the move that was played had the best value
    reward: Array
    discount: Array


def play_ply(
    env: ol.Env, value_of: Callable, explore: Callable, gamma: float, env_state: Any, key: Array
) -> tuple[Any, Ply]:
    """The games after one move each, and the record of those moves."""
    values = ol.afterstate_values(env, env_state, value_of, gamma)
    actions = explore(key, values, env_state)
    next_env_state, reward, discount = env.step(env_state, actions)
    best_value = values.max(axis=1)
    is_greedy = values[jnp.arange(len(actions)), actions] == best_value
    return next_env_state, Ply(env.observe(env_state), best_value, is_greedy, reward, discount)


def watkins_returns(rollout: Ply, gamma: float, trace_decay: float) -> Array:
    """The λ-return of every position. It stops at a move that was not greedy, and at the last."""

    def earlier(next_return: Array, ply: Ply) -> tuple[Array, Array]:
        share = trace_decay * ply.is_greedy
        played = ply.reward + gamma * ply.discount * next_return
        this_return = (1 - share) * ply.best_value + share * played
        return this_return, this_return

    rollout = rollout._replace(is_greedy=rollout.is_greedy.at[-1].set(False))
    _, returns = jax.lax.scan(earlier, rollout.best_value[-1], rollout, reverse=True)
    return returns


def sparse_update(
    weights: Array, squared_errors: Array, active: Array, errors: Array, learning_rate: float
) -> tuple[Array, Array]:
    """The weights and their sums of squared errors, after one step of AdaGrad on a batch."""
    errors = errors[:, None]  # the same for all of a position's active weights
    squared_errors = squared_errors.at[active].add(errors**2)
    updates = learning_rate * errors / jnp.sqrt(1 + squared_errors[active])
    return weights.at[active, 0].add(updates), squared_errors


class NTupleState(NamedTuple):
    squared_errors: Array  # a fading sum for each weight
    env_state: Any


def ntuple_step(
    network: Any,
    play: Callable,
    targets_of: Callable,
    learning_rate: float,
    rollout_length: int,
    weights: Array,
    state: NTupleState,
    key: Array,
    progress: float,
) -> tuple:
    """Play a rollout, and learn from it a ply at a time. Returns the weights, state and log."""
    squared_errors, env_state = state
    keys = jax.random.split(key, rollout_length)
    env_state, rollout = jax.lax.scan(partial(play, weights), env_state, keys)
    rate = learning_rate * (1 - progress)

    def learn(learner: tuple, batch: tuple) -> tuple:
        weights, squared_errors = learner
        obs, targets = batch
        errors = targets - network(weights, obs)
        return sparse_update(weights, squared_errors, network.active(obs), errors, rate), errors

    learner = weights, FORGETTING * squared_errors
    batches = rollout.obs, targets_of(rollout)
    (weights, squared_errors), errors = jax.lax.scan(learn, learner, batches)
    log = {"games": (rollout.discount == 0).sum(), "loss": jnp.mean(errors**2) / 2}
    return weights, NTupleState(squared_errors, env_state), log


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.025,
    trace_decay: float = 0.8,
    epsilon: float = 0.03,
    opening_epsilon: float = 0.7,
    penalty: float = 0.2,  # for each turn with few discs
    gamma: float = 1.0,
    abreast: int = 256,
    rollout_length: int = 30,
) -> ol.Agent:
    """An agent for Othello. Its network must be an `ol.NTuples` that values boards."""
    tuples = TUPLES if env.num_actions == 64 else ()
    network = network or ol.NTuples(tuples, stages=3, counts=True, env=env)
    if not isinstance(network, ol.NTuples) or network.outputs != "board":
        raise ol.OthelloError("The network must be an ol.NTuples with outputs='board'.")

    def explore(key: Array, values: Array, env_state: Any) -> Array:
        is_opening = env.discs(env_state).sum(axis=1, keepdims=True) < OPENING_DISCS
        epsilons: Any = jnp.where(is_opening, opening_epsilon, epsilon)
        return epsilon_greedy(key, values, env.legal(env_state), epsilons)

    def play(weights: Array, env_state: Any, key: Array) -> tuple[Any, Ply]:
        mine, theirs = env.discs(env_state).T
        cost = penalty * (mine <= FEW_DISCS) * (mine + theirs >= OPENING_DISCS)
        env_state, ply = play_ply(env, partial(network, weights), explore, gamma, env_state, key)
        return env_state, ply._replace(best_value=ply.best_value - cost, reward=ply.reward - cost)

    def targets_of(rollout: Ply) -> Array:
        return watkins_returns(rollout, gamma, trace_decay).clip(*network.value_range)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, NTupleState(jnp.zeros(len(weights)), env.reset(key, abreast))

    step = partial(ntuple_step, network, play, targets_of, learning_rate, rollout_length)
    return ol.Agent(network, init, step, env, name="ntuple")
