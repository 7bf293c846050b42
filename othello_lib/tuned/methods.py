"""The methods that use the training loop: each one's network, rule and paper's settings."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import jax

from othello_lib.tuned import updates
from othello_lib.tuned.models.action_values import (
    doubled,
    network_for_each_action,
    one_network,
    shown_blacks_side,
)
from othello_lib.tuned.models.afterstate_values import FROM_BLACKS_SIDE, FROM_THE_MOVERS_SIDE
from othello_lib.tuned.models.model import Model
from othello_lib.tuned.models.three_features import THREE_FEATURES
from othello_lib.tuned.models.tuple_tables import SIXES, ntuple_network
from othello_lib.tuned.targets import double_q_target, q_target, sarsa_target, td_target


class Method(NamedTuple):
    model: Callable[[Any], Model]  # from the settings
    rule: Callable[..., jax.Array]
    rule_needs: tuple[str, ...]  # the rule's arguments after `reward` and `discount`
    options: tuple[str, ...]  # which of OPTIONS it has
    defaults: Mapping[str, Any]  # where they differ from those of `Settings`
    update: Callable = updates.one_step


def _action_values(settings: Any) -> Model:
    if settings.networks == "per-action":
        model = network_for_each_action(settings.activation)
    else:
        model = one_network(settings.activation, settings.layers)
    return shown_blacks_side(model) if settings.inputs == "black" else model


# The settings that make sense only for some methods.
_OF_ANY_NETWORK = ("hidden", "gradient")
_OF_Q_NETWORKS = (*_OF_ANY_NETWORK, "activation", "layers", "networks", "inputs", "discount_to")
_OF_TRACES = ("trace_decay", "trace")
_OF_TABLES = ("tuples", "stages", "count_discs", "step")
OPTIONS = _OF_Q_NETWORKS + _OF_TRACES + _OF_TABLES

# `games` is enough to see some learning in seconds, and `abreast` the fewest that reach full speed.
METHODS = {
    "q": Method(_action_values, q_target, ("next_values", "next_legal"), _OF_Q_NETWORKS, {}),
    "sarsa": Method(_action_values, sarsa_target, ("next_values", "next_move"), _OF_Q_NETWORKS, {}),
    "td": Method(
        lambda settings: FROM_THE_MOVERS_SIDE,
        td_target,
        ("next_value",),
        _OF_ANY_NETWORK,
        {"learning_rate": 0.001, "games": 100_000, "abreast": 256},
    ),
    "td-lambda": Method(
        lambda settings: FROM_BLACKS_SIDE,
        td_target,
        ("next_value",),
        _OF_ANY_NETWORK + _OF_TRACES,
        {
            "learning_rate": 0.001,
            "games": 125_000,
            "abreast": 64,
            "gradient": "squared-error",
            "trace_decay": 1.0,
            "epsilon": 0.5,
            "schedule": "late",
            "from_openings": False,
            "learn_from_opponent": True,
            "test_against": ("rand",),
        },
        updates.along_the_trace,
    ),
    "double-q": Method(
        lambda settings: doubled(_action_values(settings)),
        double_q_target,
        ("next_values", "other_values", "next_legal"),
        _OF_Q_NETWORKS,
        {"discount": 0.99, "games": 400_000},
        updates.one_step_then_shuffle,
    ),
    "td-linear": Method(
        lambda settings: THREE_FEATURES,
        td_target,
        ("next_value",),
        (),
        {"learning_rate": 0.002, "spread": 1.0, "games": 20_000, "abreast": 64},
    ),
    "ntuple": Method(
        lambda settings: ntuple_network(settings.tuples, settings.stages, settings.count_discs),
        td_target,
        ("next_value",),
        (*_OF_TABLES, "gradient"),
        {"tuples": SIXES, "learning_rate": 2.0, "spread": 0.0, "games": 100_000},
        updates.one_step_in_tables,
    ),
}

# Two papers use Q-learning, each with settings of its own.
Q_PAPERS: dict[str, Mapping[str, Any]] = {
    "van-der-ree": {},
    "ahmad": {
        "activation": "tanh",
        "hidden": 44,
        "spread": 0.1,
        "learning_rate": 0.1,
        "gradient": "squared-error",
        "schedule": "constant",
        "from_openings": False,
        "games": 5_000,
        "abreast": 64,
        "test_against": ("rand",),
    },
}
