"""Random playouts, which time our rules."""

import jax
import jax.numpy as jnp

from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import PASS, random_square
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
