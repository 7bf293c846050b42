"""Exercises of lesson 03: the functions of `agents/td.py`."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick, shares
from othello_course.exercises.made_up_games import (
    ENV,
    EVERY_ROW,
    MOMENTUM,
    ON_POLICY_MISTAKES,
    SIGN_MISTAKES,
    TARGET_MISTAKES,
    V_NETWORK,
    ZERO_IS_A_VALUE,
    five_moves,
    random_like,
    some_weights,
    step_exercise,
    two_outcomes,
)
from othello_lib.agents import td

_COPIES = 20_000


def _one_choice(rng: Rng, size: int) -> Case:
    """One position many times over. Every true probability is a whole number of twentieths."""
    values = rng.permutation([-0.5, 0.3, -0.2, 0.8]) - pick(rng, [0, 1])
    legal = rng.permutation(np.arange(4) < pick(rng, [2, 2, 4, 1]))
    epsilon = pick(rng, [0.0, 1.0, 0.2, 0.6][: size + 1])
    words = case_of(values=values, legal=legal, epsilon=epsilon).words
    words += f" in {_COPIES:,} games, counting the share of them in which each move is chosen"
    rows = (jnp.asarray(np.tile(each, (_COPIES, 1))) for each in (values, legal))
    return Case(words, (jax.random.key(rng.integers(2**31)), *rows, jnp.float32(epsilon)))


def _as_shares(actions: Any) -> Any:
    """How often each action was chosen, to the nearest twentieth, which noise cannot sway."""
    if np.shape(actions) != (_COPIES,) or np.asarray(actions).dtype.kind not in "iu":
        return f"{in_words(actions)}, and not a whole number for each game"
    return np.round(20 * np.bincount(actions, minlength=4) / _COPIES) / 20


def _next_actions(rng: Rng, size: int) -> Case:
    values, actions = numbers(rng, size, (2, 3)), rng.integers(3, size=2)
    return two_outcomes(rng, next_values=values, next_actions=actions)


def _five_values(weights: Any) -> Array:
    return V_NETWORK(weights, ENV.observe(jnp.arange(5)))


def _values_to_correct(rng: Rng, size: int) -> Case:
    weights = some_weights(rng, V_NETWORK)
    opt_state = random_like(rng, MOMENTUM.init(weights))
    words, aim = in_jax(case_of(targets=shares(rng, size, 5), scale=pick(rng, [1, 0.5, 0.1])))
    given = _five_values, MOMENTUM, weights, opt_state, *aim
    return Case(f"for a network of one layer, {words}", given)


def _named_parts(result: Any) -> dict:
    return dict(zip(("weights", "opt_state", "loss"), result, strict=True))


EXERCISES = [
    Exercise(
        td.move_value,
        partial(five_moves, V_NETWORK),
        {
            "That is the board's value for whoever moves next. Is that the mover?": {
                "reward + discount * ": ""
            },
            "A move that ends the game is worth its result, and needs no estimate.": {
                "reward + ": ""
            },
            "That is right only if the opponent moves next. What of a pass, and of the end?": {
                "reward + discount * ": "-"
            },
            "You always turn the sign. What of a pass, and of a game that is over?": {
                "+ discount *": "-"
            },
            "You evaluate the board before the move, where all moves look alike.": {
                "observe(afterstate)": "observe(env_state)"
            },
            **SIGN_MISTAKES,
        },
        must_compile=True,
        trials=24,
        gradient=gradient_by(2),
    ),
    Exercise(
        td.one_step_target,
        _next_actions,
        {
            **TARGET_MISTAKES,
            "You take the best value. That is for lesson 04: here, take the move really chosen.": {
                "next_actions]": "next_values.argmax(axis=1)]"
            },
            EVERY_ROW: {"jnp.arange(len(next_actions))": ":"},
        },
        must_compile=True,
    ),
    Exercise(
        td.gradient_step,
        _values_to_correct,
        {
            "The weights come back unchanged. JAX's arrays never change: return new ones.": {
                "weights = jax": "jax"
            },
            "You return the old `opt_state`, so the optimiser never remembers anything.": {
                "updates, opt_state": "updates, _"
            },
            "Your step climbs the loss. The optimiser's updates already point downhill.": {
                "+ scale": "- scale"
            },
            "`scale` plays no part, so the steps would never shrink.": {"scale * ": ""},
            "Your loss is twice too large. It is half of the mean squared error.": {" / 2": ""},
            "The gradient is 0. Does your loss use its own weights, or the outer ones?": {
                "squared_error(weights:": "squared_error(_:"
            },
        },
        must_compile=True,
        tidy=_named_parts,
        trials=32,
    ),
    Exercise(
        td.epsilon_greedy,
        _one_choice,
        {
            "You never explore.": {"coins < epsilon": "False"},
            "You explore with probability 1 - ε.": {"coins < epsilon": "coins > epsilon"},
            "You choose among all the squares, legal or not.": {"(legal,": "(True,"},
            "Your random moves can be illegal.": {"(legal,": "(legal | (coins < epsilon),"},
            ZERO_IS_A_VALUE: {"-jnp.inf": "0"},
        },
        must_compile=True,
        tidy=_as_shares,
        trials=48,
        takes_a_key=True,
    ),
    step_exercise(
        td.td_step,
        V_NETWORK,
        td.TrainState,
        {
            "You choose the next moves in the games as they were before the step.": {
                "env, next_env_state": "env, env_state",
                "legal(next_env_state)": "legal(env_state)",
            },
            "You return the weights from before the update.": {
                "weights, opt_state, loss": "_, opt_state, loss"
            },
            "The gradient is 0. Does `value_of` use its own weights, or the outer ones?": {
                "value_of(weights:": "value_of(_:"
            },
            **ON_POLICY_MISTAKES,
        },
    ),
]
