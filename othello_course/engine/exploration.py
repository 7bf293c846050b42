"""How often a learner tries a random move, and how that changes as training goes on."""

import math

import jax
import jax.numpy as jnp

from othello_lib.agents.boltzmann_q import boltzmann_probs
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


def epsilon_greedy(values: Values, legal: Bitboard, epsilon: jax.Array, uniform: jax.Array) -> Move:
    """With probability ε any legal move, and otherwise the best. `uniform` is from 0 to 1."""
    # Numbers that fall below ε are evenly spread below it, so they can pick the square as well.
    return jnp.where(
        uniform < epsilon, random_square(legal, uniform / epsilon), best_legal(values, legal)
    )


def boltzmann(values: Values, legal: Bitboard, temperature: jax.Array, uniform: jax.Array) -> Move:
    """A move drawn by `boltzmann_probs`. At temperature 0 it is the best."""
    allowed, warm = unpack(legal), temperature > 0
    probs = jax.vmap(boltzmann_probs, -1, -1)(values, allowed, jnp.where(warm, temperature, 1))
    probs = jnp.where(allowed, probs, 0)
    so_far = jnp.tri(64) @ probs  # a running total
    # The first square whose total passes `uniform`. Should rounding leave none, the likeliest.
    passed = (probs > 0) & (so_far > uniform * so_far[-1])
    drawn = best_legal(jnp.where(passed, 2.0, probs), legal)
    return jnp.where(warm, drawn, best_legal(values, legal))


EXPLORATIONS = {"epsilon-greedy": epsilon_greedy, "boltzmann": boltzmann}
