"""Exercises of lesson 07: search on a tree of plain lists, mobility, and Boltzmann's chances."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.game.position import Position
from othello_lib.play.search import WIN, mobility_score
from othello_lib.teach.exercise import Case, Exercise
from othello_lib.teach.lesson_04 import values_and_legal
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


def _narrowed(alpha: float, beta: float, best: float) -> tuple[float, float]:
    return -beta, -max(alpha, best)


def _walk(combine: Callable) -> Callable:
    def value(tree: Tree) -> float:
        return combine([value(child) for child in tree]) if isinstance(tree, list) else tree

    return value


def _trees() -> list[Case]:
    deep = np.random.default_rng(0).permutation(81).reshape(3, 3, 3, 3).tolist()
    trees = [[[3, 5], [2, 9]], [[3, 5], [3, 9]], [4, -1, 2], [[1, [6, -2]], [[7]], 0]]
    named = {f"for the tree {tree}": tree for tree in trees} | {"four plies deep": deep}
    return [Case(words, (jax.tree.map(Leaf, tree),)) for words, tree in named.items()]


def _counts() -> list[Case]:
    return [
        Case(f"for {mine} moves against {theirs} and a corner lead of {lead}", (mine, theirs, lead))
        for mine, theirs, lead in [(6, 2, 0), (3, 9, 1), (0, 5, -2), (4, 0, 0), (0, 0, 1)]
    ]


def _temperatures() -> list[Case]:
    return [
        Case(f"with 4 legal moves at temperature {t}", (*values_and_legal(n)[:2], jnp.float32(t)))
        for n, t in enumerate([0.5, 1.0, 0.1, 0.002])
    ]


def _shares(odds: jnp.ndarray) -> jnp.ndarray:
    return odds / odds.sum()


EXERCISES = [
    Exercise(
        negamax,
        _trees,
        {
            "Both sides help the same player. A child's value is for the other side: negate it.": (
                _walk(max)
            ),
            "You pick the worst move. Negate each child's value first, and then take the max.": (
                _walk(lambda values: -max(values))
            ),
        },
    ),
    Exercise(
        pruned_search,
        lambda: [Case(words, (tree, -math.inf, math.inf)) for words, (tree,) in _trees()],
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
        _temperatures,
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
