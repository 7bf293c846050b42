"""Run compiled functions over any number of states, which are kept as NumPy arrays."""

from collections.abc import Callable, Iterator
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import unpack
from othello_lib.game.rules import State, legal_moves, play

BLOCK = 2048


def select(batch: Any, which: Any) -> Any:
    """`field[which]` for each field of a batch, such as a State, as NumPy arrays."""
    return jax.tree.map(lambda field: np.asarray(field)[which], batch)


def blocks(batch: Any, size: int = BLOCK) -> Iterator[Any]:
    """The batch in consecutive parts of at most this size."""
    for first in range(0, len(jax.tree.leaves(batch)[0]), size):
        yield select(batch, slice(first, first + size))


@jax.jit
def only_games(states: State, kept: Any) -> State:
    """The batch with empty boards for the other games, where nobody has a move to think about."""
    return states._replace(mine=states.mine * kept, theirs=states.theirs * kept)


def in_blocks(function: Callable, *arguments: Any) -> Any:
    """Call a function on flat arrays of any length, in equal blocks so that it compiles once."""
    fields, structure = jax.tree.flatten(arguments)
    size = len(fields[0])
    padded = [np.pad(field, (0, -size % BLOCK if size else BLOCK)) for field in fields]
    # JAX would cut a NumPy uint64 down to 32 bits, so a bitboard travels as two halves.
    padded = [f.view(np.uint32).reshape(-1, 2) if f.dtype == np.uint64 else f for f in padded]
    parts = [_call(function, structure, block) for block in blocks(padded)]
    return jax.tree.map(lambda *pieces: np.concatenate(pieces, axis=-1)[..., :size], *parts)


@jax.jit(static_argnums=(0, 1))
def _call(function: Callable, structure: Any, fields: list[jax.Array]) -> Any:
    whole = [jax.lax.bitcast_convert_type(f, jnp.uint64) if f.ndim == 2 else f for f in fields]
    return function(*jax.tree.unflatten(structure, compute_once(whole)))


def children(states: State) -> tuple[np.ndarray, np.ndarray, State]:
    """Every move of every state: which state it is from, its square, and the state it leads to.

    A side with no move has one child, by PASS. So has a finished game.
    """
    legal = in_blocks(_legal_squares, states)
    parents, moves = np.nonzero(np.vstack([legal, ~legal.any(axis=0)]).T)  # row 64 is PASS
    moves = moves.astype(np.int32)
    return parents, moves, in_blocks(play, select(states, parents), moves)


def _legal_squares(states: State) -> jax.Array:
    return unpack(compute_once(legal_moves(states)))
