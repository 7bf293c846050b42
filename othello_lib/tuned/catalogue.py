"""Every method by name, whether it uses the training loop or is one of the linear pair."""

from collections.abc import Callable
from typing import Any, TypeAlias

import jax.numpy as jnp
import numpy as np

from othello_lib.errors import one_of
from othello_lib.learn import linear as agents
from othello_lib.tuned.lspi import settings as linear
from othello_lib.tuned.lspi.settings import LinearSettings, make_linear_settings
from othello_lib.tuned.methods import METHODS
from othello_lib.tuned.settings import Settings, make_settings

AnySettings: TypeAlias = Settings | LinearSettings


def settings_for(method: str, **given: Any) -> AnySettings:
    """The checked settings of any method. Players go by name."""
    method = one_of("method", method, [*METHODS, *linear.METHODS])
    return (make_settings if method in METHODS else make_linear_settings)(method, **given)


def settings_type(method: object) -> type[AnySettings] | None:
    return LinearSettings if method in linear.METHODS else Settings if method in METHODS else None


def judge_of(settings: AnySettings) -> Callable:
    """How the trained agent values moves: a function of its weights and a batch of states."""
    if isinstance(settings, LinearSettings):
        return agents.expected_scores
    return METHODS[settings.method].model(settings).expected_scores


def first_weights(settings: AnySettings) -> Any:
    """What the loop starts from. For the linear pair, just weights of the right shape."""
    if isinstance(settings, LinearSettings):
        return {"linear": jnp.zeros(agents.SHAPES[settings.method])}
    model, luck = METHODS[settings.method].model(settings), np.random.default_rng(settings.seed)
    return model.first_weights(luck, settings.hidden, settings.spread)
