"""Right and wrong answers to the exercises of lesson 07."""

import math

import jax
import jax.numpy as jnp

import othello_lib as ol
from othello_lib.agents import q

OTHER = {"black": "white", "white": "black"}


def lazily(position, side):
    return (
        map(position.play, position.legal_moves) if side == position.to_move else iter([position])
    )


def yields_nonsense(position, side):
    yield position.play("pass")


def everything(position, side, depth, evaluate, combine=lambda values: -min(values), itself=1):
    if position.is_over or not depth:
        return evaluate(position, side), 1
    below = OTHER[side], depth - 1, evaluate, combine, itself
    values, counts = zip(*(everything(x, *below) for x in lazily(position, side)), strict=True)
    return combine(values), itself + sum(counts)


def raising_alpha(position, side, depth, evaluate, alpha, beta, cut=lambda a, b: a >= b):
    """It returns the window's edge where the library's returns a value beyond it."""
    if position.is_over or not depth:
        return evaluate(position, side), 1
    count = 1
    for child in lazily(position, side):
        value, more = raising_alpha(child, OTHER[side], depth - 1, evaluate, -beta, -alpha, cut)
        alpha, count = max(alpha, -value), count + more
        if cut(alpha, beta):
            break
    return alpha, count


def by_exact_values(position, depth, evaluate, order=lambda move: move[::-1]):
    def reply(move):
        return everything(position.play(move), OTHER[position.to_move], depth - 1, evaluate)[0]

    return min(sorted(position.legal_moves, key=order), key=reply)


def narrowing(position, depth, evaluate):
    best, other = (-math.inf, None), OTHER[position.to_move]
    for move in sorted(position.legal_moves, key=lambda move: move[::-1]):
        value, _ = raising_alpha(
            position.play(move), other, depth - 1, evaluate, -math.inf, -best[0]
        )
        best = max(best, (-value, move), key=lambda pair: pair[0])
    return best[1]


def softmax_by_hand(values, legal, temperature):
    scaled = jnp.where(legal, values / temperature, -1e30)
    return jnp.exp(scaled - scaled.max()) / jnp.exp(scaled - scaled.max()).sum()


def wired(
    env,
    network,
    optimiser,
    rate,
    temperature,
    gamma,
    abreast,
    fall=lambda p: 10**-p,
    logits=jnp.asarray,
):
    """It draws from the scaled values, which differ from the log-probabilities by a constant."""
    network, opt = network or ol.MLP(outputs="moves", env=env), optimiser(rate)

    def explore(key, values, legal, progress):
        scaled = jnp.where(legal, values / (temperature * fall(progress)), -jnp.inf)
        return jax.random.categorical(key, logits(scaled))

    def init(key):
        weights = network.init(key)
        return weights, q.TrainState(opt.init(weights), env.reset(key, abreast))

    def step(*given):
        return q.q_step(env, network, opt, explore, gamma, *given)

    return ol.Agent(network, init, step, env)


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
            (lambda position, depth, evaluate: narrowing(position, depth + 1, evaluate), "too far"),
        ],
    ),
    "boltzmann_probs": (
        lambda v, legal, t: jax.nn.softmax(v / t, where=legal),
        [
            (lambda v, legal, t: jax.nn.softmax(v / t), "Illegal moves"),
            (lambda v, legal, t: jax.nn.softmax(v * t, where=legal), "multiply"),
        ],
    ),
    "make_boltzmann_q": (
        wired,
        [
            (lambda *given: wired(*given, fall=lambda p: 1), "never falls"),
            (lambda *given: wired(*given, logits=jax.nn.softmax), "takes the logs"),
        ],
    ),
}

ALSO_RIGHT = [
    ("search_move", narrowing),
    ("boltzmann_probs", softmax_by_hand),
]
