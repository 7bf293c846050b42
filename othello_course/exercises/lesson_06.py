"""Exercises of lesson 06: the functions of `agents/double_q.py`, and two that measure its bias."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import othello_lib as ol
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_course.exercises.lesson_04 import wiring_exercise
from othello_course.exercises.made_up_games import (
    BOOTSTRAPS,
    EVERY_ROW,
    LOST_SIGN,
    Q_MISTAKES,
    Q_NETWORK,
    TARGET_MISTAKES,
    ZERO_IS_A_VALUE,
    outcomes,
    some_legal,
    step_exercise,
    two_outcomes,
)
from othello_lib.agents.double_q import (
    TrainState,
    double_estimate,
    double_q_step,
    double_q_target,
    make_double_q,
)


def double_sweep(
    a: NDArray, b: NDArray, legal: NDArray, transitions: tuple, heads: NDArray, rate: float
) -> tuple:
    """Two new tables: A learns from the transitions that came up heads, and B from the rest."""
    states, moves, reward, discount, next_states = transitions

    def updated(own: NDArray, other: NDArray, its_turn: NDArray) -> NDArray:
        next_values = np.asarray(double_estimate(own, other, legal))[next_states]
        td_errors = reward + discount * next_values - own[states, moves]
        new = own.copy()
        new[states, moves] += its_turn * rate * td_errors
        return new

    return updated(a, b, heads), updated(b, a, ~heads)


def real_returns(rewards: NDArray, discounts: NDArray) -> NDArray:
    """What each move really brought, with a row for each turn and a column for each game."""
    returns = np.array(rewards, float)
    for t in reversed(range(len(returns) - 1)):
        returns[t] += discounts[t] * returns[t + 1]
    return returns


def _two_estimates(rng: Rng, size: int) -> Case:
    values, other_values = numbers(rng, size, (2, 2, 3))
    legal = some_legal(rng, 2)
    if size > 6:
        values = values - 2000 * legal  # only -inf is sure to hide a move
    if size > 4 and rng.random() < 0.3:
        legal[1] = False  # a finished game
    return in_jax(case_of(values=values, other_values=other_values, legal=legal))


def _evaluates_a_best_move(found: Any, values: Any, other_values: Any, legal: Any) -> bool:
    """Where moves tie, any of them may be chosen. A finished game may get any finite number."""
    if np.shape(found) != (len(legal),) or not np.isfinite(found).all():
        return False
    values = np.where(legal, values, -np.inf)
    is_best = values == values.max(axis=1, keepdims=True)
    fits = is_best & np.isclose(other_values, np.reshape(found, (-1, 1)))
    return all(fits.any(axis=1)[np.asarray(legal).any(axis=1)])


def _distinct_values(rng: Rng, rows: int) -> NDArray:
    """Two tables of three columns, in which no tie has to be broken."""
    return rng.choice(np.arange(-9, 10) / 10, (2, rows, 3), replace=False)


def _a_sweep(rng: Rng, size: int) -> Case:
    a, b = _distinct_values(rng, 3)
    legal = np.vstack([some_legal(rng, 2), np.zeros(3, bool)])  # state 2 is a finished game
    states, moves = rng.permutation(np.argwhere(legal))[: 1 + size // 3].T
    reward, discount = outcomes(rng, len(states))
    next_states = np.where(discount == 0, 2, rng.integers(2, size=len(states)))
    transitions = states, moves, reward, discount, next_states
    heads, rate = rng.random(len(states)) < 0.5, pick(rng, [1.0, 0.5, 0.1][: size + 1])
    return case_of(a=a, b=b, legal=legal, transitions=transitions, heads=heads, rate=rate)


def _halved(*values_and_legal: Any) -> Any:
    """Half of `double_estimate`, so that an answer which calls that in its place is found out."""
    return double_estimate(*values_and_legal) / 2


def _next_positions(rng: Rng, size: int) -> Case:
    values, legal = list(_distinct_values(rng, 2)), some_legal(rng, 2)
    words, given = two_outcomes(
        rng, next_values=values, next_legal=legal, heads=rng.random(2) < 0.5
    )
    return Case(f"{words} and an estimate that is half of the double estimate", (_halved, *given))


def _turns(rng: Rng, size: int) -> Case:
    rewards, discounts = outcomes(rng, (rng.integers(1, size + 2), 1 + size // 3))
    return case_of(rewards=rewards, discounts=discounts)


_SINGLE = (
    "The same values choose and evaluate, as in Q-learning. Whose value of the move is wanted?"
)
_OTHER_CHOOSES = "The one that evaluates is choosing too, so the bias is back."
_SWAPPED = "The two have changed jobs. Which one chooses, and which one evaluates?"
_ILLEGAL = "You may choose an illegal move, if its value is the highest."
_BY_NAME = "You name double_estimate yourself. The control needs `estimate` to make that choice."

EXERCISES = [
    Exercise(
        double_estimate,
        _two_estimates,
        {
            _SINGLE: {"return other_values": "return values"},
            _OTHER_CHOOSES: {"legal, values": "legal, other_values"},
            _SWAPPED: {
                "legal, values": "legal, other_values",
                "return other_values": "return values",
            },
            _ILLEGAL: {"(legal,": "(True,"},
            "You take the lower of the two values. The other one's counts, even if it is higher.": {
                "return other_values": "return jnp.minimum(values, other_values)"
            },
            ZERO_IS_A_VALUE: {"-jnp.inf": "0"},
            "A finished game has no legal move. Any finite number will do there, but 0 × inf is "
            "NaN, which would spread through the table.": {
                "return other_values": "return jnp.where(legal, other_values, -jnp.inf)"
            },
            EVERY_ROW: {"jnp.arange(len(best))": ":"},
        },
        must_compile=True,
        also_right=_evaluates_a_best_move,
    ),
    Exercise(
        double_sweep,
        _a_sweep,
        {
            _SINGLE: {"(own, other,": "(own, own,"},
            _OTHER_CHOOSES: {"(own, other,": "(other, other,"},
            _SWAPPED: {"(own, other,": "(other, own,"},
            _ILLEGAL: {"other, legal)": "other, True)"},
            "Both learn from everything, so they would share their noise. What is `heads` for?": {
                "its_turn * ": ""
            },
            "Both tables learn from the heads. Which transitions are B's?": {"~heads": "heads"},
            "You read the coin the wrong way round. Heads is for A.": {
                "its_turn * ": "~its_turn * "
            },
            BOOTSTRAPS: {"discount *": "(discount + (discount == 0)) *"},
            "The new A evaluates for B. Make all the targets from the tables as they were given.": {
                "(b, a,": "(b, updated(a, b, heads),"
            },
        },
        trials=120,
        trains=True,
    ),
    Exercise(
        double_q_target,
        _next_positions,
        {
            _BY_NAME: {
                "estimate(by_a": "double_estimate(by_a",
                "estimate(by_b": "double_estimate(by_b",
            },
            "Either the two have changed jobs, or you read the coin the wrong way round. Heads is "
            "for A, and the network that learns is the one that chooses.": {"(heads,": "(~heads,"},
            "A chooses and B evaluates in every game. Who should choose where B is the learner?": {
                "(heads,": "(True,"
            },
            **TARGET_MISTAKES,
        },
        must_compile=True,
        trials=120,
    ),
    step_exercise(
        double_q_step,
        ol.Average(Q_NETWORK),
        TrainState,
        {
            _BY_NAME: {"(estimate,": "(double_estimate,"},
            "The target is for one network, and the other learns from it. Heads is for A.": {
                "(heads,": "(~heads,"
            },
            "A learns from every game, and B from none.": {"(heads,": "(True,"},
            "Both learn from every game, so they would share their noise.": {
                "jnp.where(heads, by_a, by_b)": "(by_a + by_b) / 2"
            },
            "A alone chooses the moves. The agent plays by the mean of the two.": {
                "ol.Average(network)(weights": "network(weights[0]"
            },
            "Your two keys have changed places, so ours draws other numbers. The second is for "
            "the coins.": {"key, coin_key": "coin_key, key"},
            "You draw the moves and the coins from one key. Split it first.": {
                "jax.random.split(key)": "key, key"
            },
            **Q_MISTAKES,
        },
        estimate=_halved,
    ),
    wiring_exercise(
        make_double_q,
        {
            "Your agent uses the double estimate, whatever `estimate` it is given.": {
                "estimate or ": ""
            },
            "Which network goes where? The step takes the single one, and `ol.Agent` the pair.": {
                "Agent(pair": "Agent(network"
            },
        },
        _halved,
        epsilon=0.8,
    ),
    Exercise(
        real_returns,
        _turns,
        {
            "You add up the later rewards as they are. Whose is each, and in which game?": {
                "discounts[t] * ": ""
            },
            LOST_SIGN: {"discounts[t]": "abs(discounts[t])"},
            "Your rows run from the last turn to the first.": {
                "return returns": "return returns[::-1]"
            },
            "Each reward reaches only the move before it. What of the moves before that?": {
                "returns[t + 1]": "rewards[t + 1]"
            },
        },
        tidy=np.asarray,
    ),
]
