"""Perft, which checks the rules against the published counts of their games."""

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import whole_number
from othello_lib.game.batches import blocks, children, in_blocks
from othello_lib.game.bitboards import count
from othello_lib.game.rules import State, legal_moves, start


def perft(depth: int) -> int:
    """How many different sequences of `depth` plies the rules allow from the start.

    A pass is a ply, and a game that ends sooner counts once. Each ply takes about 8 times longer.
    """
    depth = whole_number("depth", depth, 0, 14)
    return _leaves(jax.tree.map(np.atleast_1d, start()), depth)


def _leaves(states: State, depth: int) -> int:
    """How many leaves lie `depth` plies below. Going a block at a time keeps memory small."""
    if depth == 0:
        return len(states.mine)
    if depth == 1:
        return int(in_blocks(_count_children, states).sum())
    return sum(_leaves(children(block)[2], depth - 1) for block in blocks(states))


def _count_children(states: State) -> jax.Array:
    return jnp.maximum(count(legal_moves(states)), 1)
