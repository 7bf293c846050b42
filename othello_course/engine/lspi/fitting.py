"""Minimax LSPI on many Othello samples (Algorithm 2 of the paper).

It solves the equations of `agents/lspi.py`, but sooner. Each iteration must find the minimax move
and reply in every sample's next state. The states never change, only the weights do. So all the
moves and replies are listed once, with what each changes in the features, and an iteration is then
two sparse matrix products.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from jax import Array
from numpy import ndarray
from scipy import sparse

from othello_course.engine.lspi.samples import Samples, join
from othello_lib.agents.lspi import solve_weights
from othello_lib.game.batches import blocks, children, in_blocks, select
from othello_lib.game.rules import State, is_over, swap_sides
from othello_lib.learn.features import action_basis, after_reply, features, has_parity
from othello_lib.learn.linear import reward

STATES_A_TREE = 1000
EXACT_ROWS = 2048  # 2048 × 64 × 128 is 2²⁴, up to which single precision holds whole numbers
BLOCKS = slice(211), slice(211, None)  # of the basis, one for each parity


class Ply(NamedTuple):
    """All the moves from some states, in the order of those states."""

    bounds: ndarray  # state n has the moves from bounds[n] up to bounds[n + 1]
    moves: ndarray
    changes: sparse.csc_array  # what each move adds to the features, in its parity's block


class SampleSet:
    """Samples, and all about them that does not depend on the weights. More can be added."""

    def __init__(self) -> None:
        self.basis = np.zeros((0, 422), np.int8)
        self.a, self.b = np.zeros((422, 422)), np.zeros(422)  # as they are while every φ' is 0
        self.outcomes: list[tuple[State, ndarray]] = []  # s', and whether the game goes on
        self.trees: list[tuple[Ply, Ply]] = []  # the moves and replies in s'

    def add(self, samples: Samples) -> None:
        next_states, going_on, rewards = in_blocks(_outcomes, *samples)
        basis = np.ascontiguousarray(in_blocks(_basis, *samples).T)  # it is read a row at a time
        self.basis = np.concatenate([self.basis, basis])
        self.a += _exact_product(basis, basis)
        self.b += rewards[~going_on] @ basis[~going_on]
        self.outcomes.append((next_states, going_on))
        self.trees += map(_tree, blocks(next_states, STATES_A_TREE))


def fit(
    samples: SampleSet, weights: ndarray, iterations: int = 30, tolerance: float = 1e-4
) -> ndarray:
    """LSPI's 422 weights, starting from the policy of `weights`."""
    next_states, going_on = join(samples.outcomes)
    a, next_basis = samples.a.copy(), np.zeros_like(samples.basis)
    policy = np.full((2, len(going_on)), -1)
    weights = weights.ravel()
    for _ in range(iterations):
        old_policy, policy = policy, np.hstack([_minimax(*tree, weights) for tree in samples.trees])
        # A needs correcting only for the samples whose next move or reply is new.
        changed = going_on & (policy != old_policy).any(axis=0)
        new = in_blocks(_basis, select(next_states, changed), *policy[:, changed]).T
        a += _exact_product(samples.basis[changed], next_basis[changed] - new)
        next_basis[changed] = new
        before, weights = weights, solve_weights(a, samples.b)
        if np.linalg.norm(weights - before) < tolerance:
            break
    return weights


def _exact_product(left: ndarray, right: ndarray) -> ndarray:
    """`left.T @ right`, without rounding and without the work on blocks of zeros."""
    total = np.zeros((422, 422))
    for rows, columns in product(BLOCKS, repeat=2):
        used = np.flatnonzero(left[:, rows].any(axis=1) & right[:, columns].any(axis=1))
        for some in np.array_split(used, 1 + len(used) // EXACT_ROWS):
            total[rows, columns] += np.float32(left[some, rows]).T @ right[some, columns]
    return total


def _tree(states: State) -> tuple[Ply, Ply]:
    """Every move in the states, and every reply to those."""
    roots, moves, moved = children(states)
    parents, replies, replied = children(moved)
    first, second, third = (in_blocks(_features, x) for x in (states, swap_sides(moved), replied))
    parity = in_blocks(has_parity, states)[roots]
    return (
        _ply(roots, moves, second - first.take(roots, axis=1), parity),
        _ply(parents, replies, third - second.take(parents, axis=1), parity[parents]),
    )


def _ply(parents: ndarray, moves: ndarray, changes: ndarray, parity: ndarray) -> Ply:
    by_parity = np.concatenate([changes * ~parity, changes * parity])
    # SciPy would take several times as long to find the entries that are not 0.
    entries = np.flatnonzero(by_parity != 0).astype(np.int32)
    starts = np.searchsorted(entries, np.arange(len(by_parity) + 1) * len(moves)).astype(np.int32)
    matrix = sparse.csc_array(
        (by_parity.ravel()[entries], entries % len(moves), starts), shape=by_parity.T.shape
    )
    bounds = np.append(0, np.bincount(parents).cumsum())
    return Ply(bounds, moves.astype(np.int8), matrix)


def _minimax(mine: Ply, theirs: Ply, weights: ndarray) -> ndarray:
    """The best move and its worst reply in each of a tree's states, of shape (2, states)."""
    _, of_move, of_reply = np.hsplit(weights.reshape(2, -1)[:, :-1].astype(np.float32), 3)
    reply_values = theirs.changes @ of_reply.ravel()
    worst = np.minimum.reduceat(reply_values, theirs.bounds[:-1])
    move = _argmax(mine.changes @ of_move.ravel() + worst, mine.bounds[:-1], mine.bounds[1:])
    reply = _argmax(-reply_values, theirs.bounds[move], theirs.bounds[move + 1])
    return np.array([mine.moves[move], theirs.moves[reply]], np.int32)


def _argmax(values: ndarray, starts: ndarray, ends: ndarray) -> ndarray:
    """For each start and end, where the first of the highest values between them is."""
    places = starts[:, None] + np.arange((ends - starts).max())
    return starts + values[np.minimum(places, ends[:, None] - 1)].argmax(axis=1)


def _outcomes(*sample: Any) -> tuple:
    after = after_reply(*sample)
    return after, ~is_over(after), reward(after)


def _basis(*sample: Any) -> Array:
    return action_basis(*sample).astype(np.int8)


def _features(states: State) -> Array:
    return features(states).astype(np.int8)
