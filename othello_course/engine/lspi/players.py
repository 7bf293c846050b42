"""The linear agents' weights, as players."""

import jax.numpy as jnp
from jax.typing import ArrayLike

from othello_lib.learn.linear import expected_scores
from othello_lib.play.player import Player

SHAPES = {"td-features": (2, 71), "lspi": (2, 211)}  # a row for each parity


def linear_player(name: str, weights: ArrayLike) -> Player:
    """The player with these 142 or 422 weights."""
    params = jnp.float32(weights).ravel()
    return Player(name=name, evaluate=expected_scores, params=params, scale="score", speed="slow")
