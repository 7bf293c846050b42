"""Wipe-outs: the moves that end a game by flipping every disc of the other side."""

import jax.numpy as jnp

from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import Bitboard
from othello_lib.game.rules import DIRECTIONS, State, empty_squares, flips, run_from, step


def wiping_moves(state: State) -> Bitboard:
    """The moves that flip all their discs. Each would lie at the end of a line from any one."""
    theirs, empty = state.theirs & ~state.mine, empty_squares(state)
    one = theirs & -theirs
    ends = [step(one | run_from(one, theirs, way), way) & empty for way in DIRECTIONS]
    moves = compute_once(jnp.stack(ends))
    return jnp.where(flips(state, moves) == theirs, moves, 0).sum(axis=0, dtype=jnp.uint64)
