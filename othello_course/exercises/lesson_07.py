"""Exercises of lesson 07: a search of real positions, and `agents/boltzmann_q.py`."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_course.exercises.lesson_04 import wiring_exercise
from othello_lib.agents.boltzmann_q import boltzmann_probs, make_boltzmann_q
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import _OTHER, Position, _moves
from othello_lib.play.search import WIN


def children(position: Position, side: str) -> Iterator[Position]:
    """The positions that this side can bring about, each made only when it is asked for."""
    if position.to_move == side:
        for move in position.legal_moves:
            yield position.play(move)
    else:
        yield position  # a pass changes nothing


def full_search(position: Position, side: str, depth: int, evaluate: Callable) -> tuple:
    """The position's minimax value for this side, and how many positions it took to find it."""
    if depth == 0 or position.is_over:
        return evaluate(position, side), 1
    other = "white" if side == "black" else "black"
    best, visited = -math.inf, 1
    for child in children(position, side):
        value, below = full_search(child, other, depth - 1, evaluate)
        best, visited = max(best, -value), visited + below
    return best, visited


def alpha_beta(
    position: Position, side: str, depth: int, evaluate: Callable, alpha: float, beta: float
) -> tuple:
    """`full_search`, leaving out the moves that cannot matter."""
    if depth == 0 or position.is_over:
        return evaluate(position, side), 1
    other = "white" if side == "black" else "black"
    best, visited = -math.inf, 1
    for child in children(position, side):
        value, below = alpha_beta(child, other, depth - 1, evaluate, -beta, -max(alpha, best))
        best, visited = max(best, -value), visited + below
        if best >= beta:
            break
    return best, visited


def search_move(position: Position, depth: int, evaluate: Callable) -> str:
    """The move of highest minimax value. Of equals, the first in the order a1, b1, ... h8."""
    other = "white" if position.to_move == "black" else "black"
    best = -math.inf
    for move in sorted(position.legal_moves, key=SQUARE_NAMES.index):
        value, _ = alpha_beta(position.play(move), other, depth - 1, evaluate, -math.inf, -best)
        if -value > best:  # after a cutoff a move may seem to equal the best, and be far worse
            best, chosen = -value, move
    return chosen


def disc_lead(position: Position, side: str) -> int:
    """This side's discs minus the other's."""
    black, white = position.discs
    return black - white if side == "black" else white - black


def mobility_facts(position: Position, side: str) -> tuple:
    """How many moves this side has, how many the other has, and this side's lead in corners."""
    mine, theirs = position._sides()
    if side != (position.to_move or "black"):
        mine, theirs = theirs, mine
    corners = sum(1 << (position.size - 1) * n for n in (0, 1, 8, 9))
    lead = (mine & corners).bit_count() - (theirs & corners).bit_count()
    # A search asks this at every leaf, so the moves are counted without being named.
    return _moves(mine, theirs).bit_count(), _moves(theirs, mine).bit_count(), lead


@cache
def _turns() -> list[tuple[Position, str]]:
    """Positions on 4 × 4, each with the side whose turn it is. Some of those must pass.

    None is from the opening, where an answer that never stops at its depth would take long.
    """
    rng, found = np.random.default_rng(0), []
    for _ in range(30):
        position, side = Position(size=4), "black"
        while not position.is_over:
            found.append((position, side))
            position, side = pick(rng, list(children(position, side))), _OTHER[side]
    return [turn for turn in found if turn[0].empties < 10]


def _a_turn(rng: Rng, size: int) -> Case:
    position, side = pick(rng, _turns())
    passes = "" if position.to_move == side else ", who must pass,"
    return Case(f"for {side}{passes} in {position!r}", (position, side))


def _searched(rng: Rng, size: int, start: Case, depth: int, *window: float) -> Case:
    """The case, with a depth and an evaluation function added."""
    scale = pick(rng, [1, 0.25, 10 * WIN][: (size + 2) // 3])
    words = f"{start.words} at depth {depth}, evaluated by {scale:g} * disc_lead"
    words += ", with the widest window" if window else ""
    return Case(words, (*start.arguments, depth, lambda *leaf: scale * disc_lead(*leaf), *window))


def _a_search(rng: Rng, size: int, *window: float) -> Case:
    return _searched(rng, size, _a_turn(rng, size), min(size - 1, 4), *window)


def _a_choice(rng: Rng, size: int) -> Case:
    position = pick(rng, [each for each, _ in _turns() if len(each.legal_moves) > (size < 8)])
    return _searched(rng, size, Case(f"in {position!r}", (position,)), (size + 2) // 3 + size % 2)


def _one_at_a_time(made: Any) -> Any:
    if not isinstance(made, Iterator):
        return f"a {type(made).__name__}, and not positions that come one at a time"
    try:
        return [each.to_text() if isinstance(each, Position) else each for each in made]
    except Exception as error:  # a generator's code runs only now
        return error


def _named(result: Any) -> dict:
    value, visited = result
    return {"value": 1.0 * value, "visited": visited}


def _some_values(rng: Rng, size: int) -> Case:
    """At times all are well below 0. Extremes would drown in rounding."""
    squares = pick(rng, [3, 36, 64][: 1 + size // 4])
    values = numbers(rng, min(size, 3), squares) - pick(rng, [0, 0, 4])
    legal = rng.permutation(squares) <= rng.integers(squares)
    temperature = pick(rng, [1.0, 0.5, 4.0, 0.1, 0.002][: size + 1])
    return in_jax(case_of(values=values, legal=legal, temperature=temperature))


_MISTAKES_OF_ANY_SEARCH = {
    "Both sides help the same player. For whom is a child's value?": {"-value": "value"},
    "One side has every turn. Whose turn is it in a child?": {"child, other": "child, side"},
    "Your best starts at 0, which is too high when every move loses.": {"-math.inf": "0"},
    "You count only the leaves. The positions on the way to them count too.": {"inf, 1": "inf, 0"},
    "You search on after the game is over. What else is a leaf?": {" or position.is_over": ""},
}

EXERCISES = [
    Exercise(
        children,
        _a_turn,
        {
            "A list is made all at once, and pruning would then save none of that work.": {
                "yield position.play(move)": "return []",
                "yield position ": "return []",
            },
            "When this side must pass, you play the other side's moves. Whose are `legal_moves`?": {
                "position.to_move == side": "True"
            },
            "A side that must pass gets no child, but the game goes on. From which position?": {
                "yield position ": "pass"
            },
        },
        tidy=_one_at_a_time,
    ),
    Exercise(full_search, _a_search, _MISTAKES_OF_ANY_SEARCH, tidy=_named, trials=96),
    Exercise(
        alpha_beta,
        lambda rng, size: _a_search(rng, size, -math.inf, math.inf),
        {
            "The value is right, but nothing is cut off. Does a child hear of your best so far, "
            "and does the loop ever end early?": {"break": "pass"},
            "Nearly. A move that only equals beta is of no use to them either.": {">=": ">"},
            "You miss the deeper cutoffs. What you were sure of higher up holds for a child too.": {
                "max(alpha, best)": "best"
            },
            "The child's window is inside out. Your lower limit is which of its limits?": {
                "-beta, ": "",
                "best))": "best), -beta)",
            },
            **_MISTAKES_OF_ANY_SEARCH,
        },
        tidy=_named,
        trials=160,
    ),
    Exercise(
        search_move,
        _a_choice,
        {
            "The bug is still there. After a cutoff, what does a search tell you about its move?": {
                "> best": ">= best"
            },
            "Your move is as good as any, but of equals you take the first in the alphabet.": {
                "SQUARE_NAMES.index": "str"
            },
            "Your move is as good as any, but of equals you take the last.": {
                ".index": ".index, reverse=True"
            },
            "You look one ply too far. The move itself is the first.": {"depth - 1": "depth"},
        },
        trials=320,  # a window that is narrower than the widest seldom changes the move
    ),
    Exercise(
        boltzmann_probs,
        _some_values,
        {
            "At a low temperature exp overflows. How can you keep every exponent at 0 or less?": {
                " - allowed.max()": ""
            },
            "At a low temperature all your odds vanish. Is the highest value a legal move's?": {
                "allowed.max": "values.max"
            },
            "Illegal moves get a probability too. Which value would give them none?": {
                "(legal,": "(True,"
            },
            "You multiply by the temperature, but hot should mean nearly even.": {
                "/ temperature)  ": "* temperature)"
            },
        },
        must_compile=True,
    ),
    wiring_exercise(
        make_boltzmann_q,
        {
            "Your temperature never falls.": {" * 0.1**progress": ""},
            "Your temperature falls in a straight line. It should fall by a constant factor.": {
                "0.1**progress": "(1 - progress)"
            },
            "Your agent starts at 0.3, whatever `temperature` it is given.": {
                "= temperature": "= 0.3"
            },
            "`jax.random.categorical` takes the logs of the probabilities.": {"jnp.log": ""},
        },
        temperature=0.9,
    ),
]
