"""Exercises of lesson 08: the functions of `agents/lspi.py`, tried on a game of stones."""

from typing import Any

import jax
import numpy as np

from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick, shares
from othello_course.exercises.made_up_games import ENV, Q_NETWORK
from othello_course.exercises.stones import Stones
from othello_lib import Agent, OthelloError
from othello_lib.agents import lspi


class _MadeUpGame(Stones):
    """Stones, with a stand-in for the rest of `OTHELLO`, which is slow to compile."""

    network = Q_NETWORK

    def gather(self, env: Any, epsilon: float, weights: Any, env_state: int, key: Any) -> tuple:
        given = [env.num_actions, int(10 * epsilon), weights.argmax(), env_state]
        rng = np.random.default_rng([*jax.random.key_data(key).tolist(), *given])
        return tuple(rng.choice(_SAMPLES, 12).T), env_state + 1, rng.integers(9)


_GAME = _MadeUpGame(6)
_SAMPLES = np.transpose(_GAME.every_sample())  # in rows of (stones, move, reply)


def _bases(rng: Rng, size: int) -> Case:
    samples, functions = rng.integers(1, size + 2, 2)
    basis, next_basis = numbers(rng, size, (2, samples, functions))
    rewards, gamma = numbers(rng, size, samples), shares(rng, size)
    return case_of(basis=basis, next_basis=next_basis, rewards=rewards, gamma=gamma)


def _weights(rng: Rng) -> np.ndarray:
    """Weights with no ties. As in a real fit, some lie far below -1."""
    ranks = rng.permutation(_GAME.functions) - _GAME.functions // 2
    return ranks * pick(rng, [0.1, 0.1, 10.0])


def _piles(rng: Rng, size: int) -> Case:
    weights, boards = _weights(rng), rng.integers(5, size=1 + size // 2)
    words = (
        f"for piles of {in_words(boards)} stones, with values "
        f"{in_words(_GAME.values(weights, boards))} and legal {in_words(_GAME.legal(boards))}"
    )
    return Case(words, (_GAME, weights, boards))


def _batches(rng: Rng, size: int) -> Case:
    gamma = pick(rng, [1.0, 0.5, 0.9][:size])
    drawn = [rng.choice(_SAMPLES, rng.integers(1, 2 + size // 3)) for _ in range(1 + size // 3)]
    listed = " and ".join(map(in_words, drawn))
    words = f"with gamma={gamma:g} and batches of the samples [stones, move, reply] {listed}"
    return Case(words, (_GAME, _weights(rng), [tuple(rows.T) for rows in drawn], gamma))


def _a_fit(rng: Rng, size: int) -> Case:
    words, settings = case_of(
        gamma=pick(rng, [1.0, 0.9]),
        ridge=pick(rng, [0.001, 0.1]),
        iterations=pick(rng, range(1, size + 2)),
        tolerance=pick(rng, [0.001, 0.5, 3, 7]),
    )
    weights = 0.3 * _weights(rng)  # often with about the norm of the first solution
    given = _GAME, weights, [_GAME.every_sample()]
    return Case(f"on every sample of up to 6 stones, {words}", given + settings)


def _arguments_of_a_step(rng: Rng, size: int) -> tuple:
    state = size, tuple(rng.choice(_SAMPLES, (12, size // 2)).T)
    return _weights(rng).astype(np.float32), state, jax.random.key(size), 0.5


def _a_step(rng: Rng, size: int) -> Case:
    ridge, memory = pick(rng, [1.0, 0.1]), pick(rng, [2, 3])
    words, settings = case_of(epsilon=0.7, gamma=0.9, ridge=ridge, memory=memory)
    words += f", {size // 2} batches of 12 samples in the buffer, and a number for `env_state`"
    return Case(words, (ENV, _GAME, *settings, *_arguments_of_a_step(rng, size)))


def _a_wiring(rng: Rng, size: int) -> Case:
    words, settings = case_of(epsilon=0.7, ridge=0.1, memory=3, abreast=5, gamma=0.9)
    game = _GAME if size > 1 else None
    return Case(f"{words} and " + ("a game" if game else "game=None"), (ENV, *settings, game))


def _start_and_step(agent: Any) -> dict | Exception:
    """What an agent begins with, and on the made-up game what a step does."""
    if not isinstance(agent, Agent):
        return OthelloError(f"It must return an ol.Agent, not a {type(agent).__name__}.")
    found = {"compiled": agent.compiled, "network": repr(agent.network)}
    try:
        found["first weights"], found["first state"] = agent.init(jax.random.key(0))
        if agent.network is _GAME.network:
            found |= _named_step(agent.step(*_arguments_of_a_step(np.random.default_rng(0), 8)))
    except Exception as error:  # handed back, to be shown with its line
        return error
    return found


def _named_equations(result: Any) -> dict:
    a, b = result
    return {"A": a, "b": b}


def _named_step(result: Any) -> dict:
    weights, (env_state, buffer), log = result
    parts = {"weights": weights, "type of the weights": weights.dtype.name}
    return parts | {"env_state": env_state, "buffer": buffer, "log": log}


EXERCISES = [
    Exercise(
        lspi.lstdq_matrices,
        _bases,
        {
            "Your A is transposed. Which of the two factors decides the row?": {
                "basis.T @ (": "(",
                "next_basis),": "next_basis).T @ basis,",
            },
            "Your A has a row for each sample. It needs one for each feature.": {
                "basis.T @ (": "basis @ (",
                "next_basis),": "next_basis).T,",
            },
            "`gamma` is missing.": {"gamma * ": ""},
            "The next features are taken away, not added.": {"- gamma": "+ gamma"},
        },
        tidy=_named_equations,
    ),
    Exercise(
        lspi.minimax_pair,
        _piles,
        {
            "Where no move is legal you still play one. What must the player do there?": {
                "game.PASS": "best"
            },
            "Your best move may be illegal, and then its value means nothing.": {
                "(legal,": "(True,"
            },
            "An illegal move counts as 0, and that beats a legal one whose value is below 0.": {
                "-np.inf": "0"
            },
            "An illegal move counts as -1, but a weighted sum can fall lower than that.": {
                "-np.inf": "-1"
            },
        },
    ),
    Exercise(
        lspi.policy_equations,
        _batches,
        {
            "A sample that ends the game still looks ahead. What should its x' be?": {
                " * going_on[:, None]": ""
            },
            "You choose the next move and reply on the wrong boards. Where are they played?": {
                "weights, next_boards": "weights, batch[0]"
            },
            "Your x' plays the sample's own move and reply again. Who should choose them?": {
                "next_moves, next_replies)": "*batch[1:])"
            },
            "Only the last batch counts.": {"in batches": "in batches[-1:]"},
            "Only the first batch counts. Do you leave the loop too soon?": {
                "in batches": "in batches[:1]"
            },
            "`gamma` plays no part.": {"rewards, gamma": "rewards, 1"},
        },
        tidy=_named_equations,
        trials=120,
    ),
    Exercise(
        lspi.lspi,
        _a_fit,
        {
            "You never stop early. Leave the loop once the weights hardly move.": {"break": "pass"},
            "You stop with the weights from before the last solution. Return the new ones.": {
                "break": "return before"
            },
            "You evaluate only the first policy. Do you take the next from the new weights?": {
                "range(iterations)": "range(1)"
            },
            "Weights can move far and keep their norm. You want the norm of their difference.": {
                "weights - before": "np.linalg.norm(weights) - np.linalg.norm(before)"
            },
            "`ridge` plays no part.": {"b, ridge": "b"},
        },
        trials=120,
        trains=True,
    ),
    Exercise(
        lspi.lspi_step,
        _a_step,
        {
            "The buffer grows for ever. Keep only the last `memory` batches.": {"[-memory:]": ""},
            "A full buffer drops the new batch. It is the oldest that should go.": {
                "[-memory:]": "[:memory]"
            },
            "You learn only from the new batch. LSPI uses its samples again and again.": {
                "list(zip(*buffer, strict=True))": "[batch]"
            },
            "The state still has the old games, so they would never move on.": {
                "batch, env_state,": "batch, _,"
            },
            "You iterate many times. A step makes one iteration.": {
                "iterations=1": "iterations=30"
            },
            "`gamma` plays no part.": {"batches, gamma": "batches, 1"},
            "You return the weights from before the fit.": {"return solved": "return weights"},
            "The solution is in double precision, and a saved agent's weights must be float32.": {
                ".astype(np.float32)": ""
            },
        },
        tidy=_named_step,
        trials=32,
    ),
    Exercise(
        lspi.make_lspi,
        _a_wiring,
        {
            "A step whose buffer grows cannot be compiled. Tell `ol.Agent` so.": {
                ", compiled=False": ""
            },
            "Your agent uses OTHELLO, whatever `game` it is given.": {"game or ": ""},
            "The settings reach `lspi_step` in another order than its own.": {
                "gamma, ridge": "ridge, gamma"
            },
        },
        tidy=_start_and_step,
        trials=2,
    ),
]
