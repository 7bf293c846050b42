"""Games played at random, and perft: the two ways to put the rules through their paces."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import compute_once
from othello_lib.errors import whole_number
from othello_lib.game.bitboards import PASS, bitboard, count, random_square, unpack
from othello_lib.game.rules import State, legal_moves, play, start

_BLOCK = 4096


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
    for first in range(0, len(states.mine), _BLOCK):
        block = State(*(field[first : first + _BLOCK] for field in states))
        total += _leaves(_children(block), depth - 1) if depth > 1 else _count_children(block)
    return total


def _count_children(states: State) -> int:
    return int(np.maximum(_in_blocks(_count_moves, states), 1).sum())


def _children(states: State) -> State:
    legal = _in_blocks(_legal_squares, states)
    # Row 64 is PASS. A finished game just goes on passing, and so is counted once.
    moves, parents = np.nonzero(np.vstack([legal, ~legal.any(axis=0)]))
    return _in_blocks(_play, State(*(field[parents] for field in states)), moves)


def _in_blocks(function: Any, *arguments: Any) -> Any:
    """Call a compiled function on NumPy arrays of any length, always in blocks of one size."""
    size = len(jax.tree.leaves(arguments)[0])

    def block(first: int, field: np.ndarray) -> jax.Array:
        padded = np.resize(field[first : first + _BLOCK], _BLOCK)
        return bitboard(padded) if field.dtype == np.uint64 else jnp.asarray(padded)

    parts = [
        function(*jax.tree.map(partial(block, at), arguments)) for at in range(0, size, _BLOCK)
    ]
    return jax.tree.map(lambda *pieces: np.concatenate(pieces, axis=-1)[..., :size], *parts)


_count_moves = jax.jit(lambda states: count(legal_moves(states)))
_legal_squares = jax.jit(lambda states: unpack(compute_once(legal_moves(states))))
_play = jax.jit(play)
