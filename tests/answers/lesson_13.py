"""Right and wrong answers to the exercises of lesson 13."""

import math

import jax.numpy as jnp

import othello_lib as ol
from othello_lib.agents.td import gradient_step


def bonus(visits, all_visits):
    return jnp.sqrt(jnp.log(all_visits) / visits)


def play_on(position, uniforms):
    if position.is_over:
        black, white = position.discs
        return (black > white) - (black < white)
    moves = position.legal_moves
    return play_on(position.play(moves[math.floor(uniforms[0] * len(moves))]), uniforms[1:])


def move_first(position, uniforms):
    moves = position.legal_moves
    return play_on(position.play(moves[int(uniforms[0] * len(moves))]), uniforms[1:])


def walk(tree, position, c, line=(), white=-1, order=lambda move: move[::-1]):
    if line not in tree or position.is_over:
        return line, position
    children = {m: tree.get((*line, m)) for m in sorted(position.legal_moves, key=order)}
    every = sum(child[0] for child in children.values() if child)

    def score(move):
        if not children[move]:
            return math.inf
        visits, total = children[move]
        mean = total / visits * (white if position.to_move == "white" else 1)
        return mean + c * math.sqrt(math.log(every) / visits)

    move = max(children, key=score)
    return walk(tree, position.play(move), c, (*line, move), white, order)


def in_turns(tree, root, c):
    """It chooses for the wrong side after a pass."""
    line, position = (), root
    while line in tree and not position.is_over:
        has_passed = (position.to_move == root.to_move) != (len(line) % 2 == 0)
        seen = {at: (n, -total if has_passed else total) for at, (n, total) in tree.items()}
        move = walk(seen, position, c, line)[0][len(line)]
        line, position = (*line, move), position.play(move)
    return line, position


def note(tree, line, result, shortest=0):
    visits, total = tree.get(line, (0, 0))
    above = note(tree, line[:-1], result, shortest) if len(line) > shortest else tree
    return {**above, line: (visits + 1, total + result)}


def search(position, evaluate, simulations, c, tree=None):
    tree = {(): (0, 0)} if tree is None else tree
    for _ in range(simulations):
        line, leaf = walk(tree, position, c)
        tree = note(tree, line, evaluate(leaf))
    return tree


def step(env, net, optimiser, explore, gamma, weights, state, key, progress, axis=1):
    games, obs = state.env_state, env.observe(state.env_state)
    values = ol.afterstate_values(env, games, lambda obs: gamma * net(weights, obs))
    games, _, discount = env.step(games, explore(key, values, env.legal(games), progress))
    weights, opt_state, loss = gradient_step(
        lambda w: net(w, obs), optimiser, weights, state.opt_state, values.max(axis), 1 - progress
    )
    return weights, type(state)(opt_state, games), {"games": sum(discount == 0), "loss": loss}


ANSWERS = {
    "ucb_scores": (
        lambda means, n, c: jnp.where(n > 0, means + c * bonus(n, n.sum()), jnp.inf),
        [
            (lambda means, n, c: means + c * bonus(n, n.sum()), "0 / 0"),
            (lambda means, n, c: jnp.where(n > 0, means + c * bonus(n, n), jnp.inf), "own visits"),
        ],
    ),
    "rollout": (
        play_on,
        [
            (lambda position, uniforms: -play_on(position, uniforms), "White's"),
            (lambda position, uniforms: 1 if play_on(position, uniforms) > 0 else -1, "A draw"),
            (lambda position, u: play_on(position, [*u[:1]] * len(u)), "first random number"),
            (lambda p, u: play_on(p, u) * (1 if p.to_move == "black" else -1), "was to move"),
            (move_first, "in the finished game"),
            (
                lambda position, uniforms: play_on(
                    position, [uniforms.copy().pop(0), *uniforms[1:]]
                ),
                "'pop'",
            ),
        ],
    ),
    "select_leaf": (
        walk,
        [
            (lambda *given: walk(*given, white=1), "White helps Black"),
            (lambda *given: walk(*given, order=str), "alphabet"),
            (in_turns, "take turns"),
            (lambda *given: (list(walk(*given)[0]), walk(*given)[1]), "no key of the tree"),
        ],
    ),
    "backpropagate": (
        note,
        [
            (lambda tree, line, result: note(tree, line, result, shortest=1), "The root"),
            (lambda tree, line, result: note(tree, line, result, len(line)), "Only the last"),
            (lambda tree, *rest: tree.update(note(tree, *rest)) or tree, "Work on a copy"),
        ],
    ),
    "plain_search": (
        search,
        [
            (
                lambda root, evaluate, *rest: search(root, lambda _: evaluate(root), *rest),
                "the root",
            ),
            (lambda root, evaluate, n, c: search(root, evaluate, n - 1, c), "one visit too few"),
        ],
    ),
    "value_step": (
        step,
        [
            (lambda *given: step(*given, axis=None), "share one target"),
            (lambda *given: step(*given[:4], 1, *given[5:]), "plays no part"),
        ],
    ),
}

ALSO_RIGHT = []
