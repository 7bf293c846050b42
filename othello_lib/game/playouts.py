"""Random playouts, which time the rules, and perft, which checks them."""

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import compute_once
from othello_lib.errors import whole_number
from othello_lib.game.batches import blocks, children, in_blocks
from othello_lib.game.bitboards import PASS, count, random_square
from othello_lib.game.rules import State, legal_moves, play, start


@jax.jit(static_argnums=1)
def random_playouts(key: jax.Array, games: int) -> State:
    """The final states of this many games between two random players."""

    def one_ply(carry: tuple) -> tuple:
        states, key, passes = carry
        key, subkey = jax.random.split(key)
        legal = compute_once(legal_moves(states))
        moves = compute_once(random_square(legal, jax.random.uniform(subkey, (games,))))
        return play(states, moves), key, jnp.where(moves == PASS, passes + 1, 0)

    states = jax.tree.map(lambda field: field.repeat(games), start())
    first = states, key, jnp.zeros(games, int)
    return jax.lax.while_loop(lambda carry: (carry[2] < 2).any(), one_ply, first)[0]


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
