"""Exercises of lesson 14a: the functions of the batched search, `learn/trees.py`."""

from functools import partial

import jax
import jax.numpy as jnp
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng
from othello_course.exercises.made_up_games import LOST_SIGN, NO_PASS
from othello_lib.learn import trees


class _Piles:
    """Take 1, 2 or 3 stones from a pile. Who takes 3 moves again, and the last stone wins."""

    def legal(self, piles: Array) -> Array:
        return jnp.arange(3) < piles[:, None]

    def after(self, piles: Array, actions: Array) -> tuple:
        piles = piles - actions - 1
        return piles, 1.0 * (piles == 0), (piles > 0) * jnp.where(actions == 2, 1.0, -1.0)


def _guesses(piles: Array) -> tuple:
    return jnp.sin(jnp.outer(piles, jnp.arange(1, 4))), jnp.cos(piles) / 2


def _score(means: Array, visits: Array, priors: Array) -> Array:
    """PUCT, but like UCB it gives an illegal move, which is never tried, the highest score."""
    return jnp.where(means == -jnp.inf, jnp.inf, trees.puct_scores(means, visits, priors, 1))


_PILES = _Piles()
_select = jax.jit(partial(trees.select_edges, score=_score))


@jax.jit
def _searched(piles: Array) -> trees.Tree:
    """Trees of seven nodes, with room for an eighth."""
    tree = trees.tree_search(_PILES, _guesses, piles, 6, _score)
    blank = trees.new_nodes(_PILES, _guesses, piles)
    return jax.tree.map(lambda field, row: jnp.concatenate([field, row[None]]), tree, blank)


def _two_piles(rng: Rng, size: int) -> tuple[str, Array]:
    piles = rng.integers(1, 3 * size, 2)
    return f"in two made-up games, whose states are {piles}", jnp.asarray(piles)


def _a_selection(rng: Rng, size: int) -> Case:
    words, piles = _two_piles(rng, size)
    return Case(words, (_searched(piles), _score))


def _an_expansion(rng: Rng, size: int) -> Case:
    words, piles = _two_piles(rng, size)
    tree = _searched(piles)
    nodes, actions = _select(tree)
    words += f", nodes={nodes}, actions={actions} and leaf=7"
    return Case(words, (_PILES, _guesses, tree, nodes, actions, jnp.array(7)))


def _a_backup(rng: Rng, size: int) -> Case:
    (words, piles), leaf = _two_piles(rng, size), rng.integers(1, 7)
    return Case(f"{words}, leaf={leaf} and gamma=0.9", (_searched(piles), jnp.array(leaf), 0.9))


def _a_search(rng: Rng, size: int) -> Case:
    words, piles = _two_piles(rng, size)
    words += ", 5 simulations, gamma=0.9 and an `at_root` that triples the priors"
    return Case(words, (_PILES, _guesses, piles, 5, _score, 0.9, _tripled))


def _tripled(roots: trees.Tree) -> trees.Tree:
    return roots._replace(priors=3 * roots.priors)


_exercise = partial(Exercise, must_compile=True, trials=64)

EXERCISES = [
    _exercise(
        trees.select_edges,
        _a_selection,
        {
            "You can choose an illegal action. Its mean is -inf, but its score need not be.": {
                "means > -jnp.inf": "True"
            },
            "You stop as soon as one game has found its edge. The others must go on.": {
                ".any()": ".all()"
            },
        },
    ),
    _exercise(
        trees.expand_edges,
        _an_expansion,
        {
            "A finished game becomes a child, so a later selection would play on beyond it.": {
                "discount == 0": "False"
            },
            "The edge does not lead to the new node, so no selection will ever reach it.": {
                "children=children": "children=tree.children"
            },
            "The new node does not know its parent.": {"parent=nodes, ": ""},
        },
    ),
    _exercise(
        trees.backpropagate_values,
        _a_backup,
        {
            LOST_SIGN: {"tree.discount[nodes, games]": "abs(tree.discount[nodes, games])"},
            NO_PASS: {"tree.discount[nodes, games]": "-abs(tree.discount[nodes, games])"},
            "`gamma` plays no part.": {"gamma * ": ""},
            "A game that has reached its root goes on counting visits, while it waits.": {
                "nodes != ROOT ": "True "
            },
        },
    ),
    _exercise(
        trees.tree_search,
        _a_search,
        {
            "`at_root` plays no part.": {"= at_root(": "= ("},
            "`gamma` plays no part.": {"leaf, gamma": "leaf"},
            "A walk never ends. Does your first simulation write over the root, in row 0?": {
                "1, simulations + 1": "0, simulations"
            },
            "You make one simulation too few.": {"simulations + 1": "simulations"},
        },
    ),
]
