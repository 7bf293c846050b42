"""Games played at random, and perft: the two ways to put the rules through their paces."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import compute_once
from othello_lib.errors import whole_number
from othello_lib.game.batches import BLOCK, children, in_blocks, select
from othello_lib.game.bitboards import PASS, count, random_square
from othello_lib.game.rules import State, legal_moves, play, start


@partial(jax.jit, static_argnums=1)
def random_playouts(key: jax.Array, games: int) -> State:
    """The final states of this many games between two random players."""

    def one_ply(carry: tuple) -> tuple:
        states, key, passes = carry
        key, subkey = jax.random.split(key)
        legal = compute_once(legal_moves(states))
        moves = compute_once(random_square(legal, jax.random.uniform(subkey, (games,))))
        return play(states, moves), key, jnp.where(moves == PASS, passes + 1, 0)

    states = jax.tree.map(lambda field: jnp.broadcast_to(field, games), start())
    first = (states, key, jnp.zeros(games, jnp.int32))
    return jax.lax.while_loop(lambda carry: (carry[2] < 2).any(), one_ply, first)[0]


def perft(depth: int) -> int:
    """How many different sequences of `depth` plies the rules allow from the start.

    A pass is a ply, and a game that ends sooner counts once. Each ply takes about 8 times longer.
    """
    depth = whole_number("depth", depth, 0, 14)
    return _leaves(jax.tree.map(np.atleast_1d, start()), depth)


def _leaves(states: State, depth: int) -> int:
    """Depth first, a block of states at a time, so that memory stays small."""
    if depth == 0:
        return len(states.mine)
    total = 0
    for first in range(0, len(states.mine), BLOCK):
        block = select(states, slice(first, first + BLOCK))
        total += _leaves(children(block)[2], depth - 1) if depth > 1 else _count_children(block)
    return total


def _count_children(states: State) -> int:
    return int(np.maximum(in_blocks(_count_moves, states), 1).sum())


def _count_moves(states: State) -> jax.Array:
    return count(legal_moves(states))
