"""Watkins's Q(λ) on an n-tuple network, as lesson 10 builds it. It is strong within a minute."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

import othello_lib as ol
from othello_lib.agents.q import TrainState
from othello_lib.agents.td import epsilon_greedy

# Mostly the patterns of Michael Buro's Logistello: edges, corners, rows and diagonals.
TUPLES = (
    "b2 a1 b1 c1 d1 e1 f1 g1 h1 g2",
    "a1 b1 c1 d1 e1 a2 b2 c2 d2 e2",
    "a1 b1 c1 a2 b2 c2 a3 b3 c3",
    "a2 b2 c2 d2 e2 f2 g2 h2",
    "a3 b3 c3 d3 e3 f3 g3 h3",
    "a4 b4 c4 d4 e4 f4 g4 h4",
    "a1 b2 c3 d4 e5 f6 g7 h8",
    "b1 c2 d3 e4 f5 g6 h7",
    "c1 d2 e3 f4 g5 h6",
    "c1 d1 e1 f1 c2 d2 e2 f2",
    "b2 c2 d2 e2 b3 c3 d3 e3",
    "c3 d3 e3 f3 c4 d4 e4 f4",
)
OPENING_DISCS = 14  # the opening lasts while the board has fewer than this
FEW_DISCS = 2  # after it, a side with no more than this is in danger of a wipe-out
FADING = 0.98  # the share of the squared errors that is kept from one rollout to the next


class Ply(NamedTuple):
    """One move in each game. In a rollout, every field has a row for each ply."""

    obs: Array
    best_value: Array
    is_greedy: Array  # whether the move that was played had the best value
    reward: Array
    discount: Array


def play_ply(
    env: ol.Env, network: Any, weights: Array, env_state: Any, key: Array, epsilon: Any
) -> tuple:
    """The games after one move each, and the Ply that records those moves."""
    values = ol.afterstate_values(env, env_state, partial(network, weights))
    actions = epsilon_greedy(key, values, env.legal(env_state), epsilon)
    next_env_state, reward, discount = env.step(env_state, actions)
    best_value = values.max(axis=1)
    is_greedy = values[jnp.arange(len(actions)), actions] == best_value
    return next_env_state, Ply(env.observe(env_state), best_value, is_greedy, reward, discount)


def watkins_returns(rollout: Ply, trace_decay: float) -> Array:
    """The λ-return of every position. It stops at a move that was not greedy, and at the last."""

    def earlier(next_return: Array, ply: Ply) -> tuple:
        share = trace_decay * ply.is_greedy
        played = ply.reward + ply.discount * next_return
        this_return = (1 - share) * ply.best_value + share * played
        return this_return, this_return

    rollout = rollout._replace(is_greedy=rollout.is_greedy.at[-1].set(False))
    return jax.lax.scan(earlier, rollout.best_value[-1], rollout, reverse=True)[1]


def sparse_update(
    weights: Array, squared_errors: Array, active: Array, errors: Array, learning_rate: float
) -> tuple:
    """The weights and their sums of squared errors, after one step of AdaGrad on a batch."""
    errors = errors[:, None]  # the same for all of a position's active weights
    squared_errors = squared_errors.at[active].add(errors**2)
    updates = learning_rate * errors / jnp.sqrt(1 + squared_errors[active])
    return weights.at[active, 0].add(updates), squared_errors


def ntuple_step(
    network: Any,
    play: Callable,
    learning_rate: float,
    trace_decay: float,
    plies: int,
    weights: Array,
    state: TrainState,
    key: Array,
    progress: float,
) -> tuple:
    """Play a rollout, and learn from it a ply at a time. Returns the weights, state and log."""
    squared_errors, env_state = state
    keys = jax.random.split(key, plies)
    env_state, rollout = jax.lax.scan(partial(play, weights), env_state, keys)
    targets = watkins_returns(rollout, trace_decay).clip(*network.value_range)
    rate = learning_rate * (1 - progress)

    def learn(learner: tuple, batch: tuple) -> tuple:
        weights, squared_errors = learner
        obs, targets = batch
        errors = targets - network(weights, obs)
        return sparse_update(weights, squared_errors, network.active(obs), errors, rate), errors

    learner = weights, FADING * squared_errors
    (weights, squared_errors), errors = jax.lax.scan(learn, learner, (rollout.obs, targets))
    log = {"games": (rollout.discount == 0).sum(), "loss": jnp.mean(errors**2) / 2}
    return weights, TrainState(squared_errors, env_state), log


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.025,
    trace_decay: float = 0.8,
    epsilon: float = 0.03,
    opening_epsilon: float = 0.5,
    penalty: float = 0.7,  # for each turn with few discs
    abreast: int = 256,
    rollout_length: int = 30,
) -> ol.Agent:
    """An agent for Othello, which plays `abreast` parallel games."""
    tuples = TUPLES if env.num_actions == 64 else ()
    network = network or ol.NTuples(tuples, stages=2, count_discs=True, env=env)
    if not isinstance(network, ol.NTuples):
        raise ol.OthelloError("The network must be an ol.NTuples.")

    def play(weights: Array, env_state: Any, key: Array) -> tuple:
        mine, theirs = env.discs(env_state).T
        is_opening = mine + theirs < OPENING_DISCS
        epsilons = jnp.where(is_opening, opening_epsilon, epsilon)
        env_state, ply = play_ply(env, network, weights, env_state, key, epsilons[:, None])
        cost = penalty * (~is_opening & (mine <= FEW_DISCS))
        return env_state, ply._replace(best_value=ply.best_value - cost, reward=ply.reward - cost)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, TrainState(jnp.zeros(len(weights)), env.reset(key, abreast))

    step = partial(ntuple_step, network, play, learning_rate, trace_decay, rollout_length)
    return ol.Agent(network, init, step, env, name="ntuple")
