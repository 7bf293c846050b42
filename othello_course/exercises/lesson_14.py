"""Exercises of lesson 14: PUCT, and the functions of `agents/alphazero.py`."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_course.exercises.made_up_games import (
    ENV,
    FIVE_GAMES,
    LOST_SIGN,
    MOMENTUM,
    NO_PASS,
    outcomes,
    random_like,
    some_legal,
)
from othello_lib.agents.alphazero import (
    Ply,
    alphazero_loss,
    alphazero_step,
    self_play,
    value_targets,
    with_noise,
)
from othello_lib.learn.trees import Tree, puct_scores


def _probs(rng: Rng) -> np.ndarray:
    return rng.permutation(pick(rng, [[0.5, 0.25, 0.25], [0.7, 0.2, 0.1], [0.5, 0.4, 0.1]]))


def _a_node(rng: Rng, size: int) -> dict[str, np.ndarray]:
    """A node's statistics. An untried move's mean is not 0, so that no answer can lean on that."""
    visits = rng.integers(0, size + 2, 3) * (rng.random(3) < 0.7)
    return {"means": numbers(rng, min(size, 4), 3), "visits": visits, "priors": _probs(rng)}


def _some_priors(rng: Rng, size: int) -> Case:
    legal = some_legal(rng, 2)
    priors = legal / legal.sum(axis=1, keepdims=True)
    words, given = in_jax(case_of(priors=priors, legal=legal, noise=pick(rng, [0.25, 1.0])))
    return Case(words, (jax.random.key(size), *given))


def _made_up_search(weights: Array, env_state: Array, key: Array) -> Tree:
    """Trees that have only the roots' visits and means."""
    means = weights * jnp.sin(jnp.outer(env_state + 1, jnp.arange(16)))[None]
    visits = jax.random.randint(key, means.shape, 1, 4) * ENV.legal(env_state)
    return Tree(*[means] * len(Tree._fields))._replace(visits=visits)


def _five_games(rng: Rng, size: int) -> Case:
    games = 5 * rng.integers(100) + jnp.arange(5), jnp.asarray(rng.integers(1, 5, 5))
    given = ENV, _made_up_search, 3, jnp.array(0.5), games, jax.random.key(rng.integers(99))
    return Case(f"{FIVE_GAMES}, with moves_made={games[1]} and sampled_moves=3", given)


def _window(rng: Rng, shape: tuple) -> Ply:
    values = jnp.asarray(rng.integers(-4, 5, shape) / 4)
    return Ply(values, jnp.ones((*shape, 1)), values, *outcomes(rng, shape))


def _a_window(rng: Rng, size: int) -> Case:
    window, decay = _window(rng, (3, 1 + (size > 4))), 1.0 if size < 3 else 0.75
    words = case_of(**dict(list(window._asdict().items())[2:]), trace_decay=decay).words
    return in_jax(Case(words, (window, decay)))


def _a_batch(rng: Rng, size: int) -> Case:
    """Two boards' outputs and targets. From size 3 on, one move is masked as illegal."""
    logits, policies = numbers(rng, size, (2, 3)), np.array([_probs(rng), _probs(rng)])
    if size > 2:
        logits[1, 0], policies[1] = -1e9, [0, 0.75, 0.25]
    return in_jax(
        case_of(
            logits=logits,
            values=numbers(rng, min(size, 4), 2),
            policies=policies,
            returns=numbers(rng, min(size, 4), 2),
        )
    )


def _made_up_play(weights: Array, games: Array, key: Array) -> tuple:
    value = weights + jax.random.normal(key, games.shape)
    reward, discount = ENV.after(games, 0)[1:]
    return games + 1, Ply(value, jnp.ones((5, 1)), value, reward, discount)


def _made_up_loss(weights: Array, minibatch: tuple) -> Array:
    key, plies, targets = minibatch
    return jnp.mean((weights * plies.env_state - targets) ** 2) * jax.random.uniform(key) / 4


def _a_step(rng: Rng, size: int) -> Case:
    weights = jnp.array(rng.normal())
    state = random_like(rng, MOMENTUM.init(weights)), rng.integers(9, size=5), _window(rng, (6, 5))
    given = in_jax(Case("", (weights, state, jax.random.key(size), rng.random()))).arguments
    wired = _made_up_play, _made_up_loss, MOMENTUM, 2, (3, 4), 0.75
    return Case("in five made-up games, with plies=2 and shape=(3, 4)", wired + given)


EXERCISES = [
    Exercise(
        puct_scores,
        lambda rng, size: in_jax(case_of(**_a_node(rng, size), exploration=pick(rng, [1, 0.5]))),
        {
            "The policy has no say in your bonus.": {" * priors": ""},
            "Before the first visit your bonus is 0 for every move, whatever its prior.": {
                "sqrt(1 + ": "sqrt("
            },
            "Your square root covers a move's own visits too, as in UCB. Here it does not.": {
                "/ (1 + visits)": "/ jnp.sqrt(1 + visits)"
            },
        },
        must_compile=True,
    ),
    Exercise(
        with_noise,
        _some_priors,
        {
            "Your noise gives probability to illegal moves.": {" * legal": ""},
            "You mask after dividing, so the illegal moves' share of the noise is lost.": {
                "draws.sum": "(jax.random.exponential(key, priors.shape) + 1e-9).sum"
            },
            "You add the noise on top, so a row adds up to more than 1.": {"(1 - noise) * ": ""},
        },
        must_compile=True,
        trials=48,
    ),
    Exercise(
        self_play,
        _five_games,
        {
            "`moves_made` does not go back to 0, so only the first game would be sampled.": {
                "discount == 0": "False"
            },
            "You record the state after the move. The policy is for the one before.": {
                "Ply(env_state": "Ply(next_env_state"
            },
            "`categorical` takes logits, and you give it probabilities.": {"jnp.log": ""},
        },
        must_compile=True,
        trials=16,
    ),
    Exercise(
        value_targets,
        _a_window,
        {
            LOST_SIGN: {"ply.discount": "abs(ply.discount)"},
            NO_PASS: {"ply.discount": "-abs(ply.discount)"},
            "You go forwards in time, but an outcome is passed backwards.": {", reverse=True": ""},
        },
        must_compile=True,
        trials=80,
    ),
    Exercise(
        alphazero_loss,
        _a_batch,
        {
            "Only the policy would learn. The value's error is missing.": {"values - returns": "0"},
            "Your cross-entropy has the wrong sign, so the network would flee from its target.": {
                "-(policies": "(policies"
            },
            "You learn only the search's favourite. Its whole policy says much more.": {
                "policies *": "jax.nn.one_hot(policies.argmax(axis=1), 3) *"
            },
            "You average over the moves. A cross-entropy is their sum.": {".sum(": ".mean("},
            "You add the boards up, where the loss is their mean.": {"jnp.mean": "jnp.sum"},
        },
        must_compile=True,
        gradient=gradient_by(0, 1),
    ),
    Exercise(
        alphazero_step,
        _a_step,
        {
            "The window stays as it was, so the new games are never learned from.": {
                "[plies:]": "[:-plies]"
            },
            "`trace_decay` plays no part.": {"window, trace_decay": "window"},
            "You count the games in the whole window, and so count each many times.": {
                "rollout.discount": "window.discount"
            },
        },
        must_compile=True,
        trials=8,
    ),
]
