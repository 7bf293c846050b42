"""Minimax LSPI on Othello samples (Algorithm 2 of the paper).

Each iteration must find the minimax move and reply in every sample's next state. The states never
change, only the weights do. So we list all the moves and replies once, with what each changes in
the features, and an iteration is then two sparse matrix products.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy import sparse

from othello_course.engine.lspi.samples import Samples
from othello_course.engine.lspi.solving import exact_product, iterate, solve_weights
from othello_lib.game.batches import children, in_blocks, select
from othello_lib.game.bitboards import PASS
from othello_lib.game.position import to_states
from othello_lib.game.rules import State, is_over, swap_sides
from othello_lib.learn.features import (
    FEATURES,
    action_basis,
    after_reply,
    features,
    features_and_changes,
    has_parity,
)
from othello_lib.learn.linear import SHAPES, reward

STATES_A_TREE = 1000  # so few that their moves can be numbered in 16 bits
WIDTH = SHAPES["lspi"][1]  # of one parity's block of the basis


class Level(NamedTuple):
    """All the moves from some states, in the order of those states."""

    parents: np.ndarray  # which state each move is from
    firsts: np.ndarray  # where each state's moves begin
    most: int  # moves from one state
    moves: np.ndarray
    changes: Any  # a sparse matrix: what each move adds to the features, in its parity's block


class Tree(NamedTuple):
    """Two plies below some states."""

    moves: Level
    replies: Level


class SampleSet:
    """Samples, and all about them that does not depend on the weights. More can be added."""

    def __init__(self) -> None:
        self.basis = np.zeros((0, 2 * WIDTH), np.int8)
        self.rewards = np.zeros(0, np.float32)
        self.next_state = np.zeros(0, np.int64)  # its number in `states`, or -1 if it ends a game
        self.states = select(to_states([]), slice(None))
        self.trees: list[Tree] = []
        self.a_if_both_pass = np.zeros((2 * WIDTH, 2 * WIDTH))  # in each next state
        self._numbers: dict[tuple[int, int], int] = {}  # a state that recurs is searched once

    def add(self, samples: Samples) -> None:
        after, over, rewards = in_blocks(_outcomes, *samples)
        known, numbers = len(self._numbers), np.full(len(over), -1)
        for n in np.flatnonzero(~over):
            board = int(after.mine[n]), int(after.theirs[n])
            numbers[n] = self._numbers.setdefault(board, len(self._numbers))
        distinct, where = np.unique(numbers, return_index=True)
        new = select(after, where[distinct >= known])
        self.trees += _trees(new)
        self.states = jax.tree.map(lambda *parts: np.concatenate(parts), self.states, new)
        basis = np.ascontiguousarray(in_blocks(_basis, *samples).T)  # it is read a row at a time
        self.a_if_both_pass += _a_if_both_pass(basis, after, over)
        self.basis = np.concatenate([self.basis, basis])
        self.rewards = np.concatenate([self.rewards, rewards])
        self.next_state = np.concatenate([self.next_state, numbers])

    def policy(self, weights: np.ndarray) -> np.ndarray:
        """The minimax move and reply in each of `states`, of shape (2, states)."""
        by_parity = weights.reshape(2, -1)[:, :-1].reshape(2, 3, FEATURES).astype(np.float32)
        of_move, of_reply = by_parity[:, 1].ravel(), by_parity[:, 2].ravel()
        choices = (_minimax(tree, of_move, of_reply) for tree in self.trees)
        return np.concatenate([np.zeros((2, 0), np.int32), *choices], axis=1)

    def next_basis(self, policy: np.ndarray, which: np.ndarray) -> np.ndarray:
        """φ(s', a', o') for the samples `which`, none of which may end a game."""
        numbers = self.next_state[which]
        return in_blocks(_basis, select(self.states, numbers), *policy[:, numbers]).T


def fit(
    samples: SampleSet, weights: np.ndarray, iterations: int = 30, tolerance: float = 1e-4
) -> np.ndarray:
    """LSPI's 422 weights, starting from the policy of `weights`."""
    # A policy decides only the part of φ' that says what the move and the reply change. So A starts
    # as if both sides passed, and each iteration corrects it where the policy is new.
    a = samples.a_if_both_pass.copy()
    ends = samples.rewards != 0
    b = samples.basis[ends].T @ samples.rewards[ends].astype(np.float64)
    states, next_state = samples.states, samples.next_state
    policy = np.full((2, len(states.mine)), PASS)
    changes = np.zeros((len(states.mine), 2 * FEATURES), np.int8)
    next_parity = np.append(in_blocks(has_parity, states), False)[next_state]

    def improve(weights: np.ndarray) -> np.ndarray:
        nonlocal policy
        before, policy = policy, samples.policy(weights)
        is_new = (policy != before).any(axis=0)
        new = in_blocks(_changes, select(states, is_new), *policy[:, is_new]).T
        correction = np.zeros_like(changes)
        correction[is_new] = changes[is_new] - new
        changes[is_new] = new
        affected = np.append(is_new, False)[next_state]
        for rows, columns, alike in _by_parities(samples.basis, next_parity):
            some = np.flatnonzero(alike & affected)
            block = a[rows, columns][:, FEATURES:-1]
            block += exact_product(samples.basis[some, rows], correction[next_state[some]])
        return solve_weights(a, b)

    return iterate(improve, weights.ravel(), iterations, tolerance)


def _a_if_both_pass(basis: np.ndarray, after: State, over: np.ndarray) -> np.ndarray:
    a = np.zeros((2 * WIDTH, 2 * WIDTH))
    # Passes change nothing, so of φ' only the features and the constant are not 0.
    in_use = [*range(FEATURES), -1]
    next_basis = np.vstack([in_blocks(_features, after), np.ones(len(over), np.int8)]).T
    for rows, columns, alike in _by_parities(basis, in_blocks(has_parity, after)):
        a[rows, rows] += exact_product(basis[alike, rows], basis[alike, rows])
        going_on = alike & ~over
        a[rows, columns][:, in_use] -= exact_product(basis[going_on, rows], next_basis[going_on])
    return a


def _by_parities(basis: np.ndarray, next_parity: Any) -> Iterator[tuple[slice, slice, np.ndarray]]:
    """Each quarter of A, as its rows and columns, and which samples add to it."""
    blocks, parity = (slice(WIDTH), slice(WIDTH, None)), basis[:, -1] == 1
    for now, then in product((False, True), repeat=2):
        yield blocks[now], blocks[then], (parity == now) & (next_parity == then)


def _trees(states: State) -> Iterator[Tree]:
    for first in range(0, len(states.mine), STATES_A_TREE):
        roots = select(states, slice(first, first + STATES_A_TREE))
        parity, at_root = in_blocks(has_parity, roots), in_blocks(_features, roots)
        parents, moves, moved = children(roots)
        after_move = in_blocks(_features, swap_sides(moved))
        move_level = _level(parents, moves, after_move - at_root[:, parents], parity[parents])
        parity = parity[parents]
        parents, replies, replied = children(moved)
        changes = in_blocks(_features, replied) - np.take(after_move, parents, axis=1)
        yield Tree(move_level, _level(parents, replies, changes, parity[parents]))


def _level(parents: np.ndarray, moves: np.ndarray, changes: np.ndarray, parity: Any) -> Level:
    by_parity = np.concatenate([changes * ~parity, changes * parity])
    entries = np.flatnonzero(by_parity != 0).astype(np.int32)
    starts = np.searchsorted(entries, np.arange(2 * FEATURES + 1) * len(moves)).astype(np.int32)
    matrix = sparse.csc_array(
        (by_parity.ravel()[entries], entries % len(moves), starts), shape=by_parity.T.shape
    )
    firsts = np.flatnonzero(np.diff(parents, prepend=-1)).astype(np.int32)
    most = int(np.bincount(parents).max())
    return Level(parents.astype(np.uint16), firsts, most, moves.astype(np.int8), matrix)


def _minimax(tree: Tree, of_move: np.ndarray, of_reply: np.ndarray) -> np.ndarray:
    """`solving.minimax_choice` for all the tree's states at once. Ties go to the lower square."""
    moves, replies = tree
    reply_values = replies.changes @ of_reply
    worst = np.full(len(replies.firsts), np.inf, np.float32)
    np.minimum.at(worst, replies.parents, reply_values)
    move_values = moves.changes @ of_move + worst
    best = np.maximum.reduceat(move_values, moves.firsts)
    move = _first_equal(move_values, moves.firsts, moves.most, best)
    reply = _first_equal(reply_values, replies.firsts[move], replies.most, worst[move])
    return np.stack([moves.moves[move], replies.moves[reply]]).astype(np.int32)


def _first_equal(values: np.ndarray, starts: np.ndarray, most: int, wanted: Any) -> np.ndarray:
    """Of `most` places from each start onwards, the first that holds its wanted value."""
    ahead = values.take(starts[:, None] + np.arange(most), mode="clip")
    return starts + (ahead == wanted[:, None]).argmax(axis=1)


def _outcomes(states: State, moves: jax.Array, replies: jax.Array) -> tuple:
    after = after_reply(states, moves, replies)
    return after, is_over(after), reward(after)


def _basis(states: State, moves: jax.Array, replies: jax.Array) -> jax.Array:
    return action_basis(states, moves, replies).astype(jnp.int8)


def _changes(states: State, moves: jax.Array, replies: jax.Array) -> jax.Array:
    _, by_move, by_reply = features_and_changes(states, moves, replies)
    return jnp.concatenate([by_move, by_reply]).astype(jnp.int8)


def _features(states: State) -> jax.Array:
    return features(states).astype(jnp.int8)
