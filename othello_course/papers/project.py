"""Lesson 16's study: does a reward by discs, or a pool of past selves, make a better player?

Each condition changes one thing in the control, and all play the same number of games with one
update for each move. Each has its own best learning rate, since a reward by discs is smaller.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

import othello_lib as ol
from othello_course.papers import Measure, Study, Tuning, beats, claims
from othello_lib.agents import td
from othello_lib.learn.agent import network_player

TESTERS = ("heur", "bench")


def disc_reward(mine: int, theirs: int) -> float:
    """The lead in discs at the end of a game, as a share of the 64 squares."""
    return (mine - theirs) / 64


def store_and_draw(key: Array, pool: Any, weights: Any, slot: Any) -> tuple:
    """The pool with the weights in this slot, and the weights of a random slot up to that one."""
    pool = jax.tree.map(lambda saved, new: saved.at[slot].set(new), pool, weights)
    drawn = jax.random.randint(key, (), 0, slot + 1)
    return pool, jax.tree.map(lambda saved: saved[drawn], pool)


def pool_step(
    against: Any, pool_size: int, weights: Any, state: Any, key: Array, progress: Any
) -> tuple:
    """Draw an opponent, and learn from 30 moves against it in each game."""
    td_state, pool = state
    keys = jax.random.split(key, 31)
    pool, past_self = store_and_draw(keys[0], pool, weights, jnp.int32(progress * pool_size))
    td_step = against(past_self).step

    def move(learner: tuple, key: Array) -> tuple[tuple, Array]:
        weights, td_state, log = td_step(*learner, key, progress)
        return (weights, td_state), log["games"]

    (weights, td_state), games = jax.lax.scan(move, (weights, td_state), keys[1:])
    return weights, (td_state, pool), {"games": games.sum()}


def make_agent(
    env: ol.Env, by_discs: bool = False, pool_size: int = 1, learning_rate: float = 0.001
) -> ol.Agent:
    """Lesson 03's agent, learning against frozen copies of itself."""
    final_reward = disc_reward if by_discs else None
    env = ol.Env(final_reward=final_reward)
    agent = td.make_agent(env)

    def against(weights: Any) -> ol.Agent:
        opponent = network_player(agent.network, 8, weights, env.reward_table)
        its_env = ol.Env(opponent=opponent, final_reward=final_reward)
        return td.make_agent(its_env, learning_rate=learning_rate)

    def init(key: Array) -> tuple:
        weights, td_state = against(agent.init(key)[0]).init(key)
        pool = jax.tree.map(lambda each: jnp.stack([each] * pool_size), weights)
        return weights, (td_state, pool)

    return replace(agent, init=init, step=partial(pool_step, against, pool_size))


def exploiter_score(run: ol.Run) -> float:
    """The score against the run's agent of a new one that trained against it, a fifth as long."""
    both: dict = {"openings": "standard", "seed": run.settings.seed, "progress": False}
    games = -(-run.settings.length // 5)
    exploiter = ol.train(td.make_agent, opponent=run, games=games, test_against=(), **both)
    return ol.match(exploiter, run, **both).score


_RUN = dict(
    method=make_agent, learning_rate=0.001, games=100_000, test_every=10_000, test_against=TESTERS
)
_STRONGER = {
    f"{change} makes a better player": beats(name, "control", TESTERS, f"{name} − control")
    for name, change in [("discs", "A reward by discs"), ("pool", "A pool of past selves")]
}
_SAFER = beats("control", "pool", "exploiter", "exploiter: control − pool")

STUDY = Study(
    "project",
    {"control": _RUN, "discs": _RUN | {"by_discs": True}, "pool": _RUN | {"pool_size": 10}},
    claims=claims("unseen", _STRONGER) + claims("paper", {"A pool is harder to exploit": _SAFER}),
    title="Ours: a reward by discs, or a pool of past selves?",
    measures={"exploiter": Measure("The score of a best response to the agent", exploiter_score)},
    keep_agents=True,
)
TUNING = Tuning(
    "project", "project-rates", STUDY, dict.fromkeys(STUDY.conditions, (-2, -1, 0, 1)), brief=False
)
