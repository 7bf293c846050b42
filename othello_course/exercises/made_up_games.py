"""Inputs and hints that the exercises on the agents of lessons 03 to 06 share."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array

import othello_lib as ol
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax
from othello_lib.agents.td import decaying_epsilon_greedy

LOST_SIGN = "The sign is lost: the opponent's gain counts as yours. What does a discount of -1 say?"
NO_PASS = "You turn the sign after every move. Who moves next when the opponent must pass?"
BOOTSTRAPS = (
    "Your target bootstraps from a finished game. `discount` is 0 there, so multiply by it."
)
EVERY_ROW = "You look up every game's move in every row. Each row needs just its own."
ZERO_IS_A_VALUE = (
    "An illegal square counts as 0, and that beats a legal move whose value is below 0."
)

SIGN_MISTAKES = {
    LOST_SIGN: {"discount *": "abs(discount) *"},
    NO_PASS: {"discount *": "-abs(discount) *"},
}
TARGET_MISTAKES = SIGN_MISTAKES | {
    "The reward is missing, so the network would never hear who won.": {"reward + ": ""},
    BOOTSTRAPS: {"discount *": "(discount - (discount == 0)) *"},
    "`discount` plays no part. Whose side is the next value seen from, and is there one?": {
        "discount * ": ""
    },
}
_STEP_MISTAKES = {
    "You hide the illegal moves of one position in the values of another.": {
        "legal(next_env_state)": "legal(env_state)"
    },
    "You count the games by their rewards, and so miss the draws.": {
        "discount == 0": "reward != 0"
    },
    "The state still has the old games, so they would never move on.": {
        "=next_env_state": "=env_state"
    },
    "The state still has the old `opt_state`, so the optimiser never remembers anything.": {
        "=opt_state": "=state.opt_state"
    },
    "A game that ends never starts again. Which of the env's functions sees to that?": {
        "env.step": "env.after"
    },
    "The updates never shrink, so the weights cannot settle.": {"1 - progress": "1"},
    "`gamma` plays no part. Multiply the discount by it.": {
        "next_env_state, reward,": "gamma = 1; next_env_state, reward,"
    },
}
# Of a step that chooses its actions a step ahead, and of one that has a Q-network.
ON_POLICY_MISTAKES = {
    "The targets are for the moves just played. Which values do you correct?": {
        "weights, env_state, actions": "weights, next_env_state, next_actions"
    },
    "The state still has the moves that were just played.": {"=next_actions": "=actions"},
}
Q_MISTAKES = {
    "Your next values are those of the position before the move.": {
        "observe(next_env_state)": "observe(env_state)"
    },
    "You correct values of the next positions. In which positions were the moves played?": {
        ", env_state, actions)": ", next_env_state, actions)"
    },
}


class MadeUpEnv:
    """Stands in for Othello, which is slow to compile. A game's state is just a number.

    Its remainder by 5 says what comes of any move there, in the order of `FIVE_GAMES`.
    """

    num_players, num_actions, observation_shape = 2, 16, (4, 4, 3)

    def reset(self, key: Array, n: int) -> Any:
        return jnp.arange(n)

    def observe(self, env_state: Any) -> Array:
        return jnp.cos(jnp.tensordot(env_state, jnp.arange(48).reshape(4, 4, 3), 0))

    def legal(self, env_state: Any) -> Array:
        return jnp.cos(jnp.outer(env_state, jnp.arange(1, 17))) > 0

    def after(self, env_state: Any, actions: Any) -> Any:
        reward, discount = jnp.array([[0.0, 0, 1, 0, -1], [-1, 1, 0, 0, 0]])[:, env_state % 5]
        return (7 * env_state + actions + 1) % 1000, reward, discount

    def step(self, env_state: Any, actions: Any) -> Any:
        afterstate, reward, discount = self.after(env_state, actions)
        return jnp.where(discount == 0, 0, afterstate), reward, discount


FIVE_GAMES = (
    "in five made-up games, where the move is answered, forces a pass, wins, draws and loses"
)
ENV: Any = MadeUpEnv()
V_NETWORK = ol.MLP(hidden=(), outputs="board", env=ENV)
Q_NETWORK = ol.MLP(hidden=(), outputs="moves", env=ENV)
MOMENTUM = optax.sgd(0.5, momentum=0.5)
_EXPLORE = partial(decaying_epsilon_greedy, 0.6)


def random_like(rng: Rng, tree: Any, *batch: int) -> Any:
    """A pytree of small random numbers in the same shapes, after any `batch` axes."""
    return jax.tree.map(lambda leaf: jnp.array(rng.normal(0, 0.2, batch + leaf.shape)), tree)


def some_weights(rng: Rng, network: Any) -> Any:
    return random_like(rng, jax.eval_shape(network.init, jax.random.key(0)))


def outcomes(rng: Rng, shape: Any) -> tuple:
    """Rewards and discounts. Only a move that ends its game has a reward."""
    discounts = rng.choice([-1.0, 1.0, 0.0], shape, p=[0.4, 0.3, 0.3])
    return rng.choice([1.0, -1.0, 0.0], shape) * (discounts == 0), discounts


def two_outcomes(rng: Rng, **others: Any) -> Case:
    """The arguments of a target: two games' rewards and discounts, and then the others."""
    reward, discount = outcomes(rng, 2)
    return in_jax(case_of(reward=reward, discount=discount, **others))


def some_legal(rng: Rng, rows: int) -> np.ndarray:
    """Rows of three actions, of which at least one is legal."""
    return np.array([rng.permutation(3) <= rng.integers(3) for _ in range(rows)])


def five_moves(network: Any, rng: Rng, size: int) -> Case:
    """The arguments of a function that values one move in each game."""
    weights = some_weights(rng, network)
    env_state = 5 * rng.integers(100) + jnp.arange(5)
    return Case(FIVE_GAMES, (ENV, network, weights, env_state, rng.integers(16, size=5)))


def step_exercise(
    step: Any, network: Any, state_type: Any, mistakes: dict, **settings: Any
) -> Exercise:
    """The exercise of writing an agent's step, whose `settings` are those that follow gamma.

    The step of an `ol.Average` is given the network inside it, and the weights of the whole.
    """
    words, values = case_of(gamma=0.9, **settings)
    wired = ENV, getattr(network, "network", network), MOMENTUM, _EXPLORE, *values

    def draw(rng: Rng, size: int) -> Case:
        *_, weights, env_state, actions = five_moves(network, rng, size).arguments
        opt_state, traces = random_like(rng, MOMENTUM.init(weights)), random_like(rng, weights, 5)
        fields = opt_state, env_state, actions, traces
        state = state_type(*fields[: len(state_type._fields)])
        given = weights, state, jax.random.key(rng.integers(99)), jnp.float32(rng.random())
        return Case(f"{FIVE_GAMES}, {words}", wired + given)

    hints = mistakes | _STEP_MISTAKES
    return Exercise(step, draw, hints, must_compile=True, tidy=_named_parts, trials=8)


def _named_parts(result: Any) -> dict | Exception:
    """A lesson may define a TrainState of its own, so only the fields count."""
    if len(result) != 3 or not hasattr(result[1], "_fields"):
        return ol.OthelloError("It must return the weights, a TrainState and a log.")
    weights, state, log = result
    return {"weights": weights, "state": state._asdict(), "log": log}
