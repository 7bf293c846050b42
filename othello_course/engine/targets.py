"""The update rules. Each gives the target for one move: what its value should have been.

A transition runs from one of a player's turns to that same player's next turn, so the opponent's
reply, and any pass, lie inside it and no sign ever changes. `reward` is 0 until the game ends, and
then 1 for a win, ½ for a draw or 0 for a loss (1, 0 and -1 where values go down to -1). `discount`
is γ, or 0 once the game is over.
"""

from collections.abc import Callable
from typing import TypeAlias

import jax
import jax.numpy as jnp
import numpy as np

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


def double_q_target(
    reward: Scalar,
    discount: Scalar,
    next_values: Values,
    other_values: Values,
    next_legal: jax.Array,
) -> Scalar:
    """r + γ Q_B(s', argmax Q_A(s', a')), where A is the network that is learning."""
    return reward + discount * other_values[jnp.argmax(only_legal(next_values, next_legal))]


RULES: dict[str, Callable] = {"q": q_target, "sarsa": sarsa_target, "double-q": double_q_target}
RULES |= dict.fromkeys(("td", "td-lambda", "td-linear", "ntuple"), td_target)


def tuple_step(
    weights: jax.Array, active: jax.Array, error: Scalar, learning_rate: Scalar
) -> jax.Array:
    """The weights, after those at the places `active` have shared a step of α × error evenly."""
    return weights.at[active].add(learning_rate * error / len(active))


def discounted_returns(reward: float, moves: int, discount: float) -> np.ndarray:
    """What each of a player's moves really brought: the reward, times γ for each later move."""
    return reward * discount ** np.arange(moves)[::-1]


def cross_entropy_signal(value: Scalar, target: Scalar) -> Scalar:
    """The error, applied before the output's sigmoid."""
    return target - value


def squared_error_signal(value: Scalar, target: Scalar) -> Scalar:
    """The error, passed back through the output's sigmoid, whose derivative is v (1 - v)."""
    return (target - value) * value * (1 - value)


def squared_error_signal_for_tanh(value: Scalar, target: Scalar) -> Scalar:
    """The same for an output that is a tanh, whose derivative is 1 - v²."""
    return (target - value) * (1 - value**2)


# Two readings of "backpropagate the error": how fast the loss falls as the output's logit rises.
GRADIENTS = {"cross-entropy": cross_entropy_signal, "squared-error": squared_error_signal}
