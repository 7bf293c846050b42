"""Exercises of lesson 01: an agent and its environment in JAX, and the rules on bitboards."""

from collections.abc import Callable
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.differences import in_words, same
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_course.exercises.made_up_games import ENV
from othello_lib.game import rules
from othello_lib.game.bitboards import Bitboard, bitboard
from othello_lib.game.rules import DIRECTIONS, State

_COMPASS = "east west south north south-east south-west north-east north-west"
_WAYS = dict(zip(DIRECTIONS, _COMPASS.split(), strict=True))


def reward_and_discount(they_can_move: Array, i_can_move: Array, lead: Array) -> tuple:
    """The reward and the discount of my move in each game, from the board that it leaves."""
    discount = jnp.where(they_can_move, -1.0, jnp.where(i_can_move, 1.0, 0.0))
    return jnp.where(discount == 0, jnp.sign(lead), 0.0), discount


def best_legal_actions(values: Array, legal: Array) -> Array:
    """In each game, the legal action of the highest value."""
    return jnp.where(legal, values, -jnp.inf).argmax(axis=1)


def interact(env: Any, policy: Callable, env_state: Any, key: Array) -> tuple:
    """One time step in every game. Returns the next state, and (actions, reward, discount)."""
    actions = policy(key, env.observe(env_state), env.legal(env_state))
    next_env_state, reward, discount = env.step(env_state, actions)
    return next_env_state, (actions, reward, discount)


def descent_step(loss: Callable, weights: Any, rate: float) -> Any:
    """The weights after one step of gradient descent on `loss(weights)`."""
    grads = jax.grad(loss)(weights)
    return jax.tree.map(lambda weight, grad: weight - rate * grad, weights, grads)


def _two_boards(rng: Rng, size: int) -> Case:
    they, me = rng.random((2, 2)) < 0.5
    return in_jax(case_of(they_can_move=they, i_can_move=me, lead=rng.integers(-size, 3, 2)))


def _two_choices(rng: Rng, size: int) -> Case:
    legal = rng.permuted(np.tri(2, 3, dtype=bool), axis=1)
    return in_jax(case_of(values=numbers(rng, size, (2, 3)), legal=legal))


def _policy(key: Array, obs: Array, legal: Array) -> Array:
    return best_legal_actions(jax.random.uniform(key, legal.shape) * obs[:, 1, 1, :1], legal)


def _games(rng: Rng, size: int) -> Case:
    env_state = jnp.array(rng.integers(99, size=3))
    return Case("in three made-up games", (ENV, _policy, env_state, jax.random.key(size)))


def _product(weights: dict) -> Array:
    return weights["a"] * weights["b"]


def _start(rng: Rng, size: int) -> Case:
    words, given = in_jax(case_of(weights={"a": numbers(rng, size), "b": 3.0}, rate=size / 10))
    return Case(f"for the loss a × b, {words}", (_product, *given))


def _bits(squares: Any) -> Bitboard:
    return bitboard(sum(1 << int(square) for square in squares))


def _squares(rng: Rng, size: int) -> Case:
    squares = rng.choice(64, 2 ** (size - 1) // 3 + 1, replace=False)
    bits, direction = _bits(squares), pick(rng, DIRECTIONS)
    return Case(f"stepping {in_words(bits)} {_WAYS[direction]}", (bits, direction))


def _lines(rng: Rng, size: int) -> tuple[State, int, int]:
    """Lines of their discs from an empty square: the board, that square, and one line's direction.

    A line may be closed by a disc of mine, or open, or wrap round the edge.
    """
    ways = [DIRECTIONS[n] for n in rng.permutation(8)[: (size + 1) // 2]]
    # Random squares would seldom leave room for the longest lines.
    roomy = [square for square in range(64) if _room(square, ways[0]) >= min(size, 7)]
    centre = pick(rng, roomy if rng.random() < 0.6 else range(64))
    board = rng.integers(-1, 2, 64) * (rng.random(64) < (size - 5) / 3)
    for way in ways:
        length = pick(rng, [min(size, 6), rng.integers(size + 1)])
        for n, disc in enumerate([-1] * length + [pick(rng, [1, 1, 0])], start=1):
            if 0 <= centre + n * way < 64:
                board[centre + n * way] = disc
    board[centre] = 0
    mine, theirs = (_bits(np.flatnonzero(board == side)) for side in (1, -1))
    return State(mine, theirs, jnp.array(True)), centre, ways[0]


@cache
def _room(square: int, direction: int) -> int:
    """How many steps there are to the edge."""
    lands = square + direction >= 0 and rules.landing_squares(direction) >> square + direction & 1
    return 1 + _room(square + direction, direction) if lands else 0


def _run(rng: Rng, size: int) -> Case:
    state, centre, direction = _lines(rng, size)
    words, given = case_of(origin=state.mine | _bits([centre]), theirs=state.theirs)
    return Case(f"going {_WAYS[direction]} {words}", (*given, direction))


def _board(rng: Rng, size: int) -> Case:
    state = _lines(rng, size)[0]
    return Case(case_of(mine=state.mine, theirs=state.theirs).words, (state,))


def _has_a_seventh_disc(found: Any, origin: Bitboard, theirs: Bitboard, direction: int) -> bool:
    """Whether the runs go on to a seventh disc. That does no harm: seven cannot be captured."""
    run = rules.run_from(origin, theirs, direction)
    return same(found, run | rules.step(run, direction) & theirs)


_NO_MASK = {"moved & bitboard(landing_squares(direction))": "moved"}

EXERCISES = [
    Exercise(
        reward_and_discount,
        _two_boards,
        {
            "You reward a lead in a game that is not over.": {"discount == 0": "True"},
            "Your reward is the margin. A win by one disc is worth as much as a win by forty.": {
                "jnp.sign": ""
            },
            "A draw is neither a win nor a loss.": {"(lead)": "(lead - 0.5)"},
            "You end the game as soon as the other side cannot move. Perhaps I still can.": {
                "jnp.where(i_can_move, 1.0, 0.0)": "0.0"
            },
            "If both sides could move, whose turn is it? I have just had mine.": {
                "where(they_can_move,": "where(they_can_move & ~i_can_move,"
            },
        },
        must_compile=True,
    ),
    Exercise(
        best_legal_actions,
        _two_choices,
        {
            "You choose illegal actions too. Hide their values first.": {"-jnp.inf": "values"},
            "An illegal action counts as 0, and that beats a legal one whose value is below 0.": {
                "-jnp.inf": "0"
            },
            "Those are the highest values. Which actions have them?": {"argmax": "max"},
        },
        must_compile=True,
    ),
    Exercise(
        interact,
        _games,
        {
            "You hand back the old state, so the games would never move on.": {
                "return next_": "return "
            },
            "Every step would get the same random numbers. Give the policy `key` as it is.": {
                "policy(key": "policy(jax.random.key(0)"
            },
        },
        must_compile=True,
    ),
    Exercise(
        descent_step,
        _start,
        {
            "You go uphill. The gradient points to where the loss rises.": {" - ": " + "},
            "`rate` plays no part. It sets the size of the step.": {"rate * ": ""},
        },
        must_compile=True,
    ),
    Exercise(
        rules.step,
        _squares,
        {
            "Discs wrap round the side of the board. Mask the result with the landing squares.": (
                _NO_MASK
            ),
            "You mask before shifting. The landing squares say where a step may end.": {
                **_NO_MASK,
                "moved = ": "bits &= bitboard(landing_squares(direction)); moved = ",
            },
            "The discs go the opposite way. Higher square numbers are higher bits: that is <<.": {
                "<< direction": ">> direction",
                ">> -direction": "<< -direction",
            },
            "A shift cannot be negative. For a negative direction, use >> -direction.": {
                ">> -direction": "<< direction"
            },
        },
        must_compile=True,
    ),
    Exercise(
        rules.run_from,
        _run,
        {
            "You find only the first disc of each line. Keep stepping.": {
                "return run": "return step(origin, direction) & theirs"
            },
            "You stop one step short: a line can be six discs long.": {
                "range(2)": "range(3)",
                "step(step(run, direction), direction) & pairs": "step(run, direction) & theirs",
            },
            "You keep only the last step. Collect every step with |.": {
                "|= step(run": "= step(run",
                "|= step(step": "= step(step",
            },
            "The origin is in your result. Only their discs belong there.": {
                "return run": "return origin | run"
            },
        },
        must_compile=True,
        also_right=_has_a_seventh_disc,
    ),
    Exercise(
        rules.legal_moves,
        _board,
        {
            "Some of your moves land on a disc. Keep only the empty squares.": {" & empty": ""},
            "Some of your moves land on the mover's own discs. Empty means neither side's.": {
                "& empty": "& ~state.theirs"
            },
            "These are the other side's moves. A line starts at mine and runs through theirs.": {
                "(mine, state.theirs,": "(state.theirs, mine,"
            },
            "Only the last direction counts in your result. Collect all eight with |.": {"|=": "="},
            "You find no moves. A run holds only their discs: the move is one step beyond it.": {
                "step(run_from": "(run_from",
                "direction), direction)": "direction))",
            },
        },
        must_compile=True,
    ),
]
