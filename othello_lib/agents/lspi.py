"""Minimax LSPI: keep the samples (s, a, o), and solve for the weights at which TD would rest."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

import othello_lib as ol

NETWORK = ol.LinearMinimax()
PASS = 64
PLIES_A_STEP = 64


def epsilon_greedy(key: Array, values: Array, legal: Array, epsilon: float) -> Array:
    """In each game, with chance ε any legal move, and otherwise the legal move of highest value."""
    dice = jax.random.uniform(key, (len(values), 1 + values.shape[1]))
    coins, noise = dice[:, :1], dice[:, 1:]  # one for each game, and one for each of its squares
    scores = jnp.where(coins < epsilon, noise, values)
    return jnp.where(legal, scores, -jnp.inf).argmax(axis=1)


@jax.jit
def equations(weights: Array, boards: Array, moves: Array, replies: Array) -> tuple:
    """A = Σ φ (φ − φ')ᵀ and b = Σ φ r, where φ' is for the minimax move and reply in s'."""
    next_boards, reward, discount = NETWORK.after(boards, moves, replies)
    legal = next_boards[..., 2].reshape(-1, 64) > 0
    best = jnp.where(legal, NETWORK(weights, next_boards), -jnp.inf).argmax(axis=1)
    best = jnp.where(legal.any(axis=1), best, PASS)
    worst = NETWORK.worst_replies(weights, next_boards, best)
    basis, ahead = (
        NETWORK.basis(boards, moves, replies),
        NETWORK.basis(next_boards, best, worst),
    )
    return basis.T @ (basis - discount[:, None] * ahead), basis.T @ reward


def improved(weights: Array, samples: tuple, ridge: float) -> Array:
    """Some basis functions are sums of others. The ridge picks one of the many solutions."""
    parts = [equations(weights, *row) for row in zip(*samples, strict=True)]
    a, b = jax.tree.map(lambda *each: np.sum(each, axis=0, dtype=np.float64), *parts)
    return jnp.asarray(np.linalg.solve(a + ridge * np.eye(len(a)), b), jnp.float32)


def make_agent(
    env: ol.Env, epsilon: float = 0.3, ridge: float = 1.0, memory: int = 10, abreast: int = 32
) -> ol.Agent:
    """A step plays a while, and improves the policy once on the last `memory` steps' samples."""

    @jax.jit
    def act(weights: Array, games: Any, key: Array) -> tuple:
        """A move, and a reply to it. Any reply will do, because LSPI learns off-policy."""
        boards, (move_key, reply_key) = env.observe(games), jax.random.split(key)
        moves = epsilon_greedy(move_key, NETWORK(weights, boards), env.legal(games), epsilon)
        moved, _, discount = env.after(games, moves)
        is_worst = jax.nn.one_hot(NETWORK.worst_replies(weights, boards, moves), 64)
        replies = epsilon_greedy(reply_key, is_worst, env.legal(moved), epsilon)
        return boards, moves, jnp.where(discount == -1, replies, PASS)

    def init(key: Array) -> tuple:
        shape = 0, PLIES_A_STEP * abreast  # no samples yet, in a row for each step
        samples = np.zeros((*shape, 8, 8, 3), np.float32), *np.zeros((2, *shape), np.int32)
        return NETWORK.init(key), (env.reset(key, abreast), samples)

    def step(weights: Array, state: tuple, key: Array, progress: float) -> tuple:
        (games, samples), new, finished = state, [], 0
        for ply_key in jax.random.split(key, PLIES_A_STEP):
            new.append(act(weights, games, ply_key))
            games, _, discount = env.step(games, new[-1][1])
            finished += np.sum(np.asarray(discount) == 0)
        row = jax.tree.map(lambda *plies: np.concatenate(plies)[None], *new)
        samples = jax.tree.map(lambda old, row: np.vstack([old, row])[-memory:], samples, row)
        solved = improved(weights, samples, ridge)
        log = {"games": finished, "change": jnp.linalg.norm(solved - weights)}
        return solved, (games, samples), log

    return ol.Agent(NETWORK, init, step, env, name="lspi", compiled=False)
