"""Tell whether two players are the same, whatever their names."""

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.game.position import Position, to_states
from othello_lib.play.player import Player, choose_moves
from othello_lib.tracing import Untraceable, program_hash


def plays_alike(ours: Player, other: Player) -> bool:
    """Whether another player has the functions and the numbers of one of the course's."""
    if ours.size != other.size and not ours.resize:
        return False
    ours = ours.on_board(other.size)
    # A search in Python is a new function each time, and its name tells how far it looks.
    same_functions = ours.evaluate == other.evaluate or not (ours.traceable or other.traceable)
    mine, theirs = jax.tree.leaves(ours.params), jax.tree.leaves(other.params)
    return same_functions and len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))


def player_hash(player: Player) -> str:
    """A hash of how the player chooses its moves, whatever its name. It must be traceable."""
    if not player.traceable:
        raise Untraceable
    states = to_states([Position(size=player.size)])
    return program_hash(choose_moves, player, states, jnp.zeros(1, jnp.float32))
