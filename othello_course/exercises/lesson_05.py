"""Exercises of lesson 05: from n-step returns to the agent that `agents/td_lambda.py` has."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick, shares
from othello_course.exercises.lesson_03 import NO_REWARD, one_step_target

_LOST_SIGN = (
    "The sign is lost: the opponent's gain counts as yours. What does a discount of -1 say?"
)
_NO_PASS = "You turn the sign after every move. Who moves next when the opponent must pass?"


def n_step_return(rewards: np.ndarray, discounts: np.ndarray, last_value: Any) -> Any:
    """The target for the first of n moves, given the value of the move that follows them."""
    target = last_value
    for reward, discount in zip(rewards[::-1], discounts[::-1], strict=True):
        target = reward + discount * target
    return target


def lambda_targets(
    values: np.ndarray, rewards: np.ndarray, discounts: np.ndarray, decay: float
) -> np.ndarray:
    """The λ-return of each move of one whole game."""
    targets = np.array(rewards, float)  # already right for the last move
    for t in reversed(range(len(values) - 1)):
        targets[t] += discounts[t] * ((1 - decay) * values[t + 1] + decay * targets[t + 1])
    return targets


def backward_view(
    errors: np.ndarray, slopes: np.ndarray, discounts: np.ndarray, decay: float
) -> np.ndarray:
    """The sum of all the pushes that each weight gets, by way of a trace."""
    trace, pushes = np.zeros(slopes.shape[1]), np.zeros(slopes.shape[1])
    for error, slope, discount in zip(errors, slopes, discounts, strict=True):
        trace = trace + slope
        pushes = pushes + error * trace
        trace = decay * discount * trace
    return pushes


def td_lambda_step(
    env: Any,
    act: Callable,
    assess: Callable,
    descend: Callable,
    decay: float,
    weights: Any,
    state: tuple,
    key: Array,
    progress: float,
) -> tuple:
    """Play the moves that are waiting, and send each game's error back along its trace."""
    moments, games, moves, traces = state
    next_games, reward, discount = env.step(games, moves)
    next_moves, next_values = act(weights, next_games, key, progress)
    values, slopes = assess(weights, games, moves)
    errors = one_step_target(reward, discount, next_values, next_moves) - values
    traces = jax.tree.map(jnp.add, traces, slopes)
    slope = jax.tree.map(lambda each: -jnp.tensordot(errors, each, 1) / len(errors), traces)
    weights, moments = descend(weights, moments, slope, progress)
    traces = jax.tree.map(lambda each: jax.vmap(jnp.multiply)(decay * discount, each), traces)
    log = {"games": (discount == 0).sum()}
    return weights, (moments, next_games, next_moves, traces), log


def _window(rng: Rng, size: int) -> Case:
    """A game may end anywhere in it. From size 6 on it has a column for each of two games."""
    shape = int(rng.integers(1, min(size, 4) + 2)), *[2] * (size > 5)
    discounts = rng.choice([-1.0, -1.0, 1.0, 0.0], shape)
    rewards = rng.choice([1.0, -1.0, 0.0], shape) * (discounts == 0)
    last_value = numbers(rng, size, shape[1:] or None)
    return case_of(rewards=rewards, discounts=discounts, last_value=last_value)


def _up_to_the_end(rewards: np.ndarray, discounts: np.ndarray, last_value: Any) -> Any:
    return rewards.sum(axis=0) + discounts.prod(axis=0) * last_value


def _whole_game(rng: Rng, size: int) -> Case:
    moves = int(rng.integers(1, size + 2))
    discounts = np.append(rng.choice([-1.0, -1.0, 1.0], moves - 1), 0)
    rewards = pick(rng, [1.0, -1.0, 0.0]) * (discounts == 0)
    values, decay = numbers(rng, size, moves), shares(rng, size)
    return case_of(values=values, rewards=rewards, discounts=discounts, decay=decay)


def _with_the_result(values: Any, rewards: Any, discounts: Any, decay: float) -> np.ndarray:
    game = values, rewards, discounts
    return (1 - decay) * lambda_targets(*game, 0) + decay * lambda_targets(*game, 1)


def _moves_in_a_row(rng: Rng, size: int) -> Case:
    moves, weights = int(rng.integers(1, min(size, 4) + 2)), 1 + size // 4
    return case_of(
        errors=numbers(rng, size, moves),
        slopes=numbers(rng, size, (moves, weights)),
        discounts=rng.choice([-1.0, -1.0, 1.0, 0.0], moves),
        decay=shares(rng, size),
    )


class _FourGames:
    """Stands in for the env, which is slow to compile. A game is just a number."""

    def step(self, games: Array, moves: Array) -> tuple[Array, Array, Array]:
        return games + moves + 1, jnp.array([0.0, 0, 1, 0]), jnp.array([-1.0, 1, 0, 0])


# Stand-ins for the pieces, whose results show every argument that they were given.


def _act(weights: list, games: Array, key: Array, progress: Array) -> tuple[Array, Array]:
    shift = weights[0]["bias"].sum() + progress + jax.random.uniform(key)
    values = jnp.sin(games[:, None] * jnp.arange(1, 4) + shift)
    return values.argmax(axis=1), values


def _assess(weights: list, games: Array, moves: Array) -> tuple[Array, list]:
    values = jnp.cos(games + moves / 2 + weights[0]["weight"].sum())
    return values, jax.tree.map(lambda each: jnp.tensordot(values + 2, each, 0), weights)


def _descend(weights: list, moments: Array, slope: list, progress: Array) -> tuple[list, Array]:
    return jax.tree.map(lambda w, s: w - (2 - progress) * s, weights, slope), moments + 1


_FOUR_GAMES = _FourGames()


def _a_turn(rng: Rng, size: int) -> Case:
    weights, traces = (
        [{"weight": rng.uniform(-1, 1, (*games, 1, 2)), "bias": rng.uniform(-1, 1, (*games, 1))}]
        for games in ((), (4,))
    )
    decay, state = pick(rng, [0.5, 0.9]), (0.0, rng.random(4), rng.integers(3, size=4), traces)
    moment = in_jax(Case("", (decay, weights, state, jax.random.key(size), rng.random())))
    words = (
        "in four made-up games, where the move is answered, forces a pass, wins and draws, with "
        f"one layer of weights and decay={in_words(decay)}"
    )
    return Case(words, (_FOUR_GAMES, _act, _assess, _descend, *moment.arguments))


def _named_turn(result: Any) -> dict[str, Any]:
    weights, (moments, games, moves, traces), log = result
    state = {"moments": moments, "games": games, "moves": moves, "traces": traces}
    return {"weights": weights, "state": state, "games in the log": log["games"]}


def _muddled(mistake: str) -> Callable:
    def slip(env: Any, act: Any, assess: Any, descend: Any, decay: Any, *moment: Any) -> Any:
        weights, (moments, games, moves, old), key, progress = moment
        later, reward, discount = env.step(games, moves)
        chosen, ahead = act(weights, later, key, progress)
        valued = (later, chosen) if mistake == "values the next" else (games, moves)
        values, slopes = assess(weights, *valued)
        errors = one_step_target(reward, discount, ahead, chosen) - values
        errors *= {"climbs": -1, "sums": len(errors)}.get(mistake, 1)
        fade = {"no sign": abs(discount), "no discount": discount**0}.get(mistake, discount)

        def faded(traces: list) -> list:
            return jax.tree.map(lambda each: jax.vmap(jnp.multiply)(decay * fade, each), traces)

        traces = jax.tree.map(jnp.add, faded(old) if mistake == "early" else old, slopes)
        blamed = slopes if mistake == "no trace" else traces
        slope = jax.tree.map(lambda each: -jnp.tensordot(errors, each, 1) / len(errors), blamed)
        weights, moments = descend(weights, moments, slope, progress)
        kept = {"early": traces, "forgets": old}.get(mistake, faded(traces))
        ended = reward != 0 if mistake == "counts" else discount == 0
        return weights, (moments, later, chosen, kept), {"games": ended.sum()}

    return slip


_NEVER_WIPED = "Your trace fades by λ alone. Whose side is it seen from next, and in which game?"
_FADED_EARLY = (
    "You fade the trace before the push. A discount tells what comes after its move, so which "
    "errors should it bear on?"
)

EXERCISES = [
    Exercise(
        n_step_return,
        _window,
        {
            "You add up the rewards as they are. Whose is each, and in which game?": _up_to_the_end,
            "You meet the moves in the wrong order. Which of them does `last_value` follow?": (
                lambda rewards, discounts, last: n_step_return(rewards[::-1], discounts[::-1], last)
            ),
            _LOST_SIGN: lambda rewards, discounts, last: n_step_return(
                rewards, abs(discounts), last
            ),
            _NO_PASS: lambda rewards, discounts, last: n_step_return(
                rewards, -abs(discounts), last
            ),
            NO_REWARD: lambda rewards, discounts, last: n_step_return(0 * rewards, discounts, last),
            "`last_value` plays no part. What is the target if no game ends in these moves?": (
                lambda rewards, discounts, last: n_step_return(rewards, discounts, 0 * last)
            ),
        },
    ),
    Exercise(
        lambda_targets,
        _whole_game,
        {
            "Your targets run from the last move to the first.": (
                lambda *game: lambda_targets(*game)[::-1]
            ),
            "λ and 1 − λ have changed places. At λ = 1 only the result should count.": (
                lambda v, r, discounts, decay: lambda_targets(v, r, discounts, 1 - decay)
            ),
            "You blend in the move's own value. Which is the first guess that comes after it?": (
                lambda values, *rest: lambda_targets(np.roll(values, 1), *rest)
            ),
            "You blend the next value with the result. What of all the guesses in between?": (
                _with_the_result
            ),
            _LOST_SIGN: lambda v, r, discounts, decay: lambda_targets(v, r, abs(discounts), decay),
            _NO_PASS: lambda v, r, discounts, decay: lambda_targets(v, r, -abs(discounts), decay),
        },
        tidy=np.asarray,
    ),
    Exercise(
        backward_view,
        _moves_in_a_row,
        {
            _NEVER_WIPED: lambda e, s, discounts, decay: backward_view(e, s, discounts**0, decay),
            _LOST_SIGN: lambda e, s, discounts, decay: backward_view(e, s, abs(discounts), decay),
            _FADED_EARLY: lambda e, s, d, decay: backward_view(e, s, np.roll(d, -1), decay),
            "Each error reaches only its own move, as in TD(0). What should the trace hold?": (
                lambda errors, slopes, discounts, decay: errors @ slopes
            ),
            "Old moves count as much as new ones. Where does λ come in?": (
                lambda errors, slopes, discounts, decay: backward_view(errors, slopes, discounts, 1)
            ),
        },
        tidy=np.asarray,
    ),
    Exercise(
        td_lambda_step,
        _a_turn,
        {
            "Your weights move away from the targets. Is the loss's slope the push, or its "
            "opposite?": _muddled("climbs"),
            "You add up the games' pushes, where the loss is their mean.": _muddled("sums"),
            _FADED_EARLY: _muddled("early"),
            _NEVER_WIPED: _muddled("no discount"),
            _LOST_SIGN: _muddled("no sign"),
            "Each error reaches only the move just played, as in TD(0).": _muddled("no trace"),
            "The state still has the old traces, so they would stay at 0.": _muddled("forgets"),
            "The errors are those of the moves just played. Which do you assess?": (
                _muddled("values the next")
            ),
            "You count the games by their rewards, and so miss the draws.": _muddled("counts"),
        },
        must_compile=True,
        tidy=_named_turn,
        trials=8,
    ),
]
