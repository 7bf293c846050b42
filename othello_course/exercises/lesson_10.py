"""Exercises of lesson 10: a tuple's index and images, and the functions of `agents/ntuple.py`."""

from collections.abc import Sequence
from typing import Any

import jax
import numpy as np

import othello_lib as ol
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, shares
from othello_course.exercises.made_up_games import (
    ENV,
    FIVE_GAMES,
    LOST_SIGN,
    V_NETWORK,
    five_moves,
    outcomes,
)
from othello_lib.agents import ntuple
from othello_lib.agents.q import TrainState

_TABLES = ol.NTuples(["a1 b1"], size=4)


def tuple_index(board: np.ndarray, squares: Sequence[int]) -> int:
    """The squares' contents as a number in base 3, with the first square as its first digit."""
    index = 0
    for square in squares:
        index = 3 * index + int(board[square]) + 1
    return index


def symmetric_images(squares: Sequence[int]) -> np.ndarray:
    """Where the tuple lies after each of the board's four rotations and four reflections."""
    grid = np.arange(64).reshape(8, 8)
    views = [np.rot90(side, turns) for side in (grid, grid.T) for turns in range(4)]
    return np.array([view.flatten()[list(squares)] for view in views])


def _squares(rng: Rng, longest: int) -> list[int]:
    return rng.choice(64, rng.integers(1, longest + 1), replace=False).tolist()


def _lookup(rng: Rng, size: int) -> Case:
    """The squares come as a list, or as the row of an array that an image may be."""
    board, squares = rng.integers(-1, 2, 64), _squares(rng, size)
    given = np.array(squares) if size > 4 else squares
    return Case(f"where the squares {given!r} hold {board[squares].tolist()}", (board, given))


def _sorted_rows(images: Any) -> list[list[int]] | str:
    if any(isinstance(image, tuple) for image in images):  # `board[image]` would read it as axes
        return "made of tuples, where each image must be a list"
    return sorted(np.asarray(images).tolist())


def _ply(rng: Rng, size: int) -> Case:
    *given, _ = five_moves(V_NETWORK, rng, size).arguments
    return Case(f"{FIVE_GAMES}, with epsilon=0.6", (*given, jax.random.key(rng.integers(99)), 0.6))


def _rollout(rng: Rng, size: int) -> Case:
    """Three plies of two games."""
    reward, discount = outcomes(rng, (3, 2))
    chosen = {"best_value": numbers(rng, size, (3, 2)), "is_greedy": rng.random((3, 2)) < 0.7}
    words, (*fields, decay) = in_jax(
        case_of(**chosen, reward=reward, discount=discount, trace_decay=shares(rng, size))
    )
    return Case(words, (ntuple.Ply(fields[0][..., None], *fields), decay))


def _update(rng: Rng, size: int) -> Case:
    tables = {"weights": numbers(rng, size, (4, 1)), "squared_errors": 3 * shares(rng, size, 4)}
    batch = {"active": rng.integers(4, size=(2, 2)), "errors": 2 * shares(rng, size, 2) - 1}
    return in_jax(case_of(**tables, **batch, learning_rate=shares(rng, size)))


def _made_up_play(weights: Any, env_state: Any, key: Any) -> tuple:
    obs = jax.nn.one_hot(ENV.observe(env_state).argmax(-1), 3)
    is_greedy = jax.random.bernoulli(key, 0.7, (5,))
    env_state, reward, discount = ENV.step(env_state, 1 * is_greedy)
    return env_state, ntuple.Ply(obs, -2 * _TABLES(weights, obs), is_greedy, reward, discount)


def _step(rng: Rng, size: int) -> Case:
    state = TrainState(9 * rng.random(9), 5 * rng.integers(100) + np.arange(5))
    arrays = rng.normal(0, 0.2, (9, 1)), state, jax.random.key(rng.integers(99)), rng.random()
    words, settings = case_of(learning_rate=0.1, trace_decay=0.5, plies=3)
    given = _TABLES, _made_up_play, *settings, *jax.device_put(arrays)
    return Case(f"{FIVE_GAMES}, {words}", given)


EXERCISES = [
    Exercise(
        tuple_index,
        _lookup,
        {
            "Your digits are -1, 0 and 1, so an index can be below 0. Which digits has base 3?": {
                " + 1": ""
            },
            "Your digits are in reverse. The first square is the first digit, worth the most.": {
                "in squares": "in squares[::-1]"
            },
            "You count in base 2, but a square has three states.": {"3 * index": "2 * index"},
        },
    ),
    Exercise(
        symmetric_images,
        lambda rng, size: case_of(squares=_squares(rng, size)),
        {
            "You have the four turns. What of the board's mirror image?": {", grid.T": ","},
            "You sort each image's squares. Keep their order: it says which digit each one is.": {
                "np.array(": "np.sort("
            },
        },
        tidy=_sorted_rows,
    ),
    Exercise(
        ntuple.play_ply,
        _ply,
        {
            "Your `obs` is the position after the move. Which is `best_value` the value of?": {
                "observe(env_state)": "observe(next_env_state)"
            },
            "You record the value of the move that was played. What if it was a random one?": {
                "), best_value,": "), values[jnp.arange(len(actions)), actions],"
            },
            "A move that ties with the best is greedy too. Compare values, and not actions.": {
                "values[jnp.arange(len(actions)), actions] == best_value": "actions == "
                "values.argmax(1)"
            },
            "A game that ends never starts again. Which of the env's functions sees to that?": {
                "env.step": "env.after"
            },
        },
        must_compile=True,
        trials=8,
    ),
    Exercise(
        ntuple.watkins_returns,
        _rollout,
        {
            "What follows a random move says nothing of the best one. Where is `is_greedy`?": {
                "rollout.is_greedy": "jnp.ones_like(rollout.is_greedy)"
            },
            "The last row has no next return to blend in. What is its share?": {
                ".at[-1].set(False)": ""
            },
            "λ and 1 − λ have changed places. At λ = 0 only the best value should count.": {
                "= trace_decay": "= (1 - trace_decay)"
            },
            "You go forwards. Which return does each one need first?": {", reverse=True": ""},
            LOST_SIGN: {"ply.discount": "abs(ply.discount)"},
        },
        must_compile=True,
        trials=64,
    ),
    Exercise(
        ntuple.sparse_update,
        _update,
        {
            "A weight that is active twice must move twice, but yours moves once.": {
                "add(updates)": "set(weights[active, 0] + updates)"
            },
            "You divide by the old sums. Add this batch's squared errors first.": {
                "    squared_errors = ": "    old, squared_errors = squared_errors, ",
                "1 + squared_errors": "1 + old",
            },
            "You step away from the target. An error above 0 means that the value is too low.": {
                "add(updates)": "add(-updates)"
            },
            "You divide by 1 + h, and not by its square root.": {"jnp.sqrt": ""},
        },
        must_compile=True,
        trials=64,
    ),
    Exercise(
        ntuple.ntuple_step,
        _step,
        {
            "Every ply gets the same key, so the same games explore all the time.": {
                "jax.random.split(key, plies)": "jnp.stack([key] * plies)"
            },
            "A tanh cannot reach a target beyond ±1. Clip them.": {
                ".clip(*network.value_range)": ""
            },
            "The updates never shrink, so the weights cannot settle.": {"1 - progress": "1"},
            "The sums of squared errors never fade.": {"FADING * ": ""},
            "Your errors are by the weights that played. Each batch must see the last's update.": {
                "weights, squared_errors = learner": "latest, squared_errors = learner",
                "sparse_update(weights": "sparse_update(latest",
            },
            "The state still has the old games, so they would never move on.": {
                "(squared_errors, env_state)": "(squared_errors, state.env_state)"
            },
        },
        must_compile=True,
        trials=8,
    ),
]
