"""How often a learner tries a random move, and how that changes as training goes on."""

import jax
import jax.numpy as jnp

from othello_lib.game.bitboards import Bitboard, Move, random_square
from othello_lib.play.player import Values, best_legal


def linear_schedule(epsilon: float, progress: float) -> float:
    """Falls in a straight line from `epsilon` to 0 as `progress` goes from 0 to 1."""
    return epsilon * (1 - progress)


def constant_schedule(epsilon: float, progress: float) -> float:
    """Stays at `epsilon` to the end."""
    return epsilon


SCHEDULES = {"linear": linear_schedule, "constant": constant_schedule}


def epsilon_greedy(values: Values, legal: Bitboard, epsilon: jax.Array, dice: jax.Array) -> Move:
    """With chance ε any legal move, and otherwise the best. `dice` is random from 0 to 1."""
    # Dice that fall below ε are evenly spread below it, so they can pick the square as well.
    return jnp.where(
        dice < epsilon, random_square(legal, dice / epsilon), best_legal(values, legal)
    )
