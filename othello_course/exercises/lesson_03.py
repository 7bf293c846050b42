"""Exercises of lesson 03: the pieces of the agent that `agents/td.py` has on one page."""

from collections.abc import Callable
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array

from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_lib.agents.td import epsilon_greedy
from othello_lib.game.position import Position
from othello_lib.learn.env import Env
from othello_lib.learn.networks import MLP

NO_REWARD = "The reward is missing, so the network would never hear who won."
BOOTSTRAPS_AT_THE_END = (
    "Your target bootstraps from a finished game. `discount` is 0 there, so multiply by it."
)
_LOST_SIGN = (
    "The sign is lost: the opponent's gain counts as yours. What does -1 say in `discount`?"
)
_NO_PASS = "You turn the sign after every move. Who moves next when the opponent must pass?"
_ENV, _NETWORK = Env(4), MLP(hidden=(), outputs="board", size=4)
_COPIES = 20_000


def move_value(env: Env, network: Callable, weights: Any, games: Any, moves: Array) -> Array:
    """What one move in each game is worth to its mover."""
    after, reward, discount = env.after(games, moves)
    return reward + discount * network(weights, env.observe(after))


def all_move_values(env: Env, network: Callable, weights: Any, games: Any) -> Array:
    """`move_value` for every legal move, in a row for each game. The other squares get 0."""
    moves, boards, reward, discount = env.afterstates(games)
    values, rows = reward + discount * network(weights, boards), jnp.arange(len(moves))
    return jnp.zeros((len(moves), env.size**2)).at[rows[:, None], moves].set(values)


def one_step_target(reward: Array, discount: Array, next_values: Array, next_moves: Array) -> Array:
    """What the move just played in each game should have been worth."""
    return reward + discount * next_values[jnp.arange(len(next_moves)), next_moves]


def gradient_step(
    value_of: Callable, optimiser: Any, weights: Any, moments: Any, targets: Array, scale: float
) -> tuple:
    """New weights and moments, which bring the values nearer to the targets, and the loss."""

    def squared_error(weights: Any) -> Array:
        return jnp.mean((value_of(weights) - targets) ** 2) / 2

    loss, slope = jax.value_and_grad(squared_error)(weights)
    change, moments = optimiser.update(slope, moments)
    return jax.tree.map(lambda w, c: w + scale * c, weights, change), moments, loss


def td_step(
    env: Env,
    act: Callable,
    target: Callable,
    update: Callable,
    weights: Any,
    state: tuple,
    key: Array,
    progress: float,
) -> tuple:
    """Play the moves that are waiting, choose the next ones, and learn from the difference."""
    moments, games, moves = state
    next_games, reward, discount = env.step(games, moves)
    next_moves, next_values = act(weights, next_games, key, progress)
    targets = target(reward, discount, next_values, next_moves)
    weights, moments, loss = update(weights, moments, games, moves, targets, progress)
    log = {"games": (discount == 0).sum(), "loss": loss}
    return weights, (moments, next_games, next_moves), log


@cache
def _turns() -> dict[str, list[tuple[Position, int]]]:
    """Positions on 4 × 4 with a move in each, by what comes of that move."""
    rng, found = np.random.default_rng(0), dict[str, list]()
    for _ in range(60):
        before = Position(size=4)
        while not before.is_over:
            after = before.play(move := pick(rng, before.legal_moves))
            lead = np.subtract(*after.discs) * (1 if before.to_move == "black" else -1)
            ending = "wins" if lead > 0 else "loses" if lead < 0 else "draws"
            going_on = "forces a pass" if after.to_move == before.to_move else "is answered"
            turn = before, 4 * (int(move[1]) - 1) + "abcd".index(move[0])
            found.setdefault(ending if after.is_over else going_on, []).append(turn)
            before = after
    return found


def _five_games(rng: Rng) -> tuple[str, Any, Array]:
    kinds = "is answered", "forces a pass", "wins", "draws", "loses"
    positions, moves = zip(*(pick(rng, _turns()[kind]) for kind in kinds), strict=True)
    words = f"in five games on 4 × 4, where the move {', '.join(kinds[:-1])} and {kinds[-1]}"
    return words, _ENV.games(positions), jnp.array(moves)


def _moves_to_value(rng: Rng, size: int) -> Case:
    words, games, moves = _five_games(rng)
    weights = [{"weight": rng.normal(0, 0.2, (48, 1)), "bias": rng.normal(0, 0.2, 1)}]
    return Case(words, (_ENV, _NETWORK, jax.device_put(weights), games, moves))


def _valued(formula: Callable) -> Callable:
    def slip(env: Env, network: Callable, weights: Any, games: Any, moves: Array) -> Array:
        after, reward, discount = env.after(games, moves)
        return formula(reward, discount, network(weights, env.observe(after)))

    return slip


def _one_choice(rng: Rng, size: int) -> Case:
    """Every true chance is a whole number of twentieths, so chance cannot sway the rounding."""
    values = rng.permutation([-0.5, 0.3, -0.2, 0.8]) - pick(rng, [0, 1])
    legal = rng.permutation(np.arange(4) < pick(rng, [2, 2, 4, 1]))
    epsilon = pick(rng, [0.0, 1.0, 0.2, 0.6][: size + 1])
    words = (
        f"with values={in_words(values)}, legal={in_words(legal)} and epsilon={epsilon:g} in "
        f"{_COPIES:,} games, counting the share of them in which each move is chosen"
    )
    rows = (jnp.asarray(np.tile(each, (_COPIES, 1))) for each in (values, legal))
    return Case(words, (jax.random.key(rng.integers(2**31)), *rows, jnp.float32(epsilon)))


def _as_shares(moves: Any) -> Any:
    if np.shape(moves) != (_COPIES,) or np.asarray(moves).dtype.kind not in "iu":
        return f"{in_words(moves)}, and not a whole number for each game"
    return np.round(20 * np.bincount(moves, minlength=4) / _COPIES) / 20


def _mixed(share: Array, key: Array, these: Array, those: Array) -> Array:
    return jnp.where(
        jax.random.uniform(jax.random.fold_in(key, 9), these.shape) < share, these, those
    )


def _transitions(rng: Rng, size: int) -> Case:
    discount = rng.choice([-1.0, 1.0, 0.0], 2)
    reward = rng.choice([1.0, -1.0, 0.0], 2) * (discount == 0)
    ahead = {"next_values": numbers(rng, size, (2, 3)), "next_moves": rng.integers(3, size=2)}
    return in_jax(case_of(reward=reward, discount=discount, **ahead))


def _three_values(weights: list[dict[str, Array]]) -> Array:
    (layer,) = weights
    return jnp.tanh(layer["weight"] * jnp.array([1.0, -2.0, 0.5]) + layer["bias"])


_MOMENTUM = optax.sgd(0.5, momentum=0.5)


def _values_to_move(rng: Rng, size: int) -> Case:
    weights, earlier = ([{"weight": w, "bias": b}] for w, b in rng.uniform(-1, 1, (2, 2)))
    moments = _MOMENTUM.update(earlier, _MOMENTUM.init(earlier))[1]
    aim = in_jax(case_of(targets=rng.choice([1.0, -1.0, 0.5], 3), scale=pick(rng, [1, 0.5, 0.1])))
    given = in_jax(Case("", (weights, moments))).arguments
    words = f"for three values that depend on one layer's weight and bias, {aim.words}"
    return Case(words, (_three_values, _MOMENTUM, *given, *aim.arguments))


def _stepped(
    keep: int | None = None, scale: Callable = jnp.asarray, errors: Callable = jnp.asarray
) -> Callable:
    """A slip that keeps one part as it was given, or alters the scale or the errors."""

    def slip(value_of: Callable, optimiser: Any, *given: Any) -> list:
        weights, moments, targets, by = given
        new = gradient_step(
            lambda w: errors(value_of(w)), optimiser, weights, moments, errors(targets), scale(by)
        )
        return [given[n] if n == keep else part for n, part in enumerate(new)]

    return slip


def _named_step(result: Any) -> dict[str, Any]:
    return dict(zip(("weights", "moments", "loss"), result, strict=True))


# Stand-ins for the pieces, whose results show every argument that they were given.


def _act(weights: Array, games: Any, key: Array, progress: Array) -> tuple[Array, Array]:
    values = _ENV.legal(games) * (
        jnp.arange(16) + 1 + weights**2 + progress + jax.random.uniform(key)
    )
    return values.argmax(axis=1), values


def _update(weights: Array, moments: Array, games: Any, moves: Array, *aim: Array) -> tuple:
    loss = jnp.mean((_ENV.discs(games)[:, 0] * moves - aim[0]) ** 2) / 1000
    return weights + loss * (1 - aim[1]) + moments, moments + 1, loss


def _a_turn(rng: Rng, size: int) -> Case:
    words, games, moves = _five_games(rng)
    weights, moments, progress = jnp.asarray(rng.random(3))
    moment = weights, (moments, games, moves), jax.random.key(size), progress
    return Case(words, (_ENV, _act, one_step_target, _update, *moment))


def _named_turn(result: Any) -> dict[str, Any]:
    weights, (moments, games, moves), log = result
    parts = {"discs in the games": _ENV.discs(games), "moves": moves, "moments": moments}
    return parts | {"weights": weights, "log": log}


def _muddled(mistake: str) -> Callable:
    def slip(
        env: Env, act: Any, target: Any, update: Any, old: Any, state: tuple, *rng: Any
    ) -> Any:
        moments, games, moves = state
        later, reward, discount = (env.after if mistake == "ends" else env.step)(games, moves)
        chosen, values = act(old, games if mistake == "acts" else later, *rng)
        taught = (later, chosen) if mistake == "teaches" else (games, moves)
        targets = target(reward, discount, values, chosen)
        weights, moments, loss = update(old, moments, *taught, targets, rng[1])
        log = {"games": (reward != 0 if mistake == "counts" else discount == 0).sum(), "loss": loss}
        kept = games if mistake == "stays" else later, moves if mistake == "repeats" else chosen
        return old if mistake == "forgets" else weights, (moments, *kept), log

    return slip


EXERCISES = [
    Exercise(
        move_value,
        _moves_to_value,
        {
            "That is the network's opinion for whoever moves next. Is that the mover?": _valued(
                lambda reward, discount, value: value
            ),
            "A move that ends the game is worth its result, and needs no guess.": _valued(
                lambda reward, discount, value: discount * value
            ),
            "That is right only if the opponent moves next. What of a pass, and of the end?": (
                _valued(lambda reward, discount, value: -value)
            ),
            "You always turn the sign. What of a pass, and of a game that is over?": _valued(
                lambda reward, discount, value: reward - value
            ),
            _LOST_SIGN: _valued(lambda reward, discount, value: reward + abs(discount) * value),
            _NO_PASS: _valued(lambda reward, discount, value: reward - abs(discount) * value),
            "You show the network the board before the move, where all moves look alike.": (
                lambda env, network, weights, games, moves: move_value(
                    env, lambda w, _: network(w, env.observe(games)), weights, games, moves
                )
            ),
        },
        must_compile=True,
        trials=24,
        gradient=gradient_by(2),
    ),
    Exercise(
        epsilon_greedy,
        _one_choice,
        {
            "You never explore.": lambda key, values, legal, e: epsilon_greedy(
                key, values, legal, 0
            ),
            "You explore with chance 1 - ε.": (
                lambda key, values, legal, e: epsilon_greedy(key, values, legal, 1 - e)
            ),
            "You choose among all the squares, legal or not.": (
                lambda key, values, legal, e: epsilon_greedy(key, values, legal | True, e)
            ),
            "Your random moves can be illegal.": lambda key, values, legal, e: _mixed(
                e,
                key,
                epsilon_greedy(key, values, legal | True, 1),
                epsilon_greedy(key, values, legal, 0),
            ),
            "An illegal square counts as 0, and that beats a legal move whose value is below 0.": (
                lambda key, values, legal, e: _mixed(
                    e, key, epsilon_greedy(key, values, legal, 1), (values * legal).argmax(1)
                )
            ),
        },
        must_compile=True,
        tidy=_as_shares,
        trials=48,
        takes_a_key=True,
    ),
    Exercise(
        one_step_target,
        _transitions,
        {
            BOOTSTRAPS_AT_THE_END: lambda reward, discount, *ahead: one_step_target(
                reward, jnp.where(discount == 0, -1, discount), *ahead
            ),
            "`discount` plays no part. Whose side is the next value seen from, and is there one?": (
                lambda reward, discount, *ahead: one_step_target(reward, discount**0, *ahead)
            ),
            NO_REWARD: lambda reward, *rest: one_step_target(0 * reward, *rest),
            _LOST_SIGN: lambda r, discount, *ahead: one_step_target(r, abs(discount), *ahead),
            _NO_PASS: lambda r, discount, *ahead: one_step_target(r, -abs(discount), *ahead),
            "You take the best value. That is for lesson 04: here, take the move really chosen.": (
                lambda reward, discount, values, moves: reward + discount * values.max(axis=1)
            ),
            "You look up every game's move in every row. Each row needs just its own.": (
                lambda reward, discount, values, moves: reward + discount * values[:, moves]
            ),
        },
        must_compile=True,
    ),
    Exercise(
        gradient_step,
        _values_to_move,
        {
            "The weights come back unchanged. JAX's arrays never change: return new ones.": (
                _stepped(keep=0)
            ),
            "You return the old moments, so the optimiser never remembers anything.": (
                _stepped(keep=1)
            ),
            "Your step climbs the loss. The optimiser's change already points downhill.": (
                _stepped(scale=lambda scale: -scale)
            ),
            "`scale` plays no part, so the steps would never shrink.": (
                _stepped(scale=lambda scale: 1)
            ),
            "Your loss is twice too large. It is half of the mean squared error.": (
                _stepped(errors=lambda each: 2**0.5 * each)
            ),
            "Every slope is 0. Does your loss use its own weights, or the outer ones?": (
                _stepped(errors=jax.lax.stop_gradient)
            ),
        },
        must_compile=True,
        tidy=_named_step,
        trials=32,
    ),
    Exercise(
        td_step,
        _a_turn,
        {
            "You choose the next moves in the games as they were before the step.": _muddled(
                "acts"
            ),
            "The targets are for the moves just played. Which do you update?": _muddled("teaches"),
            "You count the games by their rewards, and so miss the draws.": _muddled("counts"),
            "The state still has the old games, so they would never move on.": _muddled("stays"),
            "The state still has the moves that were just played.": _muddled("repeats"),
            "A game that ends never starts again. Which of the env's functions sees to that?": (
                _muddled("ends")
            ),
            "You return the weights from before the update.": _muddled("forgets"),
        },
        must_compile=True,
        tidy=_named_turn,
        trials=8,
    ),
]
