"""Exercises of lesson 00: two things to count about a move."""

from othello_course.exercises.differences import as_float
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, pick
from othello_course.exercises.positions import game_position
from othello_lib.game.position import Position


def count_flips(position: Position, move: str) -> int:
    """How many of the other side's discs this move turns over."""
    other = 1 if position.to_move == "black" else 0
    return position.discs[other] - position.play(move).discs[other]


def count_replies(position: Position, move: str) -> int:
    """How many moves the other side has after this one: 0 if it must pass or the game is over."""
    after = position.play(move)
    return 0 if after.to_move == position.to_move else len(after.legal_moves)


def a_move(rng: Rng, size: int) -> Case:
    where, position = game_position(rng, size)
    move = pick(rng, position.legal_moves)
    return Case(f"for {str(position.to_move).title()}'s {move} {where}", (position, move))


def _change(position: Position, move: str, side: int) -> int:
    return position.play(move).discs[side] - position.discs[side]


EXERCISES = [
    Exercise(
        count_flips,
        a_move,
        {
            "You count the new disc as well. It is placed, not flipped.": (
                lambda p, move: count_flips(p, move) + 1
            ),
            "This works only when Black is to move. Look at position.to_move.": (
                lambda p, move: -_change(p, move, 1)
            ),
            "This works only for Black. When White moves, White's count is the one that grows.": (
                lambda p, move: _change(p, move, 0) - 1
            ),
            "The sign is wrong: the other side has fewer discs afterwards.": (
                lambda p, move: -count_flips(p, move)
            ),
        },
        tidy=as_float,
    ),
    Exercise(
        count_replies,
        a_move,
        {
            "When the other side must pass, the turn comes straight back, and you count the "
            "mover's own moves. Compare to_move before and after.": (
                lambda p, move: len(p.play(move).legal_moves)
            ),
            "You count the moves before this one is made. `play` returns a new position and "
            "leaves the old one as it was.": lambda p, move: len(p.legal_moves),
        },
        tidy=as_float,
    ),
]
