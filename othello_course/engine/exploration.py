"""How often a learner tries a random move, and how that changes as training goes on."""

import math

import jax
import jax.numpy as jnp

from othello_lib.agents.boltzmann_q import boltzmann_chances
from othello_lib.game.bitboards import Bitboard, Move, random_square, unpack
from othello_lib.play.player import Values, best_legal


def linear_schedule(epsilon: float, progress: float) -> float:
    """Falls in a straight line from `epsilon` to 0 as `progress` goes from 0 to 1."""
    return epsilon * (1 - progress)


def constant_schedule(epsilon: float, progress: float) -> float:
    """Stays at `epsilon` to the end."""
    return epsilon


def late_schedule(epsilon: float, progress: float) -> float:
    """Stays near `epsilon` for most of the run, then falls to 0: ε (1 - exp(10 (progress - 1)))."""
    return epsilon * (1 - math.exp(10 * (progress - 1)))


def cooling_schedule(epsilon: float, progress: float) -> float:
    """Van Eck & van Wezel's 0.9999995ⁿ over 15 million games, fitted to the run. 0 below 0.002."""
    cooled = epsilon * 0.9999995 ** (15e6 * progress)
    return cooled if cooled >= 0.002 else 0.0


SCHEDULES = {
    "linear": linear_schedule,
    "constant": constant_schedule,
    "late": late_schedule,
    "cooling": cooling_schedule,
}


def epsilon_greedy(values: Values, legal: Bitboard, epsilon: jax.Array, dice: jax.Array) -> Move:
    """With chance ε any legal move, and otherwise the best. `dice` is random from 0 to 1."""
    # Dice that fall below ε are evenly spread below it, so they can pick the square as well.
    return jnp.where(
        dice < epsilon, random_square(legal, dice / epsilon), best_legal(values, legal)
    )


def boltzmann(values: Values, legal: Bitboard, temperature: jax.Array, dice: jax.Array) -> Move:
    """A move drawn by `boltzmann_chances`. At temperature 0 it is the best."""
    allowed, warm = unpack(legal), temperature > 0
    chances = jax.vmap(boltzmann_chances, -1, -1)(values, allowed, jnp.where(warm, temperature, 1))
    chances = jnp.where(allowed, chances, 0)
    so_far = jnp.tri(64) @ chances  # a running total
    # The first square whose total passes the dice. Should rounding leave none, the likeliest.
    passed = (chances > 0) & (so_far > dice * so_far[-1])
    drawn = best_legal(jnp.where(passed, 2.0, chances), legal)
    return jnp.where(warm, drawn, best_legal(values, legal))


EXPLORATIONS = {"epsilon-greedy": epsilon_greedy, "boltzmann": boltzmann}
