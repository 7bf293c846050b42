"""Exercises of lesson 01: the rules on bitboards."""

import operator
from collections.abc import Iterable, Sequence
from functools import reduce

import jax.numpy as jnp

from othello_lib.game import rules
from othello_lib.game.bitboards import PASS, Bitboard, bitboard, only
from othello_lib.game.notation import parse_square
from othello_lib.game.position import to_state
from othello_lib.game.rules import DIRECTIONS, State, afterstate, flips, run_from, step
from othello_lib.teach.exercise import Case, Exercise
from othello_lib.teach.positions import trial_positions

_COMPASS = "east west south north south-east south-west north-east north-west"
_WAYS = dict(zip(DIRECTIONS, _COMPASS.split(), strict=True))


def _steps() -> list[Case]:
    return [
        Case(
            f"stepping {{{squares}}} {way}",
            (bitboard(sum(1 << parse_square(square) for square in squares.split())), direction),
        )
        for squares in ("d4", "a4 h6", "a1 h1 a8 h8 e1 e8")
        for direction, way in _WAYS.items()
    ]


def _runs() -> list[Case]:
    return [
        Case(f"going {way} from the mover's discs {where}", (*to_state(position)[:2], direction))
        for where, position in trial_positions()
        for direction, way in _WAYS.items()
    ]


def _states() -> list[Case]:
    return [Case(where, (to_state(position),)) for where, position in trial_positions()]


def _moves() -> list[Case]:
    cases = [
        Case(f"for {move} {where}", (to_state(position), jnp.int32(parse_square(move))))
        for where, position in trial_positions()
        for move in position.legal_moves[::3]
    ]
    return [*cases, Case("for a pass", (cases[0].arguments[0], jnp.int32(PASS)))]


def _placings() -> list[Case]:
    return [Case(words, (state, only(move))) for words, (state, move) in _moves()]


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
        _steps,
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
        _runs,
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
    ),
    Exercise(
        rules.legal_moves,
        _states,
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
        _placings,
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
        _moves,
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
]
