"""Exercises of lesson 01: the rules on bitboards, and what an agent is told of a move."""

from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.exercises.differences import in_words, same
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, pick
from othello_lib.game import rules
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, Bitboard, bitboard, count
from othello_lib.game.position import Position
from othello_lib.game.rules import DIRECTIONS, State, legal_moves, swap_sides

_COMPASS = "east west south north south-east south-west north-east north-west"
_WAYS = dict(zip(DIRECTIONS, _COMPASS.split(), strict=True))


def reward_and_discount(state: State) -> tuple[jax.Array, jax.Array]:
    """What an agent is told after its move. `state` is the afterstate, seen from its side."""
    they_can_move, i_can_move = legal_moves(swap_sides(state)) != 0, legal_moves(state) != 0
    discount = jnp.where(they_can_move, -1.0, jnp.where(i_can_move, 1.0, 0.0))
    result = jnp.sign(count(state.mine) - count(state.theirs))
    return jnp.where(discount == 0, result, 0.0), discount


def _bits(squares: Any) -> Bitboard:
    return bitboard(sum(1 << int(square) for square in squares))


def _state(board: np.ndarray, black_to_move: bool = True) -> State:
    """The state of a board that has 1 for my discs and -1 for theirs."""
    mine, theirs = (_bits(np.flatnonzero(board == side)) for side in (1, -1))
    return State(mine, theirs, jnp.array(black_to_move))


def _case(state: State, *others: Any, what: str = "") -> Case:
    """A case that is told by `what` is done, and by both sides' discs."""
    words = f"{what}with mine={in_words(state.mine)}, theirs={in_words(state.theirs)}"
    return Case(words, (state, *others))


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
    return _state(board, rng.random() < 0.5), centre, ways[0]


@cache
def _room(square: int, direction: int) -> int:
    """How many steps there are to the edge."""
    lands = square + direction >= 0 and rules.landing_squares(direction) >> square + direction & 1
    return 1 + _room(square + direction, direction) if lands else 0


def _run(rng: Rng, size: int) -> Case:
    state, centre, direction = _lines(rng, size)
    words, given = case_of(origin=state.mine | _bits([centre]), theirs=state.theirs)
    return Case(f"going {_WAYS[direction]} {words}", (*given, direction))


def _move(rng: Rng, size: int) -> Case:
    """A legal move, or now and then a pass."""
    while True:
        state, move, _ = _lines(rng, size)
        if rng.random() < 0.03:
            return _case(state, jnp.int32(PASS), what="for a pass ")
        if SQUARE_NAMES[move] in Position(int(state.mine), int(state.theirs)).legal_moves:
            return _case(state, jnp.int32(move), what=f"for {SQUARE_NAMES[move]} ")


def _placing(rng: Rng, size: int) -> Case:
    """Any empty square, since some lines must be left open."""
    state, square, _ = _lines(rng, size)
    placed = _bits([square] if rng.random() < 0.97 else [])
    return _case(state, placed, what=f"for placed={in_words(placed)} ")


def _few_discs(rng: Rng, size: int) -> Case:
    """Discs along the top row alone, where passes and endings are common."""
    return _case(_state(rng.choice([1, -1, 0], min(size + 1, 8), p=[0.4, 0.4, 0.2])))


def _has_a_seventh_disc(found: Any, origin: Bitboard, theirs: Bitboard, direction: int) -> bool:
    """Whether the runs go on to a seventh disc. That does no harm: seven cannot be captured."""
    run = rules.run_from(origin, theirs, direction)
    return same(found, run | rules.step(run, direction) & theirs)


_NO_MASK = {"moved & bitboard(landing_squares(direction))": "moved"}

EXERCISES = [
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
        legal_moves,
        lambda rng, size: _case(_lines(rng, size)[0]),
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
    Exercise(
        rules.flips,
        _placing,
        {
            "You flip lines that no disc of mine closes. Look one step past each run.": {
                "jnp.where(closed, run, 0)": "run"
            },
            "The new disc is in your result. It is placed, not flipped.": {
                "return flipped": "return flipped | placed"
            },
            "You flip nothing. The closing disc is not in the run, but one step beyond it.": {
                "step(run, direction)": "run"
            },
        },
        must_compile=True,
    ),
    Exercise(
        rules.afterstate,
        _move,
        {
            "The new disc is missing from `mine`.": {" | placed": ""},
            "The flipped discs now belong to both sides. Take them out of `theirs`.": {
                " & ~flipped": ""
            },
            "You hand the board to the other side. An afterstate is still seen from mine.": {
                "return ": "return swap_sides(",
                "~flipped)": "~flipped))",
            },
        },
        must_compile=True,
    ),
    Exercise(
        reward_and_discount,
        _few_discs,
        {
            "You reward a lead in a game that is not over.": {"discount == 0": "True"},
            "Your reward is the margin. A win by one disc is worth as much as a win by forty.": {
                "jnp.sign": ""
            },
            "Your reward is the other side's. Whose discs are `mine` in an afterstate?": {
                "jnp.sign": "-jnp.sign"
            },
            "A draw is neither a win nor a loss.": {"jnp.sign(": "jnp.sign(-0.5 + "},
            "You end the game as soon as the other side cannot move. Perhaps I still can.": {
                "jnp.where(i_can_move, 1.0, 0.0)": "0.0"
            },
            "If both sides could move, whose turn is it? I have just had mine.": {
                "(they_can_move,": "(they_can_move & ~i_can_move,"
            },
        },
        must_compile=True,
    ),
]
