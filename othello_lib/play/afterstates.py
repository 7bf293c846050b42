"""Give every legal move a value, without spending time on the illegal ones.

A position has about 9 legal moves among its 64 squares, but it can have 33 or more. So the legal
moves of all the games go into one long list, which is valued a block at a time until it is done.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once, rows
from othello_lib.game.bitboards import Bitboard, Move, count, first_square, only, without_first
from othello_lib.game.rules import State, flips, legal_moves
from othello_lib.play.player import Values


class Candidates(NamedTuple):
    """A block of legal moves, from many games."""

    before: State  # the state in which each move is made
    game: Array  # that state's place in the batch
    move: Move
    flipped: Bitboard

    @property
    def after(self) -> State:
        """The afterstates: each board just after its move, still seen from the mover's side."""
        mine, theirs, black_to_move = self.before
        won = self.flipped | only(self.move)
        return compute_once(State(mine | won, theirs & ~won, black_to_move))


def value_each_move(
    value_of: Callable[[Candidates], Array], states: State, block: int = 0
) -> Values:
    """The Values of a batch of states, from a function that gives a number to each candidate.

    By default a block holds as many candidates as the batch has games.
    """
    games = len(states.mine)
    block = block or max(games, 16)
    listed, length = list_moves(compute_once(legal_moves(states)))

    def value_block(number: Array, values: Array) -> Array:
        entries = jax.lax.dynamic_slice_in_dim(listed, number * block, block)
        move, game = jax.lax.div(entries, games), jax.lax.rem(entries, games)
        before = compute_once(rows(states, game))
        candidates = Candidates(before, *compute_once((game, move, flips(before, only(move)))))
        return values.at[entries].set(value_of(candidates), wrap_negative_indices=False)

    blocks = (length + block - 1) // block
    return jax.lax.fori_loop(0, blocks, value_block, jnp.zeros(64 * games)).reshape(64, games)


def list_moves(legal: Bitboard) -> tuple[Array, Array]:
    """Every legal move as `move * games + game`, and how many there are."""
    games = len(legal)
    nowhere = 64 * games  # what is written to this index is dropped
    counts = count(legal)
    ends = _running_totals(counts)

    def list_one_move_of_each_game(n: Array, carry: tuple) -> tuple:
        listed, left = carry
        place = jnp.where(n < counts, ends - 1 - n, nowhere)
        entry = first_square(left) * games + jnp.arange(games)
        return listed.at[place].set(entry, wrap_negative_indices=False), without_first(left)

    empty = jnp.full(nowhere, nowhere)
    listed, _ = jax.lax.fori_loop(0, counts.max(), list_one_move_of_each_game, (empty, legal))
    return listed, ends[-1]


def _running_totals(counts: Array) -> Array:
    """`jnp.cumsum` as Hillis and Steele's loop, which compiles to three kernels and not to ten."""
    games = len(counts)

    def add_earlier(n: Array, sums: Array) -> Array:
        padded = jnp.pad(sums, (games, 0))
        return sums + jax.lax.dynamic_slice_in_dim(padded, games - (1 << n), games)

    return jax.lax.fori_loop(0, (games - 1).bit_length(), add_earlier, counts)
