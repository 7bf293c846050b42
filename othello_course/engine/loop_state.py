"""The data that the training loop works on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from othello_course.engine.models.model import Model
from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State

_STATIC = {"static": True}


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class LoopConfig:
    """The settings as the loop needs them. Changing a static one means compiling again."""

    games: jax.Array
    learning_rate: jax.Array
    discount: jax.Array
    trace_decay: jax.Array
    idle_reward: jax.Array  # for a move that does not end the game
    exploration: jax.Array  # ε or the temperature, at evenly spaced points of the run
    openings: State
    method: str = field(metadata=_STATIC)
    model: Model = field(metadata=_STATIC)
    signal: Callable[[jax.Array, jax.Array], jax.Array] = field(metadata=_STATIC)
    explore: Callable[..., Move] = field(metadata=_STATIC)
    learn_from_opponent: bool = field(metadata=_STATIC)


class LastMove(NamedTuple):
    """What a seat did on its last turn. It is `waiting` until that move has been learned from."""

    state: State
    move: Move
    waiting: jax.Array


class LoopState(NamedTuple):
    """All that changes as training goes on. The last five fields hold an entry for each game."""

    weights: Any
    rounds: jax.Array
    finished: jax.Array  # how many games are over
    number: jax.Array  # which game of the run this is, or is next to start here
    playing: jax.Array
    state: State
    last: tuple[LastMove, LastMove]
    traces: Any  # TD(λ)'s, shaped like the weights but with the games first. Otherwise None.


class Turn(NamedTuple):
    """What a seat sees and does on one turn, in every game."""

    seat: int
    state: State
    moving: jax.Array  # False where it must pass, or there is no game
    over: jax.Array
    reward: jax.Array
    discount: jax.Array
    values: jax.Array  # of all the moves
    legal: jax.Array
    move: Move
    value: jax.Array  # of that move
    uniform: jax.Array


def begin(config: LoopConfig, weights: Any, num_envs: int, finished: int = 0) -> LoopState:
    """Training before its first round, with every board empty."""
    no, number = jnp.zeros(num_envs, bool), finished + jnp.arange(num_envs)
    empty = State(jnp.zeros(num_envs, jnp.uint64), jnp.zeros(num_envs, jnp.uint64), no)
    last, traces = LastMove(empty, jnp.zeros(num_envs, jnp.int32), no), None
    if config.method == "td-lambda":
        traces = jax.tree.map(lambda w: jnp.zeros((num_envs, *w.shape)), weights)
    rounds = jnp.int32(0)
    return LoopState(weights, rounds, rounds + finished, number, no, empty, (last, last), traces)
