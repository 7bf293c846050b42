"""Q(s, a): networks that look at the board as it stands, and have an output for every square."""

from functools import cache
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.engine.models.model import Model
from othello_course.engine.perceptrons import (
    ACTIVATIONS,
    Weights,
    all_logits,
    one_logit,
    random_arrays,
    random_weights,
    sigmoid,
)
from othello_lib.compiling import compute_once, rows
from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State, encode
from othello_lib.play.player import Values


class Pair(NamedTuple):
    """The two networks of Double Q-learning. They change places at random as they learn."""

    first: Any
    second: Any


@cache  # the same Model each time, or jit would compile again
def one_network(activation: str, layers: int) -> Model:
    units = ACTIVATIONS[activation]

    def first_weights(rng: np.random.Generator, hidden: int, spread: float) -> Any:
        return random_weights(rng, hidden, 64, spread, activation, layers)

    def logits(weights: Any, states: State) -> jax.Array:
        return all_logits(weights, encode(states), units)

    def logit(weights: Any, states: State, moves: Move) -> jax.Array:
        return one_logit(weights, encode(states), moves, units)

    return _squashed(activation, first_weights, logits, logit)


@cache
def network_for_each_action(activation: str) -> Model:
    """64 networks with one output each. Every array of their Weights has a row for each square."""
    units = ACTIVATIONS[activation]

    def first_weights(rng: np.random.Generator, hidden: int, spread: float) -> Weights:
        sums = 2 * hidden if activation == "maxout" else hidden
        shapes = (64, sums, 64), (64, sums), (64, 1, hidden), (64, 1)
        return Weights(*random_arrays(rng, spread, *shapes))

    def logits(weights: Weights, states: State) -> jax.Array:
        return jax.vmap(lambda network: all_logits(network, encode(states), units)[0])(weights)

    def logit(weights: Weights, states: State, moves: Move) -> jax.Array:
        def of_one_game(network: Weights, board: jax.Array) -> jax.Array:
            return all_logits(network, board[:, None], units)[0, 0]

        networks = jax.tree.map(lambda array: rows(array, moves), weights)
        return jax.vmap(of_one_game, in_axes=(0, 1))(networks, encode(states))

    return _squashed(activation, first_weights, logits, logit)


@cache
def doubled(single: Model) -> Model:
    """Two networks: the first acts and learns, the second evaluates. In play they average."""

    def first_weights(*how: Any) -> Pair:
        return Pair(single.first_weights(*how), single.first_weights(*how))

    def expected_scores(pair: Pair, states: State) -> Values:
        return (
            single.expected_scores(pair.first, states) + single.expected_scores(pair.second, states)
        ) / 2

    return single._replace(
        first_weights=first_weights,
        values=lambda pair, states: single.values(pair.first, states),
        logit=lambda pair, states, moves: single.logit(pair.first, states, moves),
        expected_scores=expected_scores,
    )


@cache
def shown_blacks_side(model: Model) -> Model:
    """Black's discs go in as +1 whoever is to move. The values are still the mover's."""

    def from_black(function: Any) -> Any:
        def shown(weights: Any, states: State, *more: Any) -> jax.Array:
            black = jnp.where(states.black_to_move, states.mine, states.theirs)
            white = (states.mine | states.theirs) ^ black
            return function(weights, compute_once(states._replace(mine=black, theirs=white)), *more)

        return shown

    return model._replace(
        values=from_black(model.values),
        logit=from_black(model.logit),
        expected_scores=from_black(model.expected_scores),
    )


def _squashed(activation: str, first_weights: Any, logits: Any, logit: Any) -> Model:
    """A sigmoid network has sigmoid outputs. The others have tanh outputs, from -1 to 1."""
    squash, lowest = (sigmoid, 0.0) if activation == "sigmoid" else (jnp.tanh, -1.0)

    def values(weights: Any, states: State) -> Values:
        return squash(logits(weights, states))

    def expected_scores(weights: Any, states: State) -> Values:
        return (values(weights, states) - lowest) / (1 - lowest)

    return Model(first_weights, values, logit, expected_scores, squash, lowest)
