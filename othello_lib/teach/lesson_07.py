"""Exercises of lesson 07: search on a tree of plain lists, mobility, and Boltzmann's chances."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias, cast

import jax.numpy as jnp
import numpy as np

from othello_lib.game.position import Position
from othello_lib.play.search import WIN, mobility_score
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, in_jax, pick
from othello_lib.teach.lesson_04 import some_moves
from othello_lib.tuned.exploration import boltzmann_chances

Tree: TypeAlias = "float | list[Tree]"  # a leaf's value for the side to move there, or the moves
_CORNERS = ("a1", "h1", "a8", "h8")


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


def disc_lead(position: Position, side: str) -> int:
    black, white = position.discs
    return black - white if side == "black" else white - black


def mobility_facts(position: Position, side: str) -> tuple[int, int, int]:
    """How many moves this side has, how many the other has, and this side's lead in corners."""
    other = "white" if side == "black" else "black"
    mine, theirs = (Position(position._black, position._white, s) for s in (side, other))
    owners = [position.disc_at(corner) for corner in _CORNERS]
    return len(mine.legal_moves), len(theirs.legal_moves), owners.count(side) - owners.count(other)


def negamax(tree: Tree) -> float:
    """The value of the tree for the side to move, if both sides choose their best."""
    if not isinstance(tree, list):
        return tree
    return max(-negamax(child) for child in tree)


def pruned_search(tree: Tree, alpha: float, beta: float) -> Search:
    """`negamax`, leaving out the moves that cannot matter."""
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


def _search_with_a_slip(cuts: Callable, window: Callable) -> Callable:
    def search(tree: Tree, alpha: float, beta: float) -> Search:
        if not isinstance(tree, list):
            return Search(tree, [tree])
        best, seen = -math.inf, list[float]()
        for child in tree:
            reply = search(child, *window(alpha, beta, best))
            best, seen = max(best, -reply.value), seen + reply.seen
            if cuts(best, beta):
                break
        return Search(best, seen)

    return search


def _with_copies_marked(search: Search) -> Search:
    """The lesson's picture finds a leaf in the tree by its identity."""
    seen = [x if isinstance(x, Leaf) else f"a new number, {x:g}, not the leaf" for x in search.seen]
    return Search(search.value, cast(list, seen))


def _narrowed(alpha: float, beta: float, best: float) -> tuple[float, float]:
    return -beta, -max(alpha, best)


def _walk(combine: Callable) -> Callable:
    def value(tree: Tree) -> float:
        return combine([value(child) for child in tree]) if isinstance(tree, list) else tree

    return value


def _tree(luck: Luck, size: int) -> Case:
    def grow(depth: int) -> Tree:
        if depth == 0 or luck.random() < 0.1:
            return Leaf(scale * int(luck.integers(-size - 1, size + 2)))
        return [grow(depth - 1) for _ in range(luck.integers(1, 4))]

    scale = pick(luck, [1, 0.25, 10 * WIN][: (size + 2) // 3])
    return case_of(tree=grow(min(size, 5)))


def _tree_and_window(luck: Luck, size: int) -> Case:
    words, (tree,) = _tree(luck, size)
    return Case(f"{words} and the widest window", (tree, -math.inf, math.inf))


def _counts(luck: Luck, size: int) -> Case:
    mine, theirs = (pick(luck, [0, 1, int(luck.integers(3 * size))]) for _ in range(2))
    lead = int(luck.integers(-min(size, 4), min(size, 4) + 1))
    return case_of(my_moves=mine, their_moves=theirs, corner_lead=lead)


def _heated(luck: Luck, size: int) -> Case:
    words, values, legal = some_moves(luck, min(size, 3))  # extremes would drown in rounding
    temperature = pick(luck, [1.0, 0.5, 4.0, 0.1, 0.002][: size + 1])
    return in_jax(Case(f"at temperature {temperature:g}, {words}", (values, legal, temperature)))


def _shares(odds: jnp.ndarray) -> jnp.ndarray:
    return odds / odds.sum()


EXERCISES = [
    Exercise(
        negamax,
        _tree,
        {
            "Both sides help the same player. A child's value is for the other side: negate it.": (
                _walk(max)
            ),
            "You pick the worst move. Negate each child's value first, and then take the max.": (
                _walk(lambda values: -max(values))
            ),
            "Your best starts at 0, which is too high when every move loses. Use -math.inf.": (
                _walk(lambda values: max(0, -min(values)))
            ),
            "Your best starts at -100, and a move can be worse than that. Use -math.inf.": (
                _walk(lambda values: max(-100, -min(values)))
            ),
        },
    ),
    Exercise(
        pruned_search,
        _tree_and_window,
        {
            "The value is right, but nothing is cut off. Pass -max(alpha, best) down as the "
            "child's beta, and stop once best reaches beta.": (
                _search_with_a_slip(lambda best, beta: False, _narrowed)
            ),
            "Nearly. A move that only equals beta is of no use to them either: cut at >=.": (
                _search_with_a_slip(lambda best, beta: best > beta, _narrowed)
            ),
            "You forget alpha, and so miss the deeper cuts. Pass -max(alpha, best).": (
                _search_with_a_slip(lambda b, beta: b >= beta, lambda a, beta, b: (-beta, -b))
            ),
        },
        tidy=_with_copies_marked,
    ),
    Exercise(
        mobility_score,
        _counts,
        {
            "With no moves on either side you divide by 0. Divide by at least 1.": (
                lambda mine, theirs, lead: 10 * lead + (mine - theirs) / (mine + theirs)
            ),
            "The difference in moves must be divided by their sum.": (
                lambda mine, theirs, lead: 10 * lead + mine - theirs
            ),
            "A corner is worth 10.": (
                lambda mine, theirs, lead: mobility_score(mine, theirs, lead) - 9 * lead
            ),
        },
    ),
    Exercise(
        boltzmann_chances,
        _heated,
        {
            "At a low temperature exp overflows. Take the highest legal value away first.": (
                lambda values, legal, t: _shares(jnp.where(legal, jnp.exp(values / t), 0))
            ),
            "At a low temperature all your odds vanish. Take away the highest legal value.": (
                lambda values, legal, t: _shares(legal * jnp.exp((values - values.max()) / t))
            ),
            "Illegal moves get a chance too. Hide them with only_legal.": (
                lambda values, legal, t: boltzmann_chances(values, legal | True, t)
            ),
            "You multiply by the temperature. Divide: hot should mean nearly even.": (
                lambda values, legal, t: boltzmann_chances(values, legal, 1 / t)
            ),
        },
        must_compile=True,
    ),
]
