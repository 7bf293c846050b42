"""The learning methods by name: which network each uses, and which rule."""

from collections.abc import Callable
from typing import NamedTuple

import jax

from othello_lib.learn.rules import q_target, sarsa_target, td_target


class Method(NamedTuple):
    model: str
    rule: Callable[..., jax.Array]
    rule_needs: tuple[str, ...]  # the rule's arguments after `reward` and `discount`
    learning_rate: float  # the paper's
    abreast: int  # the fewest games side by side that reach full speed
    games: int  # enough to see it learn, in some seconds


METHODS = {
    "q": Method("action-values", q_target, ("next_values", "next_legal"), 0.01, 128, 200_000),
    "sarsa": Method(
        "action-values", sarsa_target, ("next_values", "next_move"), 0.01, 128, 200_000
    ),
    "td": Method("afterstate-values", td_target, ("next_value",), 0.001, 256, 100_000),
}
