"""Exercises of lesson 00: two things to count about a move."""

from othello_course.exercises.differences import as_float
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.positions import a_move
from othello_lib.game.position import Position


def count_flips(position: Position, move: str) -> int:
    """How many of the other side's discs this move turns over."""
    other = 1 if position.to_move == "black" else 0
    return position.discs[other] - position.play(move).discs[other]


def count_replies(position: Position, move: str) -> int:
    """How many moves the other side has after this one: 0 if it must pass or the game is over."""
    after = position.play(move)
    return 0 if after.to_move == position.to_move else len(after.legal_moves)


EXERCISES = [
    Exercise(
        count_flips,
        a_move,
        {
            "You count the new disc as well. It is placed, not flipped.": {"return": "return 1 +"},
            "This works only when Black is to move. Look at position.to_move.": {
                "else 0": "else 1"
            },
            "The sign is wrong: the other side has fewer discs afterwards.": {
                "position.discs[other] - ": "-position.discs[other] + "
            },
        },
        tidy=as_float,
    ),
    Exercise(
        count_replies,
        a_move,
        {
            "When the other side must pass, the turn comes straight back, and you count the "
            "mover's own moves. Compare to_move before and after.": {
                "0 if after.to_move == position.to_move else ": ""
            },
            "You count the moves before this one is made. `play` returns a new position and "
            "leaves the old one as it was.": {
                "0 if after.to_move == position.to_move else len(after": "len(position"
            },
        },
        tidy=as_float,
    ),
]
