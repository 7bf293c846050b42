"""Right and wrong answers to the exercises of lesson 14a."""

from functools import partial

import jax
import jax.numpy as jnp

from othello_lib.toolbox import NO_CHILD, new_nodes, new_trees


def select(tree, score, masked=True, end=NO_CHILD):
    """One tree at a time, under vmap."""

    def in_one(tree):
        def best(node):
            scores = score(tree.means[node], tree.visits[node], tree.priors[node])
            return jnp.where(jnp.isinf(tree.means[node]) & masked, -jnp.inf, scores).argmax()

        def child(node):
            return tree.children[node, best(node)]

        node = jax.lax.while_loop(lambda node: child(node) != end, child, 0)
        return node, best(node)

    return jax.vmap(in_one, in_axes=1)(tree)


def expand(env, evaluate, tree, nodes, actions, leaf, ends=True, links=True):
    games = jnp.arange(len(nodes))
    before = jax.tree.map(lambda field: field[nodes, games], tree.env_state)
    after, reward, discount = env.after(before, actions)
    new = new_nodes(env, evaluate, after)
    new = new._replace(parent=nodes, action=actions, reward=reward, discount=discount)
    tree = jax.tree.map(lambda field, row: field.at[leaf].set(row), tree, new)
    child = jnp.where(((discount == 0) & ends) | (not links), NO_CHILD, leaf)
    return tree._replace(children=tree.children.at[nodes, games, actions].set(child))


def back_up(tree, leaf, gamma=1.0, sign=lambda discount: discount):
    def up(walk):
        node, value, tree = walk
        value = tree.reward[node] + gamma * sign(tree.discount[node]) * value
        edge = tree.parent[node], tree.action[node]
        n = tree.visits[edge]
        means = tree.means.at[edge].set((n * tree.means[edge] + value) / (n + 1))
        return edge[0], value, tree._replace(means=means, visits=tree.visits.at[edge].add(1))

    def in_one(tree):
        return jax.lax.while_loop(lambda walk: walk[0] > 0, up, (leaf, tree.value[leaf], tree))[2]

    return jax.vmap(in_one, in_axes=1, out_axes=1)(tree)


def search(env, evaluate, env_state, simulations, score, gamma, at_root):
    def simulate(n, tree):
        return back_up(expand(env, evaluate, tree, *select(tree, score), n + 1), n + 1, gamma)

    tree = new_trees(at_root(new_nodes(env, evaluate, env_state)), simulations)
    return jax.lax.fori_loop(0, simulations, simulate, tree)


ANSWERS = {
    "select_edges": (
        select,
        [(partial(select, masked=False), "illegal"), (partial(select, end=-2), "still going")],
    ),
    "expand_edges": (
        expand,
        [(partial(expand, ends=False), "finished game"), (partial(expand, links=False), "reach")],
    ),
    "backpropagate_values": (
        back_up,
        [(partial(back_up, sign=abs), "sign is lost"), (lambda t, n, _: back_up(t, n), "`gamma`")],
    ),
    "tree_search": (
        search,
        [
            (lambda *given: search(*given[:-1], lambda roots: roots), "`at_root` plays"),
            (lambda *given: search(*given[:-2], 1, given[-1]), "`gamma` plays"),
        ],
    ),
}

ALSO_RIGHT = []
