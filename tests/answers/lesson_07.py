"""Right and wrong answers to the exercises of lesson 07."""

import math

import jax
import jax.numpy as jnp

from othello_course.exercises.lesson_07 import Search

OTHER = {"black": "white", "white": "black"}


def lazily(position, side):
    return (
        map(position.play, position.legal_moves) if side == position.to_move else iter([position])
    )


def yields_nonsense(position, side):
    yield position.play("pass")


def everything(position, side, depth, judge, combine=lambda values: -min(values), itself=1):
    if position.is_over or not depth:
        return judge(position, side), 1
    below = OTHER[side], depth - 1, judge, combine, itself
    values, counts = zip(*(everything(x, *below) for x in lazily(position, side)), strict=True)
    return combine(values), itself + sum(counts)


def raising_alpha(position, side, depth, judge, alpha, beta, cut=lambda a, b: a >= b):
    """It returns the window's edge where the library's returns a value beyond it."""
    if position.is_over or not depth:
        return judge(position, side), 1
    count = 1
    for child in lazily(position, side):
        value, more = raising_alpha(child, OTHER[side], depth - 1, judge, -beta, -alpha, cut)
        alpha, count = max(alpha, -value), count + more
        if cut(alpha, beta):
            break
    return alpha, count


def by_exact_values(position, depth, judge, order=lambda move: move[::-1]):
    def reply(move):
        return everything(position.play(move), OTHER[position.to_move], depth - 1, judge)[0]

    return min(sorted(position.legal_moves, key=order), key=reply)


def narrowing(position, depth, judge):
    best, other = (-math.inf, None), OTHER[position.to_move]
    for move in sorted(position.legal_moves, key=lambda move: move[::-1]):
        value, _ = raising_alpha(position.play(move), other, depth - 1, judge, -math.inf, -best[0])
        best = max(best, (-value, move), key=lambda pair: pair[0])
    return best[1]


def walk_tree(tree, combine):
    return combine([walk_tree(t, combine) for t in tree]) if isinstance(tree, list) else tree


def fail_hard(tree, alpha, beta, cut=lambda alpha, beta: alpha >= beta):
    if not isinstance(tree, list):
        return Search(tree, [tree])
    seen = []
    for child in tree:
        value, leaves = fail_hard(child, -beta, -alpha, cut)
        alpha, seen = max(alpha, -value), seen + leaves
        if cut(alpha, beta):
            break
    return Search(alpha, seen)


def softmax_by_hand(values, legal, temperature):
    scaled = jnp.where(legal, values / temperature, -1e30)
    return jnp.exp(scaled - scaled.max()) / jnp.exp(scaled - scaled.max()).sum()


ANSWERS = {
    "children": (
        lazily,
        [
            (lambda *given: [*lazily(*given)], "all at once"),
            (lambda position, side: map(position.play, position.legal_moves), "other side's moves"),
            (lambda p, side: (p.play(m) for m in p.legal_moves if p.to_move == side), "no child"),
            (yields_nonsense, "cannot pass"),
        ],
    ),
    "full_search": (
        everything,
        [
            (lambda *given: everything(*given, combine=max), "same player"),
            (lambda *given: everything(*given, combine=lambda v: -min(0, *v)), "starts at 0"),
            (lambda *given: everything(*given, itself=0), "only the leaves"),
            (lambda *given: everything(*given)[0], "should be"),
        ],
    ),
    "alpha_beta": (
        raising_alpha,
        [
            (lambda *given: everything(*given[:4]), "nothing is cut off"),
            (lambda *given: raising_alpha(*given, cut=lambda a, b: True), "fails in"),
        ],
    ),
    "search_move": (
        by_exact_values,
        [
            (lambda *given: by_exact_values(*given, order=str), "in the alphabet"),
            (lambda position, depth, judge: narrowing(position, depth + 1, judge), "too far"),
        ],
    ),
    "boltzmann_chances": (
        lambda q, legal, t: jax.nn.softmax(q / t, where=legal),
        [
            (lambda q, legal, t: jax.nn.softmax(q / t), "Illegal moves"),
            (lambda q, legal, t: jax.nn.softmax(q * t, where=legal), "multiply"),
        ],
    ),
}

ALSO_RIGHT = [
    ("search_move", narrowing),
    ("boltzmann_chances", softmax_by_hand),
]
