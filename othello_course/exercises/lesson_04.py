"""Exercises of lesson 04: the functions of `agents/sarsa.py` and `agents/q.py`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import numpy as np
import optax
from jax import Array

import othello_lib as ol
from othello_course.engine.targets import squared_error_signal
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, shares
from othello_course.exercises.made_up_games import (
    ENV,
    EVERY_ROW,
    ON_POLICY_MISTAKES,
    Q_MISTAKES,
    Q_NETWORK,
    TARGET_MISTAKES,
    ZERO_IS_A_VALUE,
    five_moves,
    some_legal,
    step_exercise,
    two_outcomes,
)
from othello_lib.agents import q, sarsa, td


def _next_positions(rng: Rng, size: int) -> Case:
    values = np.clip(numbers(rng, size, (2, 3)), -1, 1)  # so -1 hides a move as well as -inf does
    return two_outcomes(rng, next_values=values, next_legal=some_legal(rng, 2))


def _finite_gradient(answer: Callable, *arguments: Array) -> Array:
    """0 wherever the gradient is finite. A target may as well stop it, and ties may share it."""
    return 0 * gradient_by(2)(answer, *arguments)


def wiring_exercise(
    make_agent: Callable, mistakes: dict, *estimate: Callable, **exploration: float
) -> Exercise:
    """The exercise of wiring a Q-learning agent, which has one setting for its `exploration`.

    If an `estimate` is given, the agent takes it after `abreast`.
    """

    def draw(rng: Rng, size: int) -> Case:
        network = Q_NETWORK if size > 1 else None  # the smallest case leaves it to the answer
        words, settings = case_of(learning_rate=0.1 * size, **exploration, gamma=0.5, abreast=10)
        estimates = [each if network else None for each in estimate]
        words += "".join(", a made-up estimate" if e else ", estimate=None" for e in estimates)
        words += ", optimiser=optax.sgd and " + ("a network" if network else "network=None")
        return Case(f"{words}, for three steps", (ENV, network, optax.sgd, *settings, *estimates))

    mistakes = mistakes | {
        "Your agent makes its own network, even if it is given one.": {"network or ": ""},
        "Your agent uses Adam, whatever `optimiser` it is given.": {"optimiser(": "optax.adam("},
        "Your agent's γ is 1, whatever `gamma` it is given.": {", gamma": ", 1.0"},
        "Your agent plays 64 games, whatever `abreast` it is given.": {"abreast)": "64)"},
    }
    return Exercise(make_agent, draw, mistakes, tidy=_first_logs, trials=2)


def _first_logs(agent: Any) -> dict | Exception:
    """The logs of an agent's first steps, and its values. An error is handed back, to be shown."""
    if not isinstance(agent, ol.Agent):
        return ol.OthelloError(f"It must return an ol.Agent, not a {type(agent).__name__}.")
    network: Any = agent.network
    if getattr(network, "outputs", "moves") != "moves":
        return ol.OthelloError("Its network must give a value for each move.")
    step, logs = jax.jit(agent.step), {}
    try:
        weights, state = agent.init(jax.random.key(0))
        for n in (1, 2, 3):
            weights, state, logs[f"log {n}"] = step(weights, state, jax.random.key(n), n / 5)
        logs["values"] = network(weights, ENV.observe(np.arange(1)))
    except Exception as error:
        return error
    return logs


def _values(rng: Rng, size: int) -> Case:
    """One value, or several with one target."""
    value = shares(rng, size, 3 if size > 4 else None)
    return in_jax(case_of(value=value, target=shares(rng, size)))


EXERCISES = [
    Exercise(
        sarsa.played_value,
        partial(five_moves, Q_NETWORK),
        {
            EVERY_ROW: {"jnp.arange(len(actions))": ":"},
            "You return the values of all the moves. Which one was played in each game?": {
                "[jnp.arange(len(actions)), actions]": ""
            },
            "You take each row's best value. Was the best move the one played?": {
                "[jnp.arange(len(actions)), actions]": ".max(axis=1)"
            },
            "You pick whole rows. A row is a game: what is a move?": {
                "jnp.arange(len(actions)), ": ""
            },
            "You show the network the afterstate. This one looks at the board before the move.": {
                "observe(env_state)": "observe(env.after(env_state, actions)[0])"
            },
        },
        must_compile=True,
        trials=16,
        gradient=gradient_by(2),
    ),
    step_exercise(sarsa.sarsa_step, Q_NETWORK, td.TrainState, Q_MISTAKES | ON_POLICY_MISTAKES),
    Exercise(
        q.best_move_target,
        _next_positions,
        {
            "Your max includes illegal moves, whose values mean nothing.": {
                "(next_legal,": "(True,"
            },
            ZERO_IS_A_VALUE: {"-jnp.inf": "0"},
            "You take the best move of all the games together. Each has its own.": {"axis=1": ""},
            "You let the opponent choose what suits you. Whose best move comes next?": {
                "discount * ": "",
                "next_values, -": "discount[:, None] * next_values, -",
            },
            "You add the best square's number, where its value belongs.": {".max": ".argmax"},
            **TARGET_MISTAKES,
        },
        must_compile=True,
        trials=120,
        gradient=_finite_gradient,
    ),
    step_exercise(q.q_step, Q_NETWORK, q.TrainState, Q_MISTAKES),
    wiring_exercise(
        q.make_q,
        {"Your agent explores by 0.1, whatever `epsilon` it is given.": {"epsilon)": "0.1)"}},
        epsilon=0.8,
    ),
    Exercise(
        squared_error_signal,
        _values,
        {
            "That is the error alone. It has yet to pass back through the sigmoid's derivative.": {
                " * value * (1 - value)": ""
            },
            "The sign is wrong: a target above the value should raise it.": {
                "target - value": "value - target"
            },
            "You take the derivative at the target. The sigmoid stands at `value`.": {
                "value * (1 - value)": "target * (1 - target)"
            },
            "`value` has been through the sigmoid already. Do not squash it again.": {
                "value * (1 - value)": "jax.nn.sigmoid(value) * jax.nn.sigmoid(-value)"
            },
        },
        must_compile=True,
    ),
]
