"""What the training loop needs to know about a network."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import numpy as np

from othello_course.engine.perceptrons import sigmoid
from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State
from othello_lib.play.player import Values


class Model(NamedTuple):
    """Functions of some weights. A value is seen from the mover's side, and a win is worth 1."""

    first_weights: Callable[[np.random.Generator, int, float], Any]  # (rng, hidden, spread)
    values: Callable[[Any, State], Values]  # of every move, for choosing one in training
    logit: Callable[[Any, State, Move], jax.Array]  # of one move, before it is squashed
    expected_scores: Callable[[Any, State], Values]  # from 0 to 1, as the finished agent plays
    squash: Callable[[jax.Array], jax.Array] = sigmoid
    lowest: float = 0.0  # what a lost game is worth: 0, or -1 if the values go that low
    active: Callable[[State, Move], jax.Array] | None = None  # the table entries that a move uses
