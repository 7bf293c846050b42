"""Monte Carlo tree search on any env that has `after`, with a tree for each game of a batch.

Simulation i adds node i to every tree, so the trees fit in arrays whose shapes are known in
advance. An edge is an action at a node. Its statistics are from the side that moves there.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.errors import whole_number

ROOT, NO_CHILD = 0, -1
MOST_SIMULATIONS = 10_000


class Tree(NamedTuple):
    """Each array begins with the axes (nodes, games). One node of each game lacks the first."""

    env_state: Any
    value: Array  # as it was evaluated
    # The edge that leads to the node, and what came of it.
    parent: Array
    action: Array
    reward: Array
    discount: Array
    # The edges that leave the node, along a last axis of actions.
    priors: Array  # P(s, a)
    visits: Array  # N(s, a)
    means: Array  # Q(s, a): the node's value until the first visit, and -inf if illegal
    children: Array

    def most_visited(self) -> Array:
        """Each root's most visited action. Among equals it is the one with the highest mean."""
        visits = self.visits[ROOT]
        is_top = visits == visits.max(axis=1, keepdims=True)
        return jnp.where(is_top, self.means[ROOT], -jnp.inf).argmax(axis=1)


def new_nodes(env: Any, evaluate: Callable, env_state: Any) -> Tree:
    """A node for each game, evaluated, but with no parent, children or visits."""
    logits, value = evaluate(env_state)
    value = value.astype(float)  # like the other statistics, in 64-bit mode too
    legal = env.legal(env_state)
    return Tree(
        env_state=env_state,
        value=value,
        parent=jnp.zeros(value.shape, int),
        action=jnp.zeros(value.shape, int),
        reward=jnp.zeros(value.shape),
        discount=jnp.zeros(value.shape),
        priors=jax.nn.softmax(jnp.where(legal, logits, -1e9)),
        visits=jnp.zeros(legal.shape),
        means=jnp.where(legal, value[:, None], -jnp.inf),
        children=jnp.full(legal.shape, NO_CHILD, int),
    )


def fast_argmax(scores: Array) -> Array:
    """`scores.argmax(axis=1)`, in a form for which a CPU can use its vector instructions."""
    bits = jax.lax.bitcast_convert_type(scores.astype(jnp.float32), jnp.int32)
    ranks = jnp.where(bits < 0, -(bits & 0x7FFFFFFF), bits)  # in the order of the scores
    is_top = ranks == ranks.max(axis=1, keepdims=True)
    return jnp.where(is_top, jnp.arange(scores.shape[1]), scores.shape[1]).min(axis=1)


def puct_scores(means: Array, visits: Array, priors: Array, exploration: float) -> Array:
    """Each move's mean, and a bonus that grows with its prior and shrinks with its visits."""
    return means + exploration * priors * jnp.sqrt(1 + visits.sum()) / (1 + visits)


def select_edges(tree: Tree, score: Callable) -> tuple[Array, Array]:
    """Follow the best scores from each root to an edge with no child. Gives its node and action."""
    games = jnp.arange(tree.value.shape[1])

    def go_down(edges: tuple) -> tuple:
        nodes, _, children = edges
        nodes = jnp.where(children == NO_CHILD, nodes, children)
        means = tree.means[nodes, games]
        scores = jax.vmap(score)(means, tree.visits[nodes, games], tree.priors[nodes, games])
        actions = fast_argmax(jnp.where(means > -jnp.inf, scores, -jnp.inf))
        return nodes, actions, tree.children[nodes, games, actions]

    def any_has_a_child(edges: tuple) -> Array:
        return (edges[2] != NO_CHILD).any()

    roots = jnp.full_like(games, ROOT)
    nodes, actions, _ = jax.lax.while_loop(any_has_a_child, go_down, (roots, roots, roots))
    return nodes, actions


def expand_edges(
    env: Any, evaluate: Callable, tree: Tree, nodes: Array, actions: Array, leaf: Array
) -> Tree:
    """The trees, with the positions that these edges lead to as their node number `leaf`."""
    games = jnp.arange(len(nodes))
    env_state = jax.tree.map(lambda field: field[nodes, games], tree.env_state)
    env_state, reward, discount = env.after(env_state, actions)
    leaves = new_nodes(env, evaluate, env_state)
    leaves = leaves._replace(parent=nodes, action=actions, reward=reward, discount=discount)
    grown = jax.tree.map(lambda field, new: field.at[leaf].set(new), tree, leaves)
    # A finished game is nobody's child, so that no selection goes beyond it.
    children = tree.children.at[nodes, games, actions].set(jnp.where(discount == 0, NO_CHILD, leaf))
    # The leaf's own visits and children were blank already, and to write them would cost a copy.
    return grown._replace(visits=tree.visits, children=children)


def backpropagate_values(tree: Tree, leaf: Array, gamma: float = 1.0) -> Tree:
    """The trees, with a visit and its return added to each edge from node `leaf` up to the root."""
    games = jnp.arange(tree.value.shape[1])

    def go_up(walk: tuple) -> tuple:
        nodes, returns, visits, means = walk
        returns = tree.reward[nodes, games] + gamma * tree.discount[nodes, games] * returns
        parents = tree.parent[nodes, games]
        edges = parents, games, tree.action[nodes, games]
        below_root = nodes != ROOT  # the others wait, as the root is its own parent
        visits = visits.at[edges].add(below_root)
        updates = (returns - means[edges]) / visits[edges]
        means = means.at[edges].add(jnp.where(below_root, updates, 0))
        return parents, returns, visits, means

    def any_below_root(walk: tuple) -> Array:
        return (walk[0] != ROOT).any()

    start = jnp.full_like(games, leaf), tree.value[leaf], tree.visits, tree.means
    _, _, visits, means = jax.lax.while_loop(any_below_root, go_up, start)
    return tree._replace(visits=visits, means=means)


def new_trees(roots: Tree, simulations: int) -> Tree:
    """Trees with these roots, and room for a node from each simulation."""
    size = 1 + whole_number("simulations", simulations, 1, MOST_SIMULATIONS)
    return jax.tree.map(lambda field: jnp.broadcast_to(field, (size, *field.shape)), roots)


def tree_search(
    env: Any,
    evaluate: Callable,
    env_state: Any,
    simulations: int,
    score: Callable,
    gamma: float = 1.0,
    at_root: Callable = lambda roots: roots,
) -> Tree:
    """The trees that so many simulations grow from these games.

    `evaluate(env_state)` gives prior logits and values for a batch. `score(means, visits, priors)`
    ranks the actions of one node. `at_root` may change the root nodes first, as by adding noise.
    """

    def simulate(leaf: Array, tree: Tree) -> Tree:
        nodes, actions = select_edges(tree, score)
        tree = expand_edges(env, evaluate, tree, nodes, actions, leaf)
        return backpropagate_values(tree, leaf, gamma)

    roots = at_root(new_nodes(env, evaluate, env_state))
    return jax.lax.fori_loop(1, simulations + 1, simulate, new_trees(roots, simulations))
