"""The features of a board, and the basis functions that are built from them.

Everything is seen from one side, the agent's, whose discs are `mine`, whoever is to move.
"""

from functools import reduce

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import Bitboard, Move, count
from othello_lib.game.rules import (
    DIRECTIONS,
    State,
    afterstate,
    empty_squares,
    encode,
    legal_moves,
    play,
    step,
    swap_sides,
)

_AXES = [way for way in DIRECTIONS if way > 0]  # one way along each of a square's four lines


def frontier(state: State) -> Bitboard:
    """Discs of mine that touch an empty square, in any of the eight directions."""
    empty = empty_squares(state)
    return state.mine & reduce(jnp.bitwise_or, (step(empty, way) for way in DIRECTIONS))


def stable_discs(state: State) -> Bitboard:
    """Discs of mine that can never be flipped. It misses a few that only a search would find.

    A disc is safe along a line if the line is full, or if it has the edge or a stable disc of mine
    beside it there. It is stable if it is safe along all four of its lines.
    """
    empty, board = empty_squares(state), ~jnp.zeros_like(state.mine)
    safe = []
    for axis in _AXES:
        in_line_with_empty = empty
        for _ in range(7):
            in_line_with_empty |= step(in_line_with_empty, axis) | step(in_line_with_empty, -axis)
        safe.append(~in_line_with_empty | ~(step(board, axis) & step(board, -axis)))

    def grow(carry: tuple) -> tuple:
        stable, grown = carry[1], state.mine
        for axis, always in zip(_AXES, safe, strict=True):
            grown &= always | step(stable, axis) | step(stable, -axis)
        return stable, grown

    first = board, jnp.zeros_like(board)
    return jax.lax.while_loop(lambda carry: (carry[0] != carry[1]).any(), grow, first)[1]


def has_parity(state: State) -> Array:
    """Whether the side to move will place the last disc, if nobody passes."""
    return count(state.mine | state.theirs) % 2 == 1


def features(states: State) -> Array:
    """Each side's mobility, stability and frontier, and then the 64 squares: (70, games)."""
    both = compute_once(jax.tree.map(lambda *pair: jnp.stack(pair), states, swap_sides(states)))
    counts = compute_once([count(find(both)) for find in (legal_moves, stable_discs, frontier)])
    return jnp.concatenate([jnp.stack(counts, axis=1).reshape(6, -1), encode(states)])


def after_reply(states: State, moves: Move, replies: Move) -> State:
    """s': the state after my move and their reply, either of which may be a pass."""
    return play(compute_once(play(states, moves)), replies)


def action_basis(states: State, moves: Move, replies: Move) -> Array:
    """φ(s, a, o), LSPI's 422: the features of s, what a changes, what o changes, and a constant."""
    boards = states, afterstate(states, moves), after_reply(states, moves, replies)
    together = jax.tree.map(lambda *fields: jnp.concatenate(fields), *boards)
    before, moved, replied = jnp.split(features(together), 3, axis=1)
    return in_parity_block(has_parity(states), before, moved - before, replied - moved)


def in_parity_block(parity: Array, *parts: Array) -> Array:
    """The parts and a constant 1, in the first half of the rows or, with parity, in the second."""
    block = jnp.concatenate([*parts, jnp.ones((1, len(parity)))])
    return jnp.concatenate([block * ~parity, block * parity])
