"""Self-play with lesson 14's Gumbel search and network, on our rules and on pgx's."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import mctx

import othello_lib as ol
from benchmarks.timing import Check, Work, in_batches, speed_of, timed
from othello_lib.compiling import WIDE_VECTORS

SIMULATIONS, GAMES, BATCH_SIZES = 8, 512, (32, 128, 512)
NETWORK = ol.MLP(hidden=(128,), outputs="both")


class Rules(NamedTuple):
    start: Callable  # of a key and a number of games
    boards: Callable
    legal: Callable
    after: Callable  # the games, reward and discount


def our_rules() -> Rules:
    env = ol.Env()
    return Rules(env.reset, env.observe, env.legal, env.after)


def pgxs_rules() -> Rules:
    """There a pass is a 65th move, and the sides always take turns."""
    from benchmarks.peer import OTHELLO

    def boards(states: Any) -> jax.Array:
        legal = states.legal_action_mask[:, :64].reshape(-1, 8, 8, 1)
        return jnp.concatenate([states.observation, legal], axis=-1).astype(jnp.float32)

    def after(before: Any, moves: jax.Array) -> tuple:
        states = jax.vmap(OTHELLO.step)(before, moves)
        reward = states.rewards[jnp.arange(len(moves)), before.current_player]
        return states, reward, jnp.where(states.terminated, 0.0, -1.0)

    return Rules(
        lambda key, n: jax.vmap(OTHELLO.init)(jax.random.split(key, n)),
        boards,
        lambda states: states.legal_action_mask,
        after,
    )


@partial(jax.jit, static_argnums=(0, 3), compiler_options=WIDE_VECTORS)  # as in ol.train
def self_play(rules: Rules, weights: Any, key: jax.Array, batch: int) -> Any:
    """How many plies it takes for every game to end."""

    def judge(games: Any) -> dict[str, jax.Array]:
        (logits, value), legal = NETWORK(weights, rules.boards(games)), rules.legal(games)
        logits = jnp.pad(logits, ((0, 0), (0, legal.shape[1] - 64)))
        return {"prior_logits": jnp.where(legal, logits, -1e9), "value": value}

    def expand(_: None, key: jax.Array, moves: jax.Array, games: Any) -> tuple:
        games, reward, discount = rules.after(games, moves)
        return mctx.RecurrentFnOutput(reward=reward, discount=discount, **judge(games)), games

    def one_ply(now: tuple) -> tuple:
        games, _, plies = now
        root, ply_key = (
            mctx.RootFnOutput(embedding=games, **judge(games)),
            jax.random.fold_in(key, plies),
        )
        found = mctx.gumbel_muzero_policy(
            None, ply_key, root, expand, SIMULATIONS, ~rules.legal(games)
        )
        games, _, discount = rules.after(games, found.action)
        return games, discount, plies + 1

    first = rules.start(key, batch), jnp.ones(batch), 0
    return jax.lax.while_loop(lambda now: now[1].any(), one_ply, first)[2]


def at_the_best_batch_size(make_rules: Callable[[], Rules]) -> Work:
    def check(plies: list[int]) -> Check:
        return Check(60 <= max(plies) < 80, f"whole games, {GAMES // len(plies)} abreast")

    play = partial(self_play, make_rules(), NETWORK.init(jax.random.key(0)))
    works = [in_batches(play, batch, GAMES)._replace(check=check) for batch in BATCH_SIZES]
    for work in works:
        timed(work.warm_up)
    return max(works, key=speed_of)
