"""The ways to turn weights into the values of moves. Each is a `Model`."""

from typing import Any

import jax.numpy as jnp
import numpy as np

from othello_course.engine.lspi.players import SHAPES, linear_player
from othello_course.engine.models import action_values, afterstate_values
from othello_course.engine.models.model import Model
from othello_course.engine.models.three_features import THREE_FEATURES
from othello_course.engine.models.tuple_tables import ntuple_network
from othello_course.engine.papers import LINEAR, PaperSettings
from othello_lib.play.player import Player


def model_of(settings: PaperSettings) -> Model:
    match settings.method:
        case "td":
            return afterstate_values.FROM_THE_MOVERS_SIDE
        case "td-lambda":
            return afterstate_values.FROM_BLACKS_SIDE
        case "td-linear":
            return THREE_FEATURES
        case "ntuple":
            return ntuple_network(settings.tuples, settings.stages, settings.count_discs)
    if settings.networks == "per-action":
        model = action_values.network_for_each_action(settings.activation)
    else:
        model = action_values.one_network(settings.activation, settings.layers)
    if settings.inputs == "black":
        model = action_values.shown_blacks_side(model)
    return action_values.doubled(model) if settings.method == "double-q" else model


def first_weights(settings: PaperSettings) -> Any:
    """What the loop starts from. For the linear pair, just weights of the right shape."""
    if settings.method in LINEAR:
        return {"linear": jnp.zeros(SHAPES[settings.method], jnp.float32)}
    rng = np.random.default_rng(settings.seed)
    return model_of(settings).first_weights(rng, settings.hidden, settings.spread)


def player_of(settings: PaperSettings, weights: Any) -> Player:
    if settings.method in LINEAR:
        return linear_player(settings.name, weights["linear"])
    return Player(
        name=settings.name,
        evaluate=model_of(settings).expected_scores,
        params=weights,
        scale="score",
    )
