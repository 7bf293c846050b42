"""V(s) by an n-tuple network, with a set of tables for each stage of the game."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.engine.models.model import Model
from othello_course.engine.perceptrons import random_arrays, sigmoid
from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import Move, count
from othello_lib.game.rules import State, afterstate, encode
from othello_lib.learn.tuples import squares_of, weights_a_stage
from othello_lib.play import ntuples
from othello_lib.play.player import Values

COUNTS = 65  # a side has 0 to 64 discs
COUNT_LOOKUPS = 4  # lopsided boards are rare, so that table takes several shares of each step


def tables_of(weights: dict[str, jax.Array], tuples: Sequence[str]) -> list[np.ndarray]:
    """The first stage's weights as one table for each tuple, as `tuple_sum` takes them."""
    ends = np.cumsum([3 ** len(squares) for squares in squares_of(tuples)])
    return np.split(np.asarray(weights["tables"]), ends)[:-1]


@cache  # the same Model each time, or jit would compile again
def ntuple_network(tuples: tuple[str, ...], stages: int, count_discs: bool) -> Model:
    """With `count_discs` there is one more table, for the two sides' numbers of discs.

    Having few discs is good until the last one is flipped, and no tuple sees enough to know that.
    A board without any disc of theirs is then valued as the win that it is.
    """
    lookups = ntuples.lookups_for([ntuples.symmetric_images(s) for s in squares_of(tuples)])
    size = weights_a_stage(tuples)

    def first_weights(rng: np.random.Generator, hidden: int, spread: float) -> Any:
        return {"tables": random_arrays(rng, spread, (stages * size + count_discs * COUNTS**2,))[0]}

    def places(boards: State) -> jax.Array:
        stage = (count(boards.mine | boards.theirs) - 5).clip(0) * stages // 60  # 5 to 64 discs
        found = ntuples.active_places(lookups, encode(boards)) + compute_once(stage * size)
        if not count_discs:
            return found
        counted = compute_once(stages * size + COUNTS * count(boards.mine) + count(boards.theirs))
        return jnp.vstack([found, *[counted] * COUNT_LOOKUPS])

    def active(states: State, moves: Move) -> jax.Array:
        return places(compute_once(afterstate(states, moves)))

    def logit(weights: Any, states: State, moves: Move) -> jax.Array:
        return ntuples.total(weights["tables"], active(states, moves))

    def values(weights: Any, states: State) -> Values:
        def value_of(boards: State) -> jax.Array:
            value = sigmoid(ntuples.total(weights["tables"], places(boards)))
            return jnp.where(boards.theirs == 0, 1.0, value) if count_discs else value

        return ntuples.value_each_afterstate(value_of, states)

    return Model(first_weights, values, logit, values, active=active)
