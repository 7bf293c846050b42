"""What a finished game is worth, as a table by the two sides' numbers of discs.

The table is kept as bytes, which jit can compare at a glance. With none it is 1, 0 or -1.
"""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, check_arguments, explain, number_between
from othello_lib.game.bitboards import count
from othello_lib.game.rules import State, disc_lead

COUNTS = 65  # from 0 to 64
LARGEST = 10_000


def tabulate(function: Callable[[int, int], float], size: int) -> bytes:
    """The table of `function(mine, theirs)`, for the counts that the board has room for."""
    if not callable(function):
        raise OthelloError(f"final_reward must be a function, not {function!r:.80}.")
    check_arguments("final_reward", function, ("mine", "theirs"))
    table = np.zeros((COUNTS, COUNTS), np.float32)
    for mine, theirs in np.ndindex(table.shape):
        if 0 < mine + theirs <= size**2:
            call = f"final_reward({mine}, {theirs})"
            try:
                reward = function(mine, theirs)
            except Exception as error:
                raise OthelloError(f"{call} failed. {explain(error)}") from error
            table[mine, theirs] = number_between(call, reward, -LARGEST, LARGEST)
    return checked_table(table)


def checked_table(table: np.ndarray) -> bytes:
    """The table as bytes, if one side's gain is the other's loss."""
    table = table.astype(np.float32).reshape(COUNTS, COUNTS)
    for a, b in np.argwhere(~np.isclose(table, -table.T, atol=1e-6)):
        raise OthelloError(
            "One side's gain must be the other's loss, but final_reward gives "
            f"{table[a, b]:g} for ({a}, {b}) and {table[b, a]:g} for ({b}, {a})."
        )
    if not table.any():
        raise OthelloError("final_reward is always 0, so nobody could win.")
    return table.tobytes()


def as_array(table: bytes) -> np.ndarray:
    return np.frombuffer(table, np.float32).reshape(COUNTS, COUNTS)


def largest_reward(table: bytes) -> float:
    return float(as_array(table).max()) if table else 1.0


def changes_the_winner(table: bytes) -> bool:
    """Whether the side with more discs does not always win."""
    if not table:
        return False
    mine, theirs = np.indices((COUNTS, COUNTS))
    signs = np.sign(as_array(table))
    room = (mine + theirs)[signs != 0].max()
    return bool((signs != np.sign(mine - theirs))[mine + theirs <= room].any())


def final_reward(state: State, table: bytes = b"") -> jax.Array:
    """What a finished game is worth to the side to move."""
    if not table:
        return jnp.sign(disc_lead(state))
    mine, theirs = count(state.mine & ~state.theirs), count(state.theirs & ~state.mine)
    return jnp.asarray(as_array(table))[mine, theirs]


def score(state: State, table: bytes = b"") -> jax.Array:
    """A finished game's result for the side to move: 1 for a win, ½ a draw, 0 a loss."""
    return (jnp.sign(final_reward(state, table)) + 1) / 2
