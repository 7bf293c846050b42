"""Exercises of lesson 06: from a second opinion to the agent that `agents/double_q.py` has."""

from collections.abc import Callable
from itertools import product
from typing import Any

import jax.numpy as jnp
import numpy as np
import optax
from jax import Array

from othello_course.exercises.differences import in_words, same
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_course.exercises.lesson_03 import BOOTSTRAPS_AT_THE_END, gradient_step


def second_opinion(values: Any, other_values: Any, legal: Any) -> Any:
    """In each row, what `other_values` thinks of the legal move that `values` likes best."""
    best = jnp.where(legal, values, -jnp.inf).argmax(axis=1)
    return other_values[jnp.arange(len(best)), best]


def double_sweep(
    a: np.ndarray, b: np.ndarray, legal: np.ndarray, tries: tuple, heads: np.ndarray, rate: float
) -> tuple[np.ndarray, np.ndarray]:
    """Two new tables: A has learned from the tries that came up heads, and B from the others."""
    states, moves, reward, discount, next_states = tries

    def taught(own: np.ndarray, other: np.ndarray, its_turn: np.ndarray) -> np.ndarray:
        ahead = np.asarray(second_opinion(own, other, legal))[next_states]
        new = own.copy()
        new[states, moves] += its_turn * rate * (reward + discount * ahead - own[states, moves])
        return new

    return taught(a, b, heads), taught(b, a, ~heads)


def double_q_update(
    network: Callable,
    estimate: Callable,
    optimiser: Any,
    weights: list,
    moments: Any,
    turn: tuple,
    heads: Array,
    scale: float,
) -> tuple:
    """New weights and moments, and the loss. A learns from a game if its coin is heads, else B."""
    boards, moves, reward, discount, next_boards, next_legal = turn
    by_a, by_b = (network(each, next_boards) for each in weights)
    for_a = estimate(by_a, by_b, next_legal)
    for_b = estimate(by_b, by_a, next_legal)
    targets = reward + discount * jnp.where(heads, for_a, for_b)

    def value_of(weights: list) -> Array:
        a, b = (network(each, boards)[jnp.arange(len(moves)), moves] for each in weights)
        return jnp.where(heads, a, b)

    return gradient_step(value_of, optimiser, weights, moments, targets, scale)


def real_returns(rewards: np.ndarray, discounts: np.ndarray) -> np.ndarray:
    """What each move really brought, with a row for each turn and a column for each game."""
    returns = np.array(rewards, float)
    for t in reversed(range(len(returns) - 1)):
        returns[t] += discounts[t] * returns[t + 1]
    return returns


def _some_legal(rng: Rng, rows: int) -> np.ndarray:
    return np.array([rng.permutation(3) < pick(rng, [1, 2, 2, 3]) for _ in range(rows)])


def _two_opinions(rng: Rng, size: int) -> Case:
    values, other_values = numbers(rng, size, (2, 2, 3))
    legal = _some_legal(rng, 2)
    if size > 4 and rng.random() < 0.3:
        legal[1] = False  # a finished game
    return in_jax(case_of(values=values, other_values=other_values, legal=legal))


def _judges_best_moves(found: Any, *given: Any) -> bool:
    """Where moves tie, any of them may be chosen. A finished game may get any finite number."""
    values, other_values, legal = map(np.asarray, given)
    if np.shape(found) != (len(legal),) or not np.isfinite(found).all():
        return False
    going_on = legal.any(axis=1)
    found, values, other_values, legal = (
        np.asarray(each)[going_on] for each in (found, values, other_values, legal)
    )
    best = legal & (values == np.where(legal, values, -np.inf).max(axis=1, keepdims=True))
    choices = product(*(row[tied] for row, tied in zip(other_values, best, strict=True)))
    return any(same(found, np.array(each)) for each in choices)


def _lower_opinion(values: Any, other: Any, legal: Any) -> Array:
    return jnp.minimum(second_opinion(values, values, legal), second_opinion(values, other, legal))


# Wrong ways to choose and judge, each of which can stand in for `second_opinion`.
_WRONG_JUDGES: dict[str, Callable] = {
    "The same values choose and judge, as in Q-learning. Whose opinion of the move is wanted?": (
        lambda values, other, legal: second_opinion(values, values, legal)
    ),
    "The judge is choosing too, so the bias is back.": (
        lambda values, other, legal: second_opinion(other, other, legal)
    ),
    "The two have changed jobs. Which one chooses, and which one judges?": (
        lambda values, other, legal: second_opinion(other, values, legal)
    ),
    "You may choose an illegal move, if its value is the highest.": (
        lambda values, other, legal: second_opinion(values, other, legal | True)
    ),
}
_NO_COIN = "Both learn from everything, so they would share their luck. What is `heads` for?"
_WRONG_COIN = "You read the coin the wrong way round. Heads is for A."


def _a_sweep(rng: Rng, size: int) -> Case:
    """No two values are alike, so that no tie has to be broken."""
    a, b = (rng.permutation(19)[:18] - 9).reshape(2, 3, 3) / 10
    legal = np.vstack([_some_legal(rng, 2), np.zeros(3, bool)])  # state 2 is a finished game
    states, moves = rng.permutation(np.argwhere(legal))[: 1 + size // 3].T
    discount = rng.choice([1.0, 1.0, -1.0, 0.0], len(states))
    reward = rng.choice([1.0, -1.0, 0.0], len(states)) * (discount == 0)
    next_states = np.where(discount == 0, 2, rng.integers(2, size=len(states)))
    tries = states, moves, reward, discount, next_states
    heads, rate = rng.random(len(states)) < 0.5, pick(rng, [1.0, 0.5, 0.1][: size + 1])
    return case_of(a=a, b=b, legal=legal, tries=tries, heads=heads, rate=rate)


def _swept(judge: Callable = second_opinion, mistake: str = "") -> Callable:
    def slip(a: Any, b: Any, legal: Any, tries: tuple, heads: Any, rate: float) -> list:
        states, moves, reward, discount, next_states = tries
        discount = np.where(discount == 0, mistake == "goes on", discount)
        coins = {"no coin": (True, True), "turned": (~heads, heads)}.get(mistake, (heads, ~heads))
        old, new = (a, b), [a.copy(), b.copy()]
        for n, its_turn in enumerate(coins):
            other = (new if mistake == "in turn" else old)[1 - n]
            targets = reward + discount * np.asarray(judge(old[n], other, legal))[next_states]
            new[n][states, moves] += its_turn * rate * (targets - old[n][states, moves])
        return new

    return slip


def _small_network(weights: list[dict[str, Array]], boards: Array) -> Array:
    return jnp.tanh(boards @ weights[0]["weight"])


def _estimate(values: Array, other_values: Array, legal: Array) -> Array:
    """Not quite `second_opinion`, so that an answer which calls that in its place is found out."""
    return second_opinion(values, other_values, legal) / 2


_MOMENTUM = optax.sgd(0.5, momentum=0.5)


def _a_turn(rng: Rng, size: int) -> Case:
    weights, earlier = (
        [[{"weight": a}], [{"weight": b}]] for a, b in rng.uniform(-1, 1, (2, 2, 2, 3))
    )
    moments = _MOMENTUM.update(earlier, _MOMENTUM.init(earlier))[1]
    boards, next_boards = rng.uniform(-1, 1, (2, 4, 2))
    reward, discount = np.array([0.0, 0, 0, pick(rng, [1, -1])]), np.array([-1.0, 1, -1, 0])
    turn = boards, rng.integers(3, size=4), reward, discount, next_boards, _some_legal(rng, 4)
    heads, scale = rng.permutation(4) < 2, pick(rng, [1.0, 0.5])
    words = (
        f"in four made-up games, with discount={in_words(discount)}, heads={in_words(heads)} and "
        f"scale={scale:g}"
    )
    given = in_jax(Case("", (weights, moments, turn, heads, scale))).arguments
    return Case(words, (_small_network, _estimate, _MOMENTUM, *given))


def _named_update(result: Any) -> dict[str, Any]:
    (a, b), moments, loss = result
    return {"A's weights": a, "B's weights": b, "moments": moments, "loss": loss}


def _updated(judge: Callable = _estimate, **changes: Callable) -> Callable:
    """A slip that has another estimate, or alters the coins or the discount."""

    def slip(network: Callable, estimate: Callable, *given: Any) -> tuple:
        optimiser, weights, moments, (boards, moves, reward, discount, *ahead), heads, scale = given
        turn = boards, moves, reward, changes.get("discount", jnp.asarray)(discount), *ahead
        heads = changes.get("heads", jnp.asarray)(heads)
        return double_q_update(network, judge, optimiser, weights, moments, turn, heads, scale)

    return slip


def _a_always_chooses(network: Callable, estimate: Callable, *given: Any) -> tuple:
    _, weights, _, (*_, next_boards, next_legal), _, _ = given
    for_a = estimate(*(network(each, next_boards) for each in weights), next_legal)
    return double_q_update(network, lambda *_: for_a, *given)


def _turns(rng: Rng, size: int) -> Case:
    shape = int(rng.integers(1, size + 2)), 1 + size // 3
    discounts = rng.choice([1.0, 1.0, -1.0, 0.0], shape)
    rewards = rng.choice([1.0, -1.0, 0.0], shape) * (discounts == 0)
    return case_of(rewards=rewards, discounts=discounts)


EXERCISES = [
    Exercise(
        second_opinion,
        _two_opinions,
        {
            **_WRONG_JUDGES,
            "You take the lower of the two opinions. The judge's counts, even if it is higher.": (
                _lower_opinion
            ),
            "An illegal square counts as 0, and that beats a legal move whose value is below 0.": (
                lambda values, other, legal: second_opinion(values * legal, other, legal | True)
            ),
            "A finished game has no legal move. Any finite number will do there, but 0 × inf is "
            "NaN, which would spread through the table.": lambda values, other, legal: jnp.where(
                legal.any(axis=1), second_opinion(values, other, legal), -jnp.inf
            ),
            "You look up every row's move in every row. Each row needs just its own.": (
                lambda values, other, legal: other[:, jnp.where(legal, values, -jnp.inf).argmax(1)]
            ),
        },
        must_compile=True,
        also_right=_judges_best_moves,
    ),
    Exercise(
        double_sweep,
        _a_sweep,
        {
            **{hint: _swept(judge) for hint, judge in _WRONG_JUDGES.items()},
            _NO_COIN: _swept(mistake="no coin"),
            _WRONG_COIN: _swept(mistake="turned"),
            BOOTSTRAPS_AT_THE_END: _swept(mistake="goes on"),
            "B's judge is the new A. Make all the targets from the tables as they were given.": (
                _swept(mistake="in turn")
            ),
        },
        trials=120,
        trains=True,
    ),
    Exercise(
        double_q_update,
        _a_turn,
        {
            "You call second_opinion by name. The twin needs `estimate` to make that choice.": (
                _updated(second_opinion)
            ),
            "The two have changed jobs. The network that learns is the one that chooses.": (
                _updated(lambda own, other, legal: _estimate(other, own, legal))
            ),
            "A chooses and B judges in every game. Who should choose where B is the learner?": (
                _a_always_chooses
            ),
            _WRONG_COIN: _updated(heads=jnp.logical_not),
            "A learns from every game, and B from none.": _updated(heads=jnp.ones_like),
            "`discount` plays no part. Whose side is the next value seen from, and is there one?": (
                _updated(discount=jnp.ones_like)
            ),
        },
        must_compile=True,
        tidy=_named_update,
        trials=16,
    ),
    Exercise(
        real_returns,
        _turns,
        {
            "You add up the later rewards as they are. Whose is each, and in which game?": (
                lambda rewards, discounts: real_returns(rewards, discounts**0)
            ),
            "The sign is lost: in self-play, the opponent's win would count as yours.": (
                lambda rewards, discounts: real_returns(rewards, abs(discounts))
            ),
            "Your rows run from the last turn to the first.": (
                lambda rewards, discounts: real_returns(rewards, discounts)[::-1]
            ),
            "Each reward reaches only the move before it. What of the moves before that?": (
                lambda r, discounts: r + discounts * np.vstack([r[1:], 0 * r[:1]])
            ),
        },
        tidy=np.asarray,
    ),
]
