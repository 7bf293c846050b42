"""Minimax LSPI, as lesson 08 builds it: keep samples (s, a, o), and solve for TD's fixed point."""

from collections.abc import Callable, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

import jax
import numpy as np
from jax import Array
from numpy import ndarray

import othello_lib as ol
from othello_lib.agents.td import epsilon_greedy

NETWORK = ol.LinearMinimax()
PLIES = 64  # in a step: about one whole game


def lstdq_matrices(basis: ndarray, next_basis: ndarray, rewards: ndarray, gamma: float) -> tuple:
    """A = Σ x (x − γ x')ᵀ and b = Σ r x. Where A w = b, TD's updates cancel."""
    return basis.T @ (basis - gamma * next_basis), basis.T @ rewards


def minimax_pair(game: Any, weights: ndarray, boards: ndarray) -> tuple:
    """On each board, my best legal move or else a pass, and the worst reply to it."""
    legal = game.legal(boards)
    best = np.where(legal, game.values(weights, boards), -np.inf).argmax(axis=1)
    moves = np.where(legal.any(axis=1), best, game.PASS)
    return moves, game.worst_replies(weights, boards, moves)


def policy_equations(game: Any, weights: ndarray, batches: Sequence, gamma: float) -> tuple:
    """A and b for the minimax policy of these weights, added up over all the samples."""
    a, b = np.zeros((len(weights), len(weights))), np.zeros(len(weights))
    for batch in batches:
        next_boards, rewards, going_on = game.after(*batch)
        next_moves, next_replies = minimax_pair(game, weights, next_boards)
        next_basis = game.basis(next_boards, next_moves, next_replies) * going_on[:, None]
        batch_a, batch_b = lstdq_matrices(game.basis(*batch), next_basis, rewards, gamma)
        a, b = a + batch_a, b + batch_b
    return a, b


def solve_weights(a: ndarray, b: ndarray, ridge: float = 0.001) -> ndarray:
    """The w of A w = b, in double precision.

    If some features are sums of others or always 0, A is singular and many w would do.
    Adding a `ridge` to its diagonal picks one with no weight in those useless directions.
    """
    return np.linalg.solve(a + ridge * np.eye(len(a)), b)


def lspi(
    game: Any,
    weights: ndarray,
    batches: Sequence,
    gamma: float = 1.0,
    ridge: float = 0.001,
    iterations: int = 30,
    tolerance: float = 0.001,
) -> ndarray:
    """The weights after policy iteration on the samples. It stops early once they hardly move."""
    for _ in range(iterations):
        a, b = policy_equations(game, weights, batches, gamma)
        before, weights = weights, solve_weights(a, b, ridge)
        if np.linalg.norm(weights - before) < tolerance:
            break
    return weights


def gather_samples(env: ol.Env, epsilon: float, weights: Any, env_state: Any, key: Array) -> tuple:
    """A batch (boards, moves, replies) from ε-greedy play, the games after it, and how many ended.

    A reply need not be the one that is then played: LSPI learns off-policy.
    """
    plies, finished = [], 0
    for ply_key in jax.random.split(key, PLIES):
        move_key, reply_key = jax.random.split(ply_key)
        boards = env.observe(env_state)
        values = OTHELLO.values(weights, boards)
        moves = epsilon_greedy(move_key, values, env.legal(env_state), epsilon)
        moved, _, discount = env.after(env_state, moves)
        is_worst = jax.nn.one_hot(OTHELLO.worst_replies(weights, boards, moves), 64)
        replies = epsilon_greedy(reply_key, is_worst, env.legal(moved), epsilon)
        plies.append((boards, moves, np.where(discount == -1, replies, OTHELLO.PASS)))
        env_state, _, discount = env.step(env_state, moves)
        finished += np.sum(discount == 0)
    return jax.tree.map(lambda *each: np.concatenate(each), *plies), env_state, finished


def _in_numpy(function: Callable) -> Callable:
    compiled = jax.jit(function)
    return lambda *arguments: jax.tree.map(np.array, compiled(*arguments))


OTHELLO = SimpleNamespace(  # the `game` that the functions here ask for
    legal=lambda boards: boards[..., 2].reshape(-1, 64) > 0,
    values=_in_numpy(NETWORK),
    worst_replies=_in_numpy(NETWORK.worst_replies),
    basis=_in_numpy(NETWORK.basis),
    after=_in_numpy(NETWORK.after),
    gather=gather_samples,
    network=NETWORK,
    PASS=64,
)


def empty_buffer(abreast: int) -> tuple:
    """Boards, moves and replies, which will get a row for each batch from `abreast` games."""
    shape = 0, PLIES * abreast
    moves = np.zeros(shape, np.int32)
    return np.zeros((*shape, 8, 8, 3), np.float32), moves, moves


def lspi_step(
    env: ol.Env,
    game: Any,
    epsilon: float,
    gamma: float,
    ridge: float,
    memory: int,
    weights: ndarray,
    state: tuple,
    key: Array,
    progress: float,
) -> tuple:
    """Gather a batch, and iterate once on the last `memory`. Returns weights, state and a log."""
    env_state, buffer = state
    batch, env_state, finished = game.gather(env, epsilon, weights, env_state, key)
    buffer = jax.tree.map(lambda old, new: np.vstack([old, [new]])[-memory:], buffer, batch)
    batches = list(zip(*buffer, strict=True))
    solved = lspi(game, weights, batches, gamma, ridge, iterations=1).astype(np.float32)
    log = {"games": finished, "change": np.linalg.norm(solved - weights)}
    return solved, (env_state, buffer), log


def make_lspi(
    env: ol.Env,
    epsilon: float = 0.3,
    ridge: float = 1.0,
    memory: int = 10,
    abreast: int = 32,
    gamma: float = 1.0,
    game: Any = None,
) -> ol.Agent:
    """An agent that learns from `abreast` parallel games, by the features of `game`."""
    game = game or OTHELLO

    def init(key: Array) -> tuple:
        return game.network.init(key), (env.reset(key, abreast), empty_buffer(abreast))

    step = partial(lspi_step, env, game, epsilon, gamma, ridge, memory)
    return ol.Agent(game.network, init, step, env, name="lspi", compiled=False)


make_agent = make_lspi  # the wiring is an exercise, and an exercise needs a name of its own
