"""Right and wrong answers to the exercises of lesson 07."""

import jax
import jax.numpy as jnp

from othello_lib.teach.lesson_07 import Search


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
    "negamax": (
        lambda tree: walk_tree(tree, lambda values: -min(values)),
        [
            (lambda tree: walk_tree(tree, lambda values: sorted(values)[-1]), "negate it"),
            (lambda tree: walk_tree(tree, lambda values: min(-v for v in values)), "worst move"),
            (lambda tree: walk_tree(tree, lambda values: -min(100, *values)), "starts at -100"),
            (lambda tree: walk_tree(tree, lambda values: -min(0, *values)), "starts at 0"),
            (lambda tree: walk_tree(tree, lambda values: -min(1000, *values)), "fails in"),
        ],
    ),
    "pruned_search": (
        fail_hard,
        [
            (lambda *given: fail_hard(*given, cut=lambda a, b: False), "nothing is cut off"),
            (lambda tree, *_: Search(walk_tree(tree, lambda v: -min(v)), []), "`seen` should be"),
            (
                lambda *given: Search(
                    (found := fail_hard(*given)).value, [float(x) for x in found.seen]
                ),
                "not the leaf",
            ),
        ],
    ),
    "mobility_score": (
        lambda m, n, lead: 10 * lead + ((m - n) / (m + n) if m + n else 0),
        [
            (lambda m, n, lead: (m - n) / (m + n) + lead * 10, "divide by 0"),
            (lambda m, n, lead: lead + (m - n) / max(m + n, 1), "worth 10"),
            (
                lambda m, n, lead: 10 * lead + ((m - n) / (m + n) if n else 0),
                "my_moves=1, their_moves=0",
            ),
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
    ("negamax", lambda tree: walk_tree(tree, lambda values: max(-1e9, *(-v for v in values)))),
    ("mobility_score", lambda m, n, lead: 10 * lead + (m - n) / (m + n + 1e-9)),
    ("boltzmann_chances", softmax_by_hand),
]
