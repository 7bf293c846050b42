"""The update rules. Each gives the target for one move: what its value should have been.

A transition runs from one of a player's turns to that same player's next turn, so the opponent's
reply, and any pass, lie inside it and no sign ever changes. `reward` is 0 until the game ends, and
then 1 for a win, ½ for a draw or 0 for a loss. `discount` is γ, or 0 once the game is over.
"""

from typing import TypeAlias

import jax
import jax.numpy as jnp

from othello_lib.game.bitboards import Move
from othello_lib.play.player import Values, only_legal

Scalar: TypeAlias = jax.Array


def td_target(reward: Scalar, discount: Scalar, next_value: Scalar) -> Scalar:
    """r + γ V(s'), where s' is the afterstate of the player's next move."""
    return reward + discount * next_value


def sarsa_target(reward: Scalar, discount: Scalar, next_values: Values, next_move: Move) -> Scalar:
    """r + γ Q(s', a'), where a' is the move really played, even if it was a random one."""
    return reward + discount * next_values[next_move]


def q_target(
    reward: Scalar, discount: Scalar, next_values: Values, next_legal: jax.Array
) -> Scalar:
    """r + γ max Q(s', a') over the legal moves a'. At least one of `next_legal` is True."""
    return reward + discount * jnp.max(only_legal(next_values, next_legal))


def cross_entropy_signal(value: Scalar, target: Scalar) -> Scalar:
    """The error, applied before the output's sigmoid."""
    return target - value


def squared_error_signal(value: Scalar, target: Scalar) -> Scalar:
    """The error, passed back through the output's sigmoid, whose slope is v (1 - v)."""
    return (target - value) * value * (1 - value)


# The two readings of "backpropagate the error": how hard to push the output's logit.
GRADIENTS = {"cross-entropy": cross_entropy_signal, "squared-error": squared_error_signal}
