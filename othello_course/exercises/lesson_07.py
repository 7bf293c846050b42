"""Exercises of lesson 07: a search of real positions, its cuts, and Boltzmann's chances."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import jax.numpy as jnp
import numpy as np

from othello_course.engine.exploration import boltzmann_chances
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, in_jax, pick
from othello_course.exercises.lesson_04 import some_moves
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import Position, _moves
from othello_lib.play.search import WIN

Judge: TypeAlias = Callable[[Position, str], float]  # how good a position looks to a side


def children(position: Position, side: str) -> Iterator[Position]:
    """The positions that this side can bring about, each made only when it is asked for."""
    if position.to_move == side:
        for move in position.legal_moves:
            yield position.play(move)
    else:
        yield position  # a pass changes nothing


def full_search(position: Position, side: str, depth: int, judge: Judge) -> tuple[float, int]:
    """The position's minimax value for this side, and how many positions it took to find it."""
    if depth == 0 or position.is_over:
        return judge(position, side), 1
    other = "white" if side == "black" else "black"
    best, visited = -math.inf, 1
    for child in children(position, side):
        value, below = full_search(child, other, depth - 1, judge)
        best, visited = max(best, -value), visited + below
    return best, visited


def alpha_beta(
    position: Position, side: str, depth: int, judge: Judge, alpha: float, beta: float
) -> tuple[float, int]:
    """`full_search`, leaving out the moves that cannot matter."""
    if depth == 0 or position.is_over:
        return judge(position, side), 1
    other = "white" if side == "black" else "black"
    best, visited = -math.inf, 1
    for child in children(position, side):
        value, below = alpha_beta(child, other, depth - 1, judge, -beta, -max(alpha, best))
        best, visited = max(best, -value), visited + below
        if best >= beta:
            break
    return best, visited


def search_move(position: Position, depth: int, judge: Judge) -> str:
    """The move of highest minimax value. Of equals, the first in the order a1, b1, ... h8."""
    other = "white" if position.to_move == "black" else "black"
    best = -math.inf
    for move in sorted(position.legal_moves, key=SQUARE_NAMES.index):
        value, _ = alpha_beta(position.play(move), other, depth - 1, judge, -math.inf, -best)
        if -value > best:  # a move that was cut may seem to equal the best, and be far worse
            best, chosen = -value, move
    return chosen


def disc_lead(position: Position, side: str) -> int:
    black, white = position.discs
    return black - white if side == "black" else white - black


def mobility_facts(position: Position, side: str) -> tuple[int, int, int]:
    """How many moves this side has, how many the other has, and this side's lead in corners."""
    mine, theirs = position._sides()
    if side != (position.to_move or "black"):
        mine, theirs = theirs, mine
    corners = sum(1 << (position.size - 1) * n for n in (0, 1, 8, 9))
    lead = (mine & corners).bit_count() - (theirs & corners).bit_count()
    # A teacher asks this at every leaf, so the moves are counted without being named.
    return _moves(mine, theirs).bit_count(), _moves(theirs, mine).bit_count(), lead


# A picture of the cuts must show what was not searched, so it takes the whole tree, as lists.

Tree: TypeAlias = "float | list[Tree]"  # a leaf's value for the side to move there, or the moves


class Leaf(float):
    """A number that is an object of its own, so that a picture can tell two equal leaves apart."""


class Search(NamedTuple):
    value: float
    seen: list[float]  # the leaves that were looked at, in order


def game_tree(position: Position, depth: int, heuristic: Callable, side: str = "") -> Tree:
    """All the ways to play `depth` plies. A pass is a ply with one choice.

    A leaf is `heuristic(position, side to move)`, or if the game is over its known result.
    """
    side = side or str(position.to_move)
    other = "white" if side == "black" else "black"
    if position.is_over:
        lead = disc_lead(position, side)
        return Leaf(WIN * np.sign(lead) + lead)
    if depth == 0:
        return Leaf(heuristic(position, side))
    options = map(position.play, position.legal_moves) if position.to_move == side else [position]
    return [game_tree(after, depth - 1, heuristic, other) for after in options]


def pruned_search(tree: Tree, alpha: float, beta: float) -> Search:
    """Alpha-beta on a tree of lists: its value, and the leaves that were looked at."""
    if not isinstance(tree, list):
        return Search(tree, [tree])
    best = -math.inf
    seen: list[float] = []
    for child in tree:
        reply = pruned_search(child, -beta, -max(alpha, best))
        best, seen = max(best, -reply.value), seen + reply.seen
        if best >= beta:
            break
    return Search(best, seen)


@cache
def _turns() -> list[tuple[Position, str]]:
    """Positions on 4 × 4, each with the side whose turn it is. Some of those must pass."""
    rng, found = np.random.default_rng(0), list[tuple[Position, str]]()
    for _ in range(30):
        position, side = Position(size=4), "black"
        while not position.is_over:
            found.append((position, side))
            position = pick(rng, list(children(position, side)))
            side = "white" if side == "black" else "black"
    return found


def _a_turn(rng: Rng, size: int) -> Case:
    position, side = pick(rng, _turns())
    passes = "" if position.to_move == side else ", who must pass,"
    return Case(f"for {side}{passes} in {position!r}", (position, side))


def _a_search(rng: Rng, size: int) -> Case:
    words, turn = _a_turn(rng, size)
    depth, scale = min(size - 1, 4), pick(rng, [1, 0.25, 10 * WIN][: (size + 2) // 3])
    words += f" at depth {depth}, judged by {'' if scale == 1 else f'{scale:g} times '}disc_lead"
    return Case(words, (*turn, depth, lambda *leaf: scale * disc_lead(*leaf)))


def _a_search_and_window(rng: Rng, size: int) -> Case:
    words, given = _a_search(rng, size)
    return Case(f"{words}, with the widest window", (*given, -math.inf, math.inf))


def _a_choice(rng: Rng, size: int) -> Case:
    position = pick(rng, [each for each, _ in _turns() if len(each.legal_moves) > (size < 8)])
    depth, scale = (size + 2) // 3 + size % 2, pick(rng, [1, 0.25, 10 * WIN][: (size + 2) // 3])
    judge = "disc_lead" if scale == 1 else f"{scale:g} times disc_lead"
    words = f"in {position!r} at depth {depth}, judged by {judge}"
    return Case(words, (position, depth, lambda *leaf: scale * disc_lead(*leaf)))


def _one_at_a_time(made: Any) -> Any:
    if not isinstance(made, Iterator):
        return f"a {type(made).__name__}, and not positions that come one at a time"
    try:
        return [each.to_text() if isinstance(each, Position) else each for each in made]
    except Exception as error:  # a generator's code runs only now
        return error


def _named(result: Any) -> dict[str, Any]:
    value, visited = result
    return {"value": 1.0 * value, "visited": visited}


def _muddled(mistake: str) -> Callable:
    """A search with one mistake. Without a window it is a full one."""

    def search(position: Position, side: str, depth: int, judge: Judge, *window: float) -> tuple:
        if depth == 0 or (position.is_over and mistake != "goes on"):
            return judge(position, side), 1
        other = "white" if side == "black" else "black"
        alpha, beta = window or (-math.inf, math.inf)
        best, visited = 0 if mistake == "zero" else -math.inf, int(mistake != "leaves")
        for child in children(position, side):
            sure = {"no alpha": best, "no best": alpha}.get(mistake, max(alpha, best))
            narrowed = (-sure, -beta) if mistake == "no swap" else (-beta, -sure)
            turn = side if mistake == "same side" else other
            value, below = search(child, turn, depth - 1, judge, *narrowed[: len(window)])
            best, visited = max(best, value if mistake == "sign" else -value), visited + below
            if best > beta or (best == beta and mistake != "equal"):
                break
        return best, visited

    return search


def _choosing(order: Callable, takes_ties: bool = False, deeper: int = 0) -> Callable:
    def slip(position: Position, depth: int, judge: Judge) -> str:
        other, best = "white" if position.to_move == "black" else "black", -math.inf
        for move in sorted(position.legal_moves, key=order):
            below = position.play(move), other, depth - 1 + deeper, judge
            value = -alpha_beta(*below, -math.inf, -best)[0]
            if value > best or (takes_ties and value == best):
                best, chosen = value, move
        return chosen

    return slip


def _heated(rng: Rng, size: int) -> Case:
    squares = 36 if size > 6 else 64  # the pupil trains on 6 × 6
    words, values, legal = some_moves(rng, min(size, 3), squares)  # extremes drown in rounding
    temperature = pick(rng, [1.0, 0.5, 4.0, 0.1, 0.002][: size + 1])
    return in_jax(Case(f"at temperature {temperature:g}, {words}", (values, legal, temperature)))


def _shares(odds: jnp.ndarray) -> jnp.ndarray:
    return odds / odds.sum()


_SLIPS_OF_ANY_SEARCH = {
    "Both sides help the same player. For whom is a child's value?": _muddled("sign"),
    "One side has every turn. Whose turn is it in a child?": _muddled("same side"),
    "Your best starts at 0, which is too high when every move loses.": _muddled("zero"),
    "You count only the leaves. The positions on the way to them count too.": _muddled("leaves"),
    "You search on after the game is over. What else is a leaf?": _muddled("goes on"),
}

EXERCISES = [
    Exercise(
        children,
        _a_turn,
        {
            "A list is made all at once, and a cut would then save none of that work.": (
                lambda position, side: list(children(position, side))
            ),
            "When this side must pass, you play the other side's moves. Whose are `legal_moves`?": (
                lambda position, side: children(position, str(position.to_move))
            ),
            "A side that must pass gets no child, but the game goes on. From which position?": (
                lambda position, side: (x for x in children(position, side) if x != position)
            ),
        },
        tidy=_one_at_a_time,
    ),
    Exercise(full_search, _a_search, _SLIPS_OF_ANY_SEARCH, tidy=_named, trials=96),
    Exercise(
        alpha_beta,
        _a_search_and_window,
        {
            "The value is right, but nothing is cut off. Does a child hear of your best so far, "
            "and does the loop ever end early?": _muddled("no best"),
            "Nearly. A move that only equals beta is of no use to them either.": _muddled("equal"),
            "You miss the deeper cuts. What you were sure of higher up still holds for a child.": (
                _muddled("no alpha")
            ),
            "The child's window is inside out. Your lower limit is which of its limits?": (
                _muddled("no swap")
            ),
            **_SLIPS_OF_ANY_SEARCH,
        },
        tidy=_named,
        trials=160,
    ),
    Exercise(
        search_move,
        _a_choice,
        {
            "The bug is still there. What does a search that was cut tell you about its move?": (
                _choosing(SQUARE_NAMES.index, takes_ties=True)
            ),
            "Your move is as good as any, but of equals you take the first in the alphabet.": (
                _choosing(str)
            ),
            "Your move is as good as any, but of equals you take the last.": (
                _choosing(lambda move: -SQUARE_NAMES.index(move))
            ),
            "You look one ply too far. The move itself is the first.": (
                _choosing(SQUARE_NAMES.index, deeper=1)
            ),
        },
        trials=160,
    ),
    Exercise(
        boltzmann_chances,
        _heated,
        {
            "At a low temperature exp overflows. How can you keep every exponent at 0 or less?": (
                lambda values, legal, t: _shares(jnp.where(legal, jnp.exp(values / t), 0))
            ),
            "At a low temperature all your odds vanish. Is the highest value a legal move's?": (
                lambda values, legal, t: _shares(legal * jnp.exp((values - values.max()) / t))
            ),
            "Illegal moves get a chance too. Which value would give them none?": (
                lambda values, legal, t: boltzmann_chances(values, legal | True, t)
            ),
            "You multiply by the temperature, but hot should mean nearly even.": (
                lambda values, legal, t: boltzmann_chances(values, legal, 1 / t)
            ),
        },
        must_compile=True,
    ),
]
