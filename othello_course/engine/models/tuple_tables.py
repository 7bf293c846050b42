"""V(s) by an n-tuple network, with a set of tables for each stage of the game."""

from functools import cache

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.engine.models.model import Model
from othello_course.engine.perceptrons import random_arrays, sigmoid
from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import Move, count
from othello_lib.game.rules import State, afterstate, encode
from othello_lib.learn.tuples import tuple_places, weights_a_stage
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.ntuples import stage_of, total
from othello_lib.play.player import Values

COUNTS = 65  # a side has 0 to 64 discs
COUNT_LOOKUPS = 4  # lopsided boards are rare, so that table takes several shares of each step


@cache  # the same Model each time, or jit would compile again
def ntuple_network(tuples: tuple[str, ...], stages: int, count_discs: bool) -> Model:
    """The engine's n-tuple model. `count_discs` adds a table for the two sides' numbers of discs.

    Having few discs is good until the last one is flipped, and no tuple sees enough to know that.
    A board without any disc of theirs is then valued as the win that it is.
    """
    size = weights_a_stage(tuples)

    def first_weights(rng: np.random.Generator, hidden: int, spread: float) -> dict:
        return {"tables": random_arrays(rng, spread, (stages * size + count_discs * COUNTS**2,))[0]}

    def places(boards: State) -> Array:
        stage = stage_of(count(boards.mine | boards.theirs), stages)
        found = tuple_places(tuples, encode(boards)) + compute_once(stage * size)
        if not count_discs:
            return found
        counted = compute_once(stages * size + COUNTS * count(boards.mine) + count(boards.theirs))
        return jnp.vstack([found, *[counted] * COUNT_LOOKUPS])

    def active(states: State, moves: Move) -> Array:
        return places(compute_once(afterstate(states, moves)))

    def logit(weights: dict, states: State, moves: Move) -> Array:
        return total(weights["tables"], active(states, moves))

    def values(weights: dict, states: State) -> Values:
        def value_of(each: Candidates) -> Array:
            after = each.after
            value = sigmoid(total(weights["tables"], places(after)))
            return jnp.where(after.theirs == 0, 1.0, value) if count_discs else value

        return value_each_move(value_of, states)

    return Model(first_weights, values, logit, values, active=active)
