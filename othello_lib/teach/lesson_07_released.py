"""Exercises that lesson 07 once had, which learners' copies of it still check."""

import math
from collections.abc import Callable
from typing import cast

from othello_lib.play.search import WIN, mobility_score
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, case_of, pick
from othello_lib.teach.lesson_07 import Leaf, Search, Tree, pruned_search


def negamax(tree: Tree) -> float:
    """The value of the tree for the side to move, if both sides choose their best."""
    if not isinstance(tree, list):
        return tree
    return max(-negamax(child) for child in tree)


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


EXERCISES = [
    Exercise(
        negamax,
        _tree,
        {
            "Both sides help the same player. A child's value is for the other side: negate it.": (
                _walk(max)
            ),
            "You pick the worst move. Whose best is the highest of the children's values?": (
                _walk(lambda values: -max(values))
            ),
            "Your best starts at 0, which is too high when every move loses.": (
                _walk(lambda values: max(0, -min(values)))
            ),
            "Your best starts at -100, and a move can be worse than that.": (
                _walk(lambda values: max(-100, -min(values)))
            ),
        },
    ),
    Exercise(
        pruned_search,
        _tree_and_window,
        {
            "The value is right, but nothing is cut off. Does a child hear of your best "
            "so far, and does the loop ever end early?": (
                _search_with_a_slip(lambda best, beta: False, _narrowed)
            ),
            "Nearly. A move that only equals beta is of no use to them either.": (
                _search_with_a_slip(lambda best, beta: best > beta, _narrowed)
            ),
            "You forget alpha, and so miss the deeper cuts.": (
                _search_with_a_slip(lambda b, beta: b >= beta, lambda a, beta, b: (-beta, -b))
            ),
        },
        tidy=_with_copies_marked,
    ),
    Exercise(
        mobility_score,
        _counts,
        {
            "With no moves on either side you divide by 0.": (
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
]
