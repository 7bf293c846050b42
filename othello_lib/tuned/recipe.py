"""The data that the training loop works on."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State
from othello_lib.tuned.models.model import Model


class Recipe(NamedTuple):
    """The choices that shape the compiled code. Changing one means compiling again."""

    model: Model
    rule: Callable[..., jax.Array]
    rule_needs: tuple[str, ...]  # the rule's arguments after `reward` and `discount`
    signal: Callable[[jax.Array, jax.Array], jax.Array]
    explore: Callable[..., Move]
    update: Callable[..., "Progress"]  # one of those in updates.py
    trace: Any  # how a trace grows, or None if the method has no traces
    step: Any  # how tables learn, or None if the model has no tables
    learn_from_opponent: bool


class Numbers(NamedTuple):
    """The choices that are only numbers, and so can change without compiling."""

    games: jax.Array
    learning_rate: jax.Array
    discount: jax.Array
    trace_decay: jax.Array
    idle_reward: jax.Array  # for a move that does not end the game
    exploration: jax.Array  # ε or the temperature, at evenly spaced points of the run
    openings: State


class LastMove(NamedTuple):
    """What a seat did on its last turn. It is `waiting` until that move has been learned from."""

    state: State
    move: Move
    waiting: jax.Array


class Progress(NamedTuple):
    """All that changes as training goes on. The last six fields hold an entry for each game."""

    weights: Any
    rounds: jax.Array
    finished: jax.Array  # how many games are over
    bad_target: jax.Array  # whether the rule has ever given NaN or infinity
    number: jax.Array  # which game of the run this is, or is next to start here
    playing: jax.Array
    state: State
    last: tuple[LastMove, LastMove]
    traces: Any  # TD(λ)'s, shaped like the weights but with the games first. Otherwise None.


class Sight(NamedTuple):
    """What a seat sees and does on one turn, in every game."""

    seat: int
    state: State
    moving: jax.Array  # False where it must pass, or there is no game
    over: jax.Array
    move: Move
    dice: jax.Array
    seen: dict[str, jax.Array]  # whatever a rule may ask for, by name


def begin(recipe: Recipe, weights: Any, abreast: int) -> Progress:
    """Training before its first round, with every board empty."""
    no, zero = jnp.zeros(abreast, bool), jnp.zeros((), jnp.int32)
    empty = State(jnp.zeros(abreast, jnp.uint64), jnp.zeros(abreast, jnp.uint64), no)
    last = LastMove(empty, jnp.zeros(abreast, jnp.int32), no)
    traces = recipe.trace and jax.tree.map(lambda w: jnp.zeros((abreast, *w.shape)), weights)
    return Progress(weights, zero, zero, no, jnp.arange(abreast), no, empty, (last, last), traces)


def where(condition: jax.Array, these: Any, those: Any) -> Any:
    """`jnp.where` for each array of two matching tuples."""
    return jax.tree.map(partial(jnp.where, condition), these, those)
