"""The value of every legal action, from the value of the state that it leaves."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once, rows
from othello_lib.errors import OthelloError
from othello_lib.learn.game_batch import GameBatch, from_square, whole
from othello_lib.learn.other_env import is_othello
from othello_lib.play.afterstates import list_moves


def afterstate_values(
    env: Any, env_state: Any, value_of: Callable[[Array], Array], gamma: Any = 1.0
) -> Array:
    """`reward + gamma * discount * value_of(obs)` after each action, of shape (n, num_actions).

    An illegal action gets -inf, and costs no time: the legal ones of all the games go into one
    list, which is valued a block at a time. The result carries no gradient.
    """
    num_envs = len(jax.tree.leaves(env_state)[0])
    if isinstance(env_state, GameBatch) and is_othello(env):
        listed, length = _list_squares(env.size, env_state)
    else:
        listed, length = _list_actions(env.legal(env_state))
    block = min(max(num_envs, 32), len(listed))

    def value_block(number: Any, values: Array) -> Array:
        states, games, actions = _block(block, env_state, listed, number)
        after, reward, discount = env.after(states, actions)
        next_values = jax.lax.stop_gradient(value_of(compute_once(env.observe(after))))
        if jnp.shape(next_values) != (block,):
            raise OthelloError(
                f"value_of must give one value for each of {block} observations, "
                f"not an array of shape {jnp.shape(next_values)}."
            )
        return values.at[games, actions].set(reward + gamma * discount * next_values)

    values = jnp.full((num_envs, env.num_actions), -jnp.inf, jnp.float32)
    blocks = (length + block - 1) // block
    if isinstance(blocks, jax.core.Tracer):
        return jax.lax.stop_gradient(jax.lax.fori_loop(0, blocks, value_block, values))
    # Outside jit, that loop would be compiled again at every call.
    return reduce(lambda so_far, number: value_block(number, so_far), range(blocks), values)


@jax.jit(static_argnums=0)
def _block(size: int, env_state: Any, listed: Array, number: Array) -> tuple[Any, Array, Array]:
    """The states, games and actions of one block of the list."""
    num_envs = len(jax.tree.leaves(env_state)[0])
    entries = jax.lax.dynamic_slice_in_dim(listed, number * size, size)
    actions, games = jax.lax.div(entries, num_envs), jax.lax.rem(entries, num_envs)
    return compute_once((rows(env_state, games), games, actions))


@jax.jit
def _list_actions(legal: Array) -> tuple[Array, Array]:
    """Every legal action as `action * num_envs + game`, padded with the first, and their number."""
    by_action = legal.T.ravel()
    return jnp.flatnonzero(by_action, size=legal.size, fill_value=by_action.argmax()), legal.sum()


@jax.jit(static_argnums=0)
def _list_squares(size: int, games: GameBatch) -> tuple[Array, Array]:
    """The same list for Othello, made faster from its bitboards."""
    listed, length = list_moves(compute_once(whole(games.legal)))
    if size < 8:
        squares, places = divmod(listed, len(games.legal))
        listed = from_square(size, squares) * len(games.legal) + places
    return listed, length
