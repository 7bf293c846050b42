"""Exercises of lesson 04: the agents that `agents/sarsa.py` and `agents/q.py` have on a page."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array

import othello_lib as ol
from othello_course.engine.perceptrons import sigmoid
from othello_course.engine.targets import squared_error_signal
from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick, shares
from othello_course.exercises.lesson_03 import (
    BOOTSTRAPS_AT_THE_END,
    NO_REWARD,
    gradient_step,
    one_step_target,
    td_step,
)
from othello_lib.agents.td import epsilon_greedy

ILLEGAL_MOVES_COUNT = "Your max includes illegal moves, whose values mean nothing."
ZERO_IS_A_VALUE = "You give illegal moves the value 0, which beats any value below 0."
# Four squares are left, and play from here has passes, wins, draws and losses.
_ENDGAME = "--O-XOO-XOXXXOOX X"
_STEPS = 6


def played_value(env: ol.Env, network: Callable, weights: Any, games: Any, moves: Array) -> Array:
    """Q(s, a): the network's output for one move in each game."""
    return network(weights, env.observe(games))[jnp.arange(len(moves)), moves]


def make_sarsa(
    env: ol.Env, hidden: int = 64, learning_rate: float = 0.001, epsilon: float = 0.1
) -> ol.Agent:
    """Sarsa, for 64 games at once."""
    network = ol.MLP(hidden=(hidden,), outputs="moves", size=env.size)
    optimiser = optax.adam(learning_rate)

    def act(weights: Any, games: Any, key: Array, progress: float) -> tuple:
        values = network(weights, env.observe(games))
        return epsilon_greedy(key, values, env.legal(games), epsilon * (1 - progress)), values

    def update(
        weights: Any, moments: Any, games: Any, moves: Array, targets: Array, progress: float
    ) -> tuple:
        def value_of(weights: Any) -> Array:
            return played_value(env, network, weights, games, moves)

        return gradient_step(value_of, optimiser, weights, moments, targets, 1 - progress)

    def init(key: Array) -> tuple:
        weights, games = network.init(key), env.reset(key, 64)
        return weights, (optimiser.init(weights), games, act(weights, games, key, 0.0)[0])

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        return td_step(env, act, one_step_target, update, weights, state, key, progress)

    return ol.Agent(network, init, step, env)


def best_move_target(
    reward: Array, discount: Array, next_values: Array, next_legal: Array
) -> Array:
    """What the move just played in each game should have been worth, if the best one follows."""
    return reward + discount * jnp.where(next_legal, next_values, -jnp.inf).max(axis=1)


def make_q(
    env: ol.Env, hidden: int = 64, learning_rate: float = 0.001, epsilon: float = 0.1
) -> ol.Agent:
    """Q-learning, for 64 games at once."""
    network = ol.MLP(hidden=(hidden,), outputs="moves", size=env.size)
    optimiser = optax.adam(learning_rate)

    def init(key: Array) -> tuple:
        weights = network.init(key)
        return weights, (optimiser.init(weights), env.reset(key, 64))

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        (moments, games), fade = state, 1 - progress
        values = network(weights, env.observe(games))
        moves = epsilon_greedy(key, values, env.legal(games), epsilon * fade)
        next_games, reward, discount = env.step(games, moves)
        next_values = network(weights, env.observe(next_games))
        targets = best_move_target(reward, discount, next_values, env.legal(next_games))

        def value_of(weights: Any) -> Array:
            return played_value(env, network, weights, games, moves)

        weights, moments, loss = gradient_step(value_of, optimiser, weights, moments, targets, fade)
        return weights, (moments, next_games), {"games": (discount == 0).sum(), "loss": loss}

    return ol.Agent(network, init, step, env)


def some_moves(rng: Rng, size: int, squares: int = 64) -> tuple[str, np.ndarray, np.ndarray]:
    """Words for them, a value for every square, and which squares are legal."""
    values, legal = numbers(rng, size, squares), np.zeros(squares, bool)
    legal[rng.choice(squares, rng.integers(1, size + 2), replace=False)] = True
    if size > 2 and rng.random() < 0.3:  # even the best move is bad, perhaps very
        values[legal] = -abs(values[legal]) - pick(rng, [1, 2000][: size // 5 + 1])
    if size < 3:
        values[~legal] = numbers(rng, size)
    rest = "is" if size < 3 else "is at most"
    words = (
        f"where the legal squares {np.flatnonzero(legal).tolist()} have the values "
        f"{in_words(values[legal])} and every other value {rest} {in_words(values[~legal].max())}"
    )
    return words, values, legal


@cache
def _env() -> ol.Env:
    return ol.Env(4, openings=[ol.Position.from_text(_ENDGAME)])


def _discs_and_squares(weights: Array, boards: Array) -> Array:
    """A stand-in for a network, whose outputs are easy to tell apart."""
    return weights * boards[..., 0].sum(axis=(1, 2))[:, None] + jnp.arange(16) / 100


def _moves_played(rng: Rng, size: int) -> Case:
    positions = [ol.Position(size=4), ol.Position.from_text(_ENDGAME)]
    games = _env().games([positions[0], positions[1], positions[0]])
    moves = jnp.array([rng.choice(np.flatnonzero(row)) for row in np.asarray(_env().legal(games))])
    words = f"for the moves {in_words(moves)} on 4 × 4, where the output for move 7 ends in .07"
    return Case(words, (_env(), _discs_and_squares, jnp.float32(size), games, moves))


def _next_positions(rng: Rng, size: int) -> Case:
    discount = rng.choice([-1.0, 1.0, 0.0], 2)
    reward = rng.choice([1.0, -1.0, 0.0], 2) * (discount == 0)
    values = np.clip(numbers(rng, size, (2, 3)), -1, 1)  # so -1 hides a move as well as -inf does
    legal = np.array([rng.permutation(3) <= rng.integers(3) for _ in range(2)])
    return in_jax(case_of(reward=reward, discount=discount, next_values=values, next_legal=legal))


def _through_the_best_value(
    answer: Callable, reward: Array, discount: Array, next_values: Array, next_legal: Array
) -> Array:
    """0 wherever the gradient is finite. A target may as well stop it, and ties may share it."""
    gradient = gradient_by(2)(answer, reward, discount, next_values, next_legal)
    return 0 * gradient


def _guesses(rng: Rng, size: int) -> Case:
    """One value, or several with one target."""
    value = shares(rng, size, 3 if size > 4 else None)
    return in_jax(case_of(value=value, target=shares(rng, size)))


def _settings(rng: Rng, size: int) -> Case:
    rate, epsilon = pick(rng, [0.01, 0.02, 0.03]), pick(rng, [0.7, 0.8, 0.9])
    words, given = case_of(hidden=16, learning_rate=rate, epsilon=epsilon)
    return Case(f"{words}, in {_STEPS} steps near the end of a game on 4 × 4", (_env(), *given))


class _Steps(NamedTuple):
    """An agent is judged by its log alone, so its state may have any form."""

    games: np.ndarray
    loss: np.ndarray


def _first_steps(agent: Any) -> _Steps | Exception:
    """An error is handed back, to be explained with the line that caused it."""
    if not isinstance(agent, ol.Agent):
        return ol.OthelloError(f"It must return an ol.Agent, not a {type(agent).__name__}.")
    try:
        if getattr(agent.network, "outputs", "moves") != "moves":
            return ol.OthelloError("Its network must give a value for each move.")
        (weights, state), logs = agent.init(jax.random.key(0)), []
        jax.eval_shape(agent.step, weights, state, jax.random.key(0), 0.0)  # it must compile
        for n in range(_STEPS):
            weights, state, log = agent.step(weights, state, jax.random.key(1 + n), n / _STEPS)
            logs.append((log["games"], log["loss"]))
        return _Steps(*(np.array(each, float) for each in zip(*logs, strict=True)))
    except Exception as error:
        return error


def _muddled(make_agent: Callable, mistake: str) -> Callable:
    """Either agent, with one mistake in its step."""

    def slip(env: ol.Env, hidden: int, learning_rate: float, epsilon: float) -> ol.Agent:
        epsilon = 0.1 if mistake == "ignores" else epsilon
        agent, adam = make_agent(env, hidden, learning_rate, epsilon), optax.adam(learning_rate)

        def step(old: Any, state: tuple, key: Array, progress: float) -> tuple:
            def act(games: Any) -> Array:
                chance = epsilon * (1 if mistake == "explores" else 1 - progress)
                values = agent.network(old, env.observe(games))
                return epsilon_greedy(key, values, env.legal(games), chance)

            def value_of(weights: Any) -> Array:
                taught = later if mistake == "teaches" else games
                return played_value(env, agent.network, weights, taught, moves)

            moments, games, *waiting = state  # only Sarsa has moves waiting
            moves = waiting[0] if waiting else act(games)
            later, reward, discount = env.step(games, moves)
            ahead = agent.network(old, env.observe(games if mistake == "looks" else later))
            if waiting:
                waiting = [act(later)]
                targets = one_step_target(reward, discount, ahead, *waiting)
            else:
                legal = env.legal(games if mistake == "hides" else later)
                targets = best_move_target(reward, discount, ahead, legal)
            scale = 1 if mistake == "strides" else 1 - progress
            weights, moments, loss = gradient_step(value_of, adam, old, moments, targets, scale)
            ended = reward != 0 if mistake == "counts" else discount == 0
            state = moments, games if mistake == "stays" else later, *waiting
            return weights, state, {"games": ended.sum(), "loss": loss}

        return replace(agent, step=step)

    return slip


_SLIPS_OF_BOTH = {
    "Your agent explores by lesson 03's 0.1, whatever `epsilon` it is given.": "ignores",
    "Your ε never falls, so the agent still slips when training ends.": "explores",
    "The changes to the weights never shrink, so the weights cannot settle.": "strides",
}
_SLIPS_OF_Q = {
    "Your next values are those of the position before the move.": "looks",
    "You hide the illegal moves of one position in the values of another.": "hides",
    "The targets are for the moves just played. In which games were those played?": "teaches",
    "You count the games by their rewards, and so miss the draws.": "counts",
    "The state still has the old games, so they would never move on.": "stays",
}


def _whole_agent(make_agent: Callable, mistakes: dict[str, str]) -> Exercise:
    slips = {hint: _muddled(make_agent, mistake) for hint, mistake in mistakes.items()}
    return Exercise(make_agent, _settings, slips, tidy=_first_steps, trials=2)


def _outputs(choose: Callable) -> Callable:
    return lambda env, net, weights, games, moves: choose(net(weights, env.observe(games)), moves)


EXERCISES = [
    Exercise(
        played_value,
        _moves_played,
        {
            "You look up every game's move in every row. Each row needs just its own.": _outputs(
                lambda values, moves: values[:, moves]
            ),
            "You return the values of all the moves. Which one was played in each game?": _outputs(
                lambda values, moves: values
            ),
            "You take each row's best value. Was the best move the one played?": _outputs(
                lambda values, moves: values.max(axis=1)
            ),
            "You pick whole rows. A row is a game: what is a move?": _outputs(
                lambda values, moves: values[moves]
            ),
            "You show the network the afterstate. This one looks at the board before the move.": (
                lambda env, network, weights, games, moves: played_value(
                    env, network, weights, env.after(games, moves)[0], moves
                )
            ),
        },
        must_compile=True,
        trials=16,
        gradient=gradient_by(2),
    ),
    _whole_agent(make_sarsa, _SLIPS_OF_BOTH),
    Exercise(
        best_move_target,
        _next_positions,
        {
            ILLEGAL_MOVES_COUNT: lambda r, discount, values, legal: r + discount * values.max(1),
            ZERO_IS_A_VALUE: lambda r, discount, values, legal: (
                r + discount * (values * legal).max(1)
            ),
            "You take the best move of all the games together. Each has its own.": (
                lambda r, discount, values, legal: r + discount * jnp.where(legal, values, -1).max()
            ),
            "You let the opponent choose what suits you. Whose best move comes next?": (
                lambda r, discount, values, legal: best_move_target(
                    r, discount**0, discount[:, None] * values, legal
                )
            ),
            "You add the best square's number, where its value belongs.": (
                lambda r, discount, values, legal: (
                    r + discount * jnp.where(legal, values, -jnp.inf).argmax(1)
                )
            ),
            BOOTSTRAPS_AT_THE_END: lambda r, discount, *ahead: best_move_target(
                r, jnp.where(discount == 0, -1, discount), *ahead
            ),
            NO_REWARD: lambda r, *rest: best_move_target(0 * r, *rest),
        },
        must_compile=True,
        trials=120,
        gradient=_through_the_best_value,
    ),
    _whole_agent(make_q, _SLIPS_OF_BOTH | _SLIPS_OF_Q),
    Exercise(
        squared_error_signal,
        _guesses,
        {
            "That is the error alone. It has yet to pass back through the sigmoid's slope.": (
                lambda value, target: target - value
            ),
            "The sign is wrong: a target above the value should push it up.": (
                lambda value, target: -squared_error_signal(value, target)
            ),
            "You take the slope at the target. The sigmoid stands at `value`.": (
                lambda value, target: (target - value) * target * (1 - target)
            ),
            "`value` has been through the sigmoid already. Do not squash it again.": (
                lambda value, target: (target - value) * sigmoid(value) * (1 - sigmoid(value))
            ),
        },
        must_compile=True,
    ),
]
