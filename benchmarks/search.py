"""Self-play by PUCT with one trained network: our search on our rules, and mctx's on pgx's."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import mctx

import othello_lib as ol
from benchmarks.peer import OTHELLO
from benchmarks.timing import Check, Work, in_batches, speed_of, timed
from othello_course.stored_players import stored_agent_path
from othello_lib.agents.alphazero import noisy_search
from othello_lib.compiling import WIDE_VECTORS

SIMULATIONS, GAMES, BATCH_SIZES = 32, 64, (4, 16, 64)
EXPLORATION, NOISE = 1.25, 0.25  # mctx's defaults


def by_our_search(network: Any, weights: Any, key: jax.Array, batch: int) -> jax.Array:
    env = ol.Env()
    search = partial(noisy_search, env, network, SIMULATIONS, EXPLORATION, NOISE, weights)

    def move(games: Any, key: jax.Array) -> tuple:
        search_key, move_key = jax.random.split(key)
        actions = jax.random.categorical(move_key, jnp.log(search(games, search_key).visits[0]))
        games, _, discount = env.after(games, actions)
        return games, discount == 0

    return plies_to_the_end(move, env.reset(key, batch), key)


def by_mctx_on_pgx(network: Any, weights: Any, key: jax.Array, batch: int) -> jax.Array:
    """There a pass is a 65th move, and the sides always take turns."""

    def evaluate(games: Any) -> dict:
        legal = games.legal_action_mask
        planes = [games.observation, legal[:, :64].reshape(-1, 8, 8, 1)]
        logits, value = network(weights, jnp.concatenate(planes, axis=-1).astype(jnp.float32))
        logits = jnp.pad(logits, ((0, 0), (0, 1)))
        return {"prior_logits": jnp.where(legal, logits, -1e9), "value": value}

    def expand(_: None, key: jax.Array, actions: jax.Array, before: Any) -> tuple:
        games = jax.vmap(OTHELLO.step)(before, actions)
        reward = games.rewards[jnp.arange(batch), before.current_player]
        discount = jnp.where(games.terminated, 0.0, -1.0)
        return mctx.RecurrentFnOutput(reward=reward, discount=discount, **evaluate(games)), games

    def move(games: Any, key: jax.Array) -> tuple:
        root = mctx.RootFnOutput(embedding=games, **evaluate(games))
        found = mctx.muzero_policy(None, key, root, expand, SIMULATIONS, ~games.legal_action_mask)
        games = jax.vmap(OTHELLO.step)(games, found.action)
        return games, games.terminated

    return plies_to_the_end(move, jax.vmap(OTHELLO.init)(jax.random.split(key, batch)), key)


def plies_to_the_end(move: Callable, games: Any, key: jax.Array) -> jax.Array:
    def one_ply(now: tuple) -> tuple:
        _, games, plies = now
        games, over = move(games, jax.random.fold_in(key, plies))
        return ~over.all(), games, plies + 1

    return jax.lax.while_loop(lambda now: now[0], one_ply, (True, games, jnp.int32(0)))[2]


def at_the_best_batch_size(self_play: Callable) -> Work:
    def check(plies: list[int]) -> Check:
        return Check(60 <= max(plies) < 80, f"whole games, {GAMES // len(plies)} in parallel")

    run = ol.load_run(stored_agent_path("methods/alphazero"))
    # It is compiled as in ol.train.
    play = jax.jit(self_play, static_argnums=(0, 3), compiler_options=WIDE_VECTORS)
    play_stored = partial(play, run.network, run.weights)
    works = [in_batches(play_stored, batch, GAMES) for batch in BATCH_SIZES]
    for work in works:
        timed(work.warm_up)
    return max(works, key=speed_of)._replace(check=check)
