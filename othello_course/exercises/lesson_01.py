"""Exercises of lesson 01: the rules on bitboards, and what an agent is told of a move."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.exercises.differences import in_words, same
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, pick
from othello_lib.game import rules
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, Bitboard, bitboard, count, only
from othello_lib.game.position import Position
from othello_lib.game.rules import (
    DIRECTIONS,
    State,
    afterstate,
    flips,
    legal_moves,
    run_from,
    step,
    swap_sides,
)

_COMPASS = "east west south north south-east south-west north-east north-west"
_WAYS = dict(zip(DIRECTIONS, _COMPASS.split(), strict=True))


def reward_and_discount(state: State) -> tuple[jax.Array, jax.Array]:
    """What an agent is told after its move. `state` is the afterstate, seen from its side."""
    they_can_move, i_can_move = legal_moves(swap_sides(state)) != 0, legal_moves(state) != 0
    discount = jnp.where(they_can_move, -1.0, jnp.where(i_can_move, 1.0, 0.0))
    result = jnp.sign(count(state.mine) - count(state.theirs))
    return jnp.where(discount == 0, result, 0.0), discount


def _squares(rng: Rng, size: int) -> Case:
    squares = rng.choice(64, 2 ** (size - 1) // 3 + 1, replace=False)
    bits, direction = _bits(squares), pick(rng, DIRECTIONS)
    return Case(f"stepping {in_words(bits)} {_WAYS[direction]}", (bits, direction))


def _bits(squares: Iterable[int]) -> Bitboard:
    return bitboard(sum(1 << int(square) for square in squares))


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
    return State(mine, theirs, jnp.array(rng.random() < 0.5)), centre, ways[0]


def _room(square: int, direction: int) -> int:
    """How many steps there are to the edge."""
    lands = square + direction >= 0 and rules.landing_squares(direction) >> square + direction & 1
    return 1 + _room(square + direction, direction) if lands else 0


def a_state(rng: Rng, size: int) -> Case:
    state = _lines(rng, size)[0]
    return Case(case_of(mine=state.mine, theirs=state.theirs).words, (state,))


def _run(rng: Rng, size: int) -> Case:
    state, centre, direction = _lines(rng, size)
    words, given = case_of(origin=state.mine | _bits([centre]), theirs=state.theirs)
    return Case(f"going {_WAYS[direction]} {words}", (*given, direction))


def _move(rng: Rng, size: int) -> Case:
    """A legal move, or now and then a pass."""
    while True:
        state, move, _ = _lines(rng, size)
        words = case_of(mine=state.mine, theirs=state.theirs).words
        if rng.random() < 0.03:
            return Case(f"for a pass {words}", (state, jnp.int32(PASS)))
        if SQUARE_NAMES[move] in Position(int(state.mine), int(state.theirs)).legal_moves:
            return Case(f"for {SQUARE_NAMES[move]} {words}", (state, jnp.int32(move)))


def _placing(rng: Rng, size: int) -> Case:
    """Any empty square, since some lines must be left open."""
    state, square, _ = _lines(rng, size)
    placed = _bits([square] if rng.random() < 0.97 else [])
    return Case(case_of(mine=state.mine, theirs=state.theirs, placed=placed).words, (state, placed))


def _few_discs(rng: Rng, size: int) -> Case:
    """Discs along the top row alone, where passes and endings are common."""
    row = rng.choice([1, -1, 0], min(size + 1, 8), p=[0.4, 0.4, 0.2])
    mine, theirs = (_bits(np.flatnonzero(row == side)) for side in (1, -1))
    return Case(case_of(mine=mine, theirs=theirs).words, (State(mine, theirs, jnp.array(True)),))


def _told(slip: Callable) -> Callable:
    """A slip, in terms of the right reward and discount, my lead and whether I could move."""
    return lambda s: slip(*reward_and_discount(s), rules.disc_lead(s), legal_moves(s) != 0)


def _shift(bits: Bitboard, by: int) -> Bitboard:
    return bits << by if by > 0 else bits >> -by


def _mask(direction: int) -> Bitboard:
    return bitboard(rules.landing_squares(direction))


def _union(sets: Iterable[Bitboard]) -> Bitboard:
    return reduce(operator.or_, sets)


def _fronts(origin: Bitboard, theirs: Bitboard, direction: int, length: int) -> list[Bitboard]:
    fronts = [origin]
    for _ in range(length):
        fronts.append(step(fronts[-1], direction) & theirs)
    return fronts[1:]


def _ends(origin: Bitboard, through: Bitboard, directions: Sequence[int] = DIRECTIONS) -> Bitboard:
    return _union(step(run_from(origin, through, way), way) for way in directions)


def _empty(state: State) -> Bitboard:
    return ~(state.mine | state.theirs)


EXERCISES = [
    Exercise(
        step,
        _squares,
        {
            "Discs wrap round the side of the board. Mask the result with the landing squares.": (
                _shift
            ),
            "You mask before shifting. The landing squares say where a step may end.": (
                lambda bits, way: _shift(bits & _mask(way), way)
            ),
            "The discs go the opposite way. Higher square numbers are higher bits: that is <<.": (
                lambda bits, way: _shift(bits, -way) & _mask(way)
            ),
            "A shift cannot be negative. For a negative direction, use >> -direction.": (
                lambda bits, way: (bits << way) & _mask(way)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        run_from,
        _run,
        {
            "You find only the first disc of each line. Keep stepping.": (
                lambda origin, theirs, way: _union(_fronts(origin, theirs, way, 1))
            ),
            "You stop one step short: a line can be six discs long.": (
                lambda origin, theirs, way: _union(_fronts(origin, theirs, way, 5))
            ),
            "You keep only the last step. Collect every step with |.": (
                lambda origin, theirs, way: _fronts(origin, theirs, way, 6)[-1]
            ),
            "The origin is in your result. Only their discs belong there.": (
                lambda origin, *rest: origin | run_from(origin, *rest)
            ),
        },
        must_compile=True,
        # A line of seven cannot be captured, so its last disc may be in the run or not.
        also_right=lambda found, origin, theirs, way: same(
            found, _union(_fronts(origin, theirs, way, 7))
        ),
    ),
    Exercise(
        rules.legal_moves,
        a_state,
        {
            "Some of your moves land on a disc. Keep only the empty squares.": (
                lambda s: _ends(s.mine, s.theirs)
            ),
            "Some of your moves land on the mover's own discs. Empty means neither side's.": (
                lambda s: _ends(s.mine, s.theirs) & ~s.theirs
            ),
            "These are the other side's moves. A line starts at mine and runs through theirs.": (
                lambda s: _ends(s.theirs, s.mine) & _empty(s)
            ),
            "Only the last direction counts in your result. Collect all eight with |.": (
                lambda s: _ends(s.mine, s.theirs, DIRECTIONS[-1:]) & _empty(s)
            ),
            "You find no moves. A run holds only their discs: the move is one step beyond it.": (
                lambda s: s.mine & 0
            ),
        },
        must_compile=True,
    ),
    Exercise(
        flips,
        _placing,
        {
            "You flip lines that no disc of mine closes. Look one step past each run.": (
                lambda s, placed: _union(run_from(placed, s.theirs, way) for way in DIRECTIONS)
            ),
            "The new disc is in your result. It is placed, not flipped.": (
                lambda s, placed: flips(s, placed) | placed
            ),
            "You flip nothing. The closing disc is not in the run, but one step beyond it.": (
                lambda s, placed: placed & 0
            ),
        },
        must_compile=True,
    ),
    Exercise(
        afterstate,
        _move,
        {
            "The new disc is missing from `mine`.": (
                lambda s, move: afterstate(s, move)._replace(mine=s.mine | flips(s, only(move)))
            ),
            "The flipped discs now belong to both sides. Take them out of `theirs`.": (
                lambda s, move: afterstate(s, move)._replace(theirs=s.theirs)
            ),
            "You hand the board to the other side. An afterstate is still seen from mine.": (
                rules.play
            ),
        },
        must_compile=True,
    ),
    Exercise(
        reward_and_discount,
        _few_discs,
        {
            "You reward a lead in a game that is not over.": _told(
                lambda reward, discount, lead, i_can: (jnp.sign(lead), discount)
            ),
            "Your reward is the margin. A win by one disc is worth as much as a win by forty.": (
                _told(lambda reward, discount, lead, i_can: (lead * (discount == 0), discount))
            ),
            "Your reward is the other side's. Whose discs are `mine` in an afterstate?": _told(
                lambda reward, discount, lead, i_can: (-reward, discount)
            ),
            "A draw is neither a win nor a loss.": _told(
                lambda reward, discount, lead, i_can: (
                    jnp.where(lead > 0, 1, -1) * (discount == 0),
                    discount,
                )
            ),
            "You end the game as soon as the other side cannot move. Perhaps I still can.": _told(
                lambda reward, discount, lead, i_can: (
                    jnp.sign(lead) * (discount >= 0),
                    jnp.minimum(discount, 0),
                )
            ),
            "If both sides could move, whose turn is it? I have just had mine.": _told(
                lambda reward, discount, lead, i_can: (reward, jnp.where(i_can, 1, discount))
            ),
        },
        must_compile=True,
    ),
]
