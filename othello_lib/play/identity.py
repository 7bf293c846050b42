"""Tell whether two players are the same, whatever their names."""

import jax
import numpy as np

from othello_lib.play.player import Player


def plays_alike(ours: Player, other: Player) -> bool:
    """Whether another player has the functions and the numbers of one of the course's."""
    if type(other) is not Player or (ours.size != other.size and not ours.resize):
        return False
    ours = ours.on_board(other.size)
    # A search in Python is a new function each time, and its name tells how far it looks.
    same_functions = ours.evaluate == other.evaluate or not (ours.traceable or other.traceable)
    mine, theirs = jax.tree.leaves(ours.params), jax.tree.leaves(other.params)
    return same_functions and len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))
