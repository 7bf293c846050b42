"""Exercises of lesson 05: three on returns, and then the functions of `agents/td_lambda.py`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick, shares
from othello_course.exercises.made_up_games import (
    LOST_SIGN,
    NO_PASS,
    ON_POLICY_MISTAKES,
    SIGN_MISTAKES,
    TARGET_MISTAKES,
    V_NETWORK,
    outcomes,
    random_like,
    step_exercise,
)
from othello_lib.agents import td_lambda


def n_step_return(rewards: NDArray, discounts: NDArray, last_value: Any) -> Any:
    """The target for the first of n moves, given the value of the move that follows them."""
    target = last_value
    for reward, discount in zip(rewards[::-1], discounts[::-1], strict=True):
        target = reward + discount * target
    return target


def lambda_targets(values: NDArray, rewards: NDArray, discounts: NDArray, decay: float) -> NDArray:
    """The λ-return of each move of one whole game."""
    targets = np.array(rewards, float)  # already right for the last move
    for t in reversed(range(len(values) - 1)):
        targets[t] += discounts[t] * ((1 - decay) * values[t + 1] + decay * targets[t + 1])
    return targets


def backward_view(
    td_errors: NDArray, value_grads: NDArray, discounts: NDArray, decay: float
) -> NDArray:
    """The sum of all the updates that each weight gets, by way of a trace."""
    trace, updates = np.zeros(value_grads.shape[1]), np.zeros(value_grads.shape[1])
    for td_error, value_grad, discount in zip(td_errors, value_grads, discounts, strict=True):
        trace = trace + value_grad
        updates = updates + td_error * trace
        trace = decay * discount * trace
    return updates


def _window(rng: Rng, size: int) -> Case:
    """Moves in a row, where a game may end anywhere. From size 6 on they are a batch of two."""
    moves, batch = rng.integers(1, min(size, 4) + 2), (2,) if size > 5 else ()
    rewards, discounts = outcomes(rng, (moves, *batch))
    last_value = numbers(rng, size, batch or None)
    return case_of(rewards=rewards, discounts=discounts, last_value=last_value)


def _whole_game(rng: Rng, size: int) -> Case:
    moves = int(rng.integers(1, size + 2))
    discounts = np.append(rng.choice([-1.0, -1.0, 1.0], moves - 1), 0)
    rewards = pick(rng, [1.0, -1.0, 0.0]) * (discounts == 0)
    values, decay = numbers(rng, size, moves), shares(rng, size)
    return case_of(values=values, rewards=rewards, discounts=discounts, decay=decay)


def _moves_in_a_row(rng: Rng, size: int) -> Case:
    moves, weights = int(rng.integers(1, min(size, 4) + 2)), 1 + size // 4
    return case_of(
        td_errors=numbers(rng, size, moves),
        value_grads=numbers(rng, size, (moves, weights)),
        discounts=outcomes(rng, moves)[1],
        decay=shares(rng, size),
    )


def _traces(rng: Rng, size: int) -> Case:
    """Every axis has length 2, so that a product along the wrong one is wrong and no error."""
    weights = [{"weight": np.zeros((2, 2)), "bias": np.zeros(2)}]
    traces, value_grads = (random_like(rng, weights, 2) for _ in range(2))
    words, given = case_of(td_errors=shares(rng, size, 2) - 0.5, decay=outcomes(rng, 2)[1] / 2)
    return Case(f"for two games and one layer, {words}", (traces, value_grads, *given))


_NEVER_WIPED = "Your trace decays by λ alone. Whose side is it seen from next, and in which game?"
_NO_TRACE = "Each TD error reaches only its own move, as in TD(0). What should the trace hold?"
_DECAYED_EARLY = (
    "You decay the trace before the update. A discount tells what comes after its move, so which "
    "TD errors should it bear on?"
)

EXERCISES = [
    Exercise(
        n_step_return,
        _window,
        {
            "You add up the rewards as they are. Whose is each, and in which game?": {
                "return target": "return rewards.sum(0) + discounts.prod(0) * last_value"
            },
            "You meet the moves in the wrong order. Which of them does `last_value` follow?": {
                "rewards[::-1], discounts[::-1]": "rewards, discounts"
            },
            "`last_value` plays no part. What is the target if no game ends in these moves?": {
                "= last_value": "= 0"
            },
            **TARGET_MISTAKES,
        },
    ),
    Exercise(
        lambda_targets,
        _whole_game,
        {
            "Your targets run from the last move to the first.": {
                "return targets": "return targets[::-1]"
            },
            "λ and 1 − λ have changed places. At λ = 1 only the result should count.": {
                "(1 - decay)": "decay",
                "+ decay": "+ (1 - decay)",
            },
            "You blend in the move's own value. Which is the first estimate that comes after it?": {
                "values[t + 1]": "values[t]"
            },
            "You blend the next value with the result. What of all the estimates in between?": {
                "targets[t + 1]": "discounts[t + 1 : -1].prod() * rewards[-1]"
            },
            LOST_SIGN: {"discounts[t]": "abs(discounts[t])"},
            NO_PASS: {"discounts[t]": "-abs(discounts[t])"},
        },
        tidy=np.asarray,
    ),
    Exercise(
        backward_view,
        _moves_in_a_row,
        {
            _NEVER_WIPED: {"discount * ": ""},
            _DECAYED_EARLY: {"discounts, strict": "np.roll(discounts, -1), strict"},
            _NO_TRACE: {"td_error * trace": "td_error * value_grad"},
            "Old moves count as much as new ones. Where does λ come in?": {"decay * ": ""},
            **SIGN_MISTAKES,
        },
        tidy=np.asarray,
    ),
    Exercise(
        td_lambda.trace_step,
        _traces,
        {
            "Your gradient leads away from the targets. The optimiser steps down it, so is it the "
            "update, or its opposite?": {"-td_errors": "td_errors"},
            "You add up the games' gradients, where the loss is their mean.": {
                " / len(td_errors)": ""
            },
            _NO_TRACE: {"len(td_errors), traces": "len(td_errors), value_grads"},
            _DECAYED_EARLY: {
                "add, traces,": "add, jax.tree.map(lambda x: (decay * x.T).T, traces),",
                "grads, decayed": "grads, traces",
            },
            "You return the traces without decaying them.": {"grads, decayed": "grads, traces"},
            "A plain `*` lines the games' numbers up with an array's last axis. The games are its "
            "first.": {"jax.vmap(jnp.multiply)": "jnp.multiply"},
        },
        must_compile=True,
        trials=32,
    ),
    step_exercise(
        td_lambda.td_lambda_step,
        V_NETWORK,
        td_lambda.TrainState,
        {
            "Your weights move away from the targets. A TD error is the target less the value.": {
                "targets - values": "values - targets"
            },
            _NEVER_WIPED: {"trace_decay * gamma * discount": "trace_decay * gamma + 0 * discount"},
            LOST_SIGN: {"trace_decay * gamma * discount": "trace_decay * gamma * abs(discount)"},
            "A trace decays by γ too.": {"trace_decay * gamma": "trace_decay"},
            "The state still has the old traces, so they would stay at 0.": {
                "=traces": "=state.traces"
            },
            **ON_POLICY_MISTAKES,
        },
        trace_decay=0.5,
    ),
]
