"""A set of squares as one 64-bit number.

Square 0 is a1, 7 is h1 and 63 is h8, and square n is bit n. Every function here works on one
bitboard or on a batch of them. Throughout the library the games of a batch lie along the last
axis, where the processor's vector instructions work best.
"""

from collections.abc import Callable
from typing import TypeAlias

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import ArrayLike

# Gives uint64 where we ask for it by name. JAX's default types stay 32 bits wide.
jax.config.update("jax_explicit_x64_dtypes", "allow")

Bitboard: TypeAlias = Array  # uint64
Move: TypeAlias = Array  # int32: a square from 0 to 63, or PASS

PASS = 64
SQUARE_NAMES = tuple(column + row for row in "12345678" for column in "abcdefgh")


def bitboard(bits: ArrayLike) -> Bitboard:
    """A bitboard from Python ints. Use this: JAX quietly cuts a bare number down to 32 bits."""
    return jnp.asarray(np.asarray(bits, dtype=np.uint64), dtype=jnp.uint64)


def only(square: Move) -> Bitboard:
    """The bitboard that holds just this square. For PASS it is empty."""
    return jnp.ones((), jnp.uint64) << jnp.asarray(square).astype(jnp.uint64)


def count(bits: Bitboard) -> Array:
    """How many squares are in the set."""
    return jax.lax.population_count(bits).astype(jnp.int32)


def unpack(bits: Bitboard) -> Array:
    """64 booleans, one for each square. For a batch the shape is (64, games)."""
    # A processor handles twice as many 32-bit numbers at once, so work on the two halves.
    halves = jnp.stack([bits.astype(jnp.uint32), (bits >> 32).astype(jnp.uint32)])
    masks = (1 << np.arange(32, dtype=np.uint32)).reshape(32, *[1] * bits.ndim)
    return (halves[:, None] & masks != 0).reshape(64, *bits.shape)


def first_square(bits: Bitboard) -> Move:
    """The lowest square of the set, or PASS if it is empty."""
    return count(~bits & (bits - 1))


def without_first(bits: Bitboard) -> Bitboard:
    """The set without its lowest square."""
    return bits & (bits - 1)


def nth_square(bits: Bitboard, n: Array) -> Move:
    """The square of the nth set bit, counting from 0 at a1. PASS if there are too few."""
    # A binary search for the highest square that has at most n set bits below it.
    square = jnp.zeros_like(n)
    for step in (32, 16, 8, 4, 2, 1):
        below = count(bits & (only(square + step) - 1))
        square = jnp.where(below <= n, square + step, square)
    return jnp.where(n < count(bits), square, PASS)


def random_square(bits: Bitboard, noise: Array) -> Move:
    """A square of the set, picked by `noise`, a random number from 0 to 1. PASS if it is empty."""
    size = count(bits)
    return nth_square(bits, (noise * size).astype(jnp.int32).clip(0, jnp.maximum(size - 1, 0)))


def best_square(bits: Bitboard, gain_of: Callable[[Move], Array]) -> Move:
    """The square of the set with the highest gain, which is a whole number. PASS if it is empty."""

    def try_next(carry: tuple) -> tuple:
        left, best = carry
        square = first_square(left)
        gain = gain_of(square).astype(jnp.int32)
        rank = 64 * gain + (63 - square)  # one number holds both; ties go to the lower square
        return without_first(left), jnp.where(left != 0, jnp.maximum(best, rank), best)

    worst = jnp.full(bits.shape, -(2**31), jnp.int32)
    _, best = jax.lax.while_loop(lambda carry: carry[0].max() != 0, try_next, (bits, worst))
    return jnp.where(bits != 0, 63 - (best & 63), PASS)
