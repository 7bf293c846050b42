"""Minimax LSPI on Othello samples (Algorithm 2 of the paper).

Each iteration must find the minimax move and reply in every sample's next state. The states never
change, only the weights do. So we list all the moves and replies once, with what each changes in
the features, and an iteration is then two sparse matrix products.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy import sparse

from othello_lib.game.batches import children, in_blocks, select
from othello_lib.game.position import to_states
from othello_lib.game.rules import State, is_over, swap_sides
from othello_lib.learn.lspi.agents import reward
from othello_lib.learn.lspi.features import (
    FEATURES,
    action_basis,
    after_reply,
    features,
    has_parity,
)
from othello_lib.learn.lspi.samples import Samples
from othello_lib.learn.lspi.solving import ExactProducts, iterate, solve_weights

STATES_A_TREE = 1000


class Level(NamedTuple):
    """All the moves from some states, in the order of those states."""

    firsts: np.ndarray  # where each state's moves begin
    moves: np.ndarray
    changes: Any  # a sparse matrix: what each move adds to the features, in its parity's block


class Tree(NamedTuple):
    """Two plies below some states."""

    moves: Level
    replies: Level


class SampleSet:
    """Samples, and all about them that does not depend on the weights. More can be added."""

    def __init__(self) -> None:
        self.basis = np.zeros((0, 2 * (3 * FEATURES + 1)), np.int8)
        self.rewards = np.zeros(0, np.float32)
        self.next_state = np.zeros(0, np.int64)  # its number in `states`, or -1 if it ends a game
        self.states = select(to_states([]), slice(None))
        self.trees: list[Tree] = []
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
    # Sorted by the parity of s and of s', a block of samples uses half of the basis functions.
    next_parity = np.append(in_blocks(has_parity, samples.states), False)[samples.next_state]
    order = np.lexsort((next_parity, samples.basis[:, -1]))
    products = ExactProducts(samples.basis, samples.rewards, order)
    going_on = order[samples.next_state[order] >= 0]
    policy = np.full((2, len(samples.states.mine)), -1)

    def improve(weights: np.ndarray) -> np.ndarray:
        nonlocal policy
        before, policy = policy, samples.policy(weights)
        changed = going_on[(policy != before).any(axis=0)[samples.next_state[going_on]]]
        for first in range(0, len(changed), products.BLOCK):
            some = changed[first : first + products.BLOCK]
            products.change(some, samples.next_basis(policy, some))
        return solve_weights(products.a, products.b)

    return iterate(improve, weights.ravel(), iterations, tolerance)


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
    by_move = np.ascontiguousarray(changes.T)
    entries = np.flatnonzero(by_move != 0).astype(np.int32)
    row, column = np.divmod(entries, np.int32(FEATURES))
    starts = np.searchsorted(row, np.arange(len(moves) + 1)).astype(np.int32)
    matrix = sparse.csr_array(
        (by_move.ravel()[entries], column + np.int32(FEATURES) * parity[row], starts),
        shape=(len(moves), 2 * FEATURES),
    )
    firsts = np.flatnonzero(np.diff(parents, prepend=-1)).astype(np.int32)
    return Level(firsts, moves.astype(np.int8), matrix)


def _minimax(tree: Tree, of_move: np.ndarray, of_reply: np.ndarray) -> np.ndarray:
    """`solving.minimax_choice` for all the tree's states at once. Ties go to the lower square."""
    reply_values = tree.replies.changes @ of_reply
    worst = np.minimum.reduceat(reply_values, tree.replies.firsts)
    move_values = tree.moves.changes @ of_move + worst
    best = np.maximum.reduceat(move_values, tree.moves.firsts)
    move = _first_equal(move_values, tree.moves.firsts, best)
    reply = _first_equal(reply_values, tree.replies.firsts[move], worst[move])
    return np.stack([tree.moves.moves[move], tree.replies.moves[reply]]).astype(np.int32)


def _first_equal(values: np.ndarray, starts: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """From each start onwards, the first place that holds its wanted value."""
    places, looking = starts.copy(), np.arange(len(starts))
    while len(looking := looking[values[places[looking]] != wanted[looking]]):
        places[looking] += 1
    return places


def _outcomes(states: State, moves: jax.Array, replies: jax.Array) -> tuple:
    after = after_reply(states, moves, replies)
    return after, is_over(after), reward(after)


def _basis(states: State, moves: jax.Array, replies: jax.Array) -> jax.Array:
    return action_basis(states, moves, replies).astype(jnp.int8)


def _features(states: State) -> jax.Array:
    return features(states).astype(jnp.int8)
