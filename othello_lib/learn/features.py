"""The features of a board, and the basis functions that are built from them.

Everything is seen from one side, the agent's, whose discs are `mine`, whoever is to move.
"""

import jax
import jax.numpy as jnp

from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import Bitboard, Move, count
from othello_lib.game.rules import (
    DIRECTIONS,
    EAST,
    SOUTH,
    WEST,
    State,
    afterstate,
    encode,
    legal_moves,
    play,
    step,
    swap_sides,
)

COUNTS = ("mobility", "stability", "frontier")  # mine, and then the same three of theirs
FEATURES = 2 * len(COUNTS) + 64
_AXES = (EAST, SOUTH, SOUTH + EAST, SOUTH + WEST)


def frontier(state: State) -> jax.Array:
    """How many of my discs touch an empty square, in any of the eight directions."""
    empty = ~(state.mine | state.theirs)
    beside_empty = jnp.zeros_like(empty)
    for direction in DIRECTIONS:
        beside_empty |= step(empty, direction)
    return count(state.mine & beside_empty)


def stable_discs(state: State) -> Bitboard:
    """Discs of mine that can never be flipped. It misses a few that only a search would find.

    A disc is safe along a line if the line is full, or if it has the edge or a stable disc of mine
    beside it there. It is stable if it is safe along all four of its lines.
    """
    empty, board = ~(state.mine | state.theirs), ~jnp.zeros_like(state.mine)
    safe = []
    for axis in _AXES:
        in_line_with_empty = empty
        for way in (axis, -axis):
            reached = empty
            for _ in range(7):
                reached |= step(reached, way)
            in_line_with_empty |= reached
        safe.append(~in_line_with_empty | ~(step(board, axis) & step(board, -axis)))

    def grow(carry: tuple) -> tuple:
        stable, grown = carry[1], state.mine
        for axis, always in zip(_AXES, safe, strict=True):
            grown &= always | step(stable, axis) | step(stable, -axis)
        return stable, grown

    first = board, jnp.zeros_like(board)
    return jax.lax.while_loop(lambda carry: (carry[0] != carry[1]).any(), grow, first)[1]


def has_parity(state: State) -> jax.Array:
    """Whether the side to move will place the last disc, if nobody passes."""
    return count(state.mine | state.theirs) % 2 == 1


def counts(states: State) -> jax.Array:
    """The COUNTS of both sides, of shape (6, games)."""
    both = compute_once(jax.tree.map(lambda *pair: jnp.stack(pair), states, swap_sides(states)))
    found = count(legal_moves(both)), count(stable_discs(both)), frontier(both)
    return jnp.stack(compute_once(found), axis=1).reshape(6, -1).astype(jnp.float32)


def features(states: State) -> jax.Array:
    """The six counts and then the 64 squares, of shape (70, games)."""
    return jnp.concatenate([counts(states), encode(states)])


def after_reply(states: State, moves: Move, replies: Move) -> State:
    """s': the state after my move and their reply, either of which may be a pass."""
    return play(compute_once(play(states, moves)), replies)


def state_basis(states: State) -> jax.Array:
    """ψ(s), TD's 142 basis functions: the features and a constant, in the block of s's parity."""
    return _in_block(has_parity(states), [features(states)])


def action_basis(states: State, moves: Move, replies: Move) -> jax.Array:
    """φ(s, a, o), LSPI's 422: the features of s, what a changes, what o changes, and a constant."""
    return _in_block(has_parity(states), features_and_changes(states, moves, replies))


def features_and_changes(states: State, moves: Move, replies: Move) -> list[jax.Array]:
    """The features of s, what a changes in them and what o changes, each of shape (70, games)."""
    boards = states, afterstate(states, moves), after_reply(states, moves, replies)
    together = jax.tree.map(lambda *fields: jnp.concatenate(fields), *boards)
    before, moved, replied = jnp.split(features(together), 3, axis=1)
    return [before, moved - before, replied - moved]


def _in_block(parity: jax.Array, parts: list[jax.Array]) -> jax.Array:
    block = jnp.concatenate([*parts, jnp.ones((1, len(parity)))])
    return jnp.concatenate([block * ~parity, block * parity])
