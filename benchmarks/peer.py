"""The yardstick: pgx's jitted Othello, playing random games to the end."""

from collections.abc import Callable
from functools import partial

import jax
import jax.numpy as jnp
import pgx
from pgx.experimental import act_randomly

from benchmarks.timing import Work, in_batches, speed_of, timed

BATCH_SIZES = (64, 256, 1024, 4096)
GAMES = 4096
OTHELLO = pgx.make("othello")


@partial(jax.jit, static_argnums=(0, 2))
def playouts(pick: Callable, key: jax.Array, games: int) -> jax.Array:
    def one_ply(carry: tuple) -> tuple:
        states, key = carry
        key, subkey = jax.random.split(key)
        return jax.vmap(OTHELLO.step)(states, pick(subkey, states.legal_action_mask)), key

    first = jax.vmap(OTHELLO.init)(jax.random.split(key, games)), key
    final, _ = jax.lax.while_loop(lambda carry: ~carry[0].terminated.all(), one_ply, first)
    return final.rewards


def with_one_number(key: jax.Array, legal: jax.Array) -> jax.Array:
    """As our playouts pick. pgx's `act_randomly` draws a random number for every square."""
    so_far = jnp.cumsum(legal, axis=1)
    return (so_far <= jax.random.uniform(key, (len(legal), 1)) * so_far[:, -1:]).sum(axis=1)


def best_pgx(say: Callable[[str], None]) -> Work:
    """pgx as it comes, with its own random player, at its best batch size."""

    def measure(pick: Callable, batch: int, words: str) -> float:
        work = in_batches(partial(playouts, pick), batch, GAMES)
        timed(work.warm_up)
        speed = max(speed_of(work), speed_of(work))
        say(f"pgx {pgx.__version__}, {batch} parallel games{words}: {speed:,.0f} games a second")
        return speed

    best = max(BATCH_SIZES, key=lambda batch: measure(act_randomly, batch, ""))
    measure(with_one_number, best, ", given our cheaper random player (not used below)")
    return in_batches(partial(playouts, act_randomly), best, GAMES)
