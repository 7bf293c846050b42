"""Give every legal move a value, without spending time on the illegal ones.

A position has about 9 legal moves among its 64 squares, but it can have 33 or more. So the legal
moves of all the games go into one long list, which is valued a block at a time until it is done.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp

from othello_lib.compiling import compute_once, rows
from othello_lib.game.bitboards import Bitboard, Move, count, first_square, only, without_first
from othello_lib.game.rules import State, flips, legal_moves
from othello_lib.play.player import Values


class Candidates(NamedTuple):
    """A block of legal moves, from many games."""

    game: jax.Array  # which game of the batch each move belongs to
    move: Move
    flipped: Bitboard


def value_each_move(
    value_of: Callable[[Candidates], jax.Array], states: State, block: int | None = None
) -> Values:
    """The Values of a batch of states, from a function that gives a number to each candidate."""
    (abreast,) = states.mine.shape
    block = block or max(abreast, 16)
    listed, length = _list_moves(compute_once(legal_moves(states)))

    def value_block(number: jax.Array, values: jax.Array) -> jax.Array:
        entries = jax.lax.dynamic_slice_in_dim(listed, number * block, block)
        move, game = jax.lax.div(entries, abreast), jax.lax.rem(entries, abreast)
        before = compute_once(jax.tree.map(lambda field: rows(field, game), states))
        candidates = compute_once(Candidates(game, move, flips(before, only(move))))
        return values.at[entries].set(value_of(candidates), wrap_negative_indices=False)

    blocks = (length + block - 1) // block
    return jax.lax.fori_loop(0, blocks, value_block, jnp.zeros(64 * abreast)).reshape(64, abreast)


def _list_moves(legal: Bitboard) -> tuple[jax.Array, jax.Array]:
    """Every legal move as `move * abreast + game`, and how many there are."""
    (abreast,) = legal.shape
    nowhere = 64 * abreast  # what is written to this index is dropped
    counts = count(legal)
    ends = jnp.cumsum(counts)

    def list_one_move_of_each_game(n: jax.Array, carry: tuple) -> tuple:
        listed, left = carry
        place = jnp.where(n < counts, ends - 1 - n, nowhere)
        entry = first_square(left) * abreast + jnp.arange(abreast)
        return listed.at[place].set(entry, wrap_negative_indices=False), without_first(left)

    empty = jnp.full(nowhere, nowhere)
    listed, _ = jax.lax.fori_loop(0, counts.max(), list_one_move_of_each_game, (empty, legal))
    return listed, ends[-1]
