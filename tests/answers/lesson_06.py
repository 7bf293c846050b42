"""Right and wrong answers to the exercises of lesson 06."""

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.toolbox import gradient_step


def tied(values, legal):
    return legal & (values == jnp.max(values, where=legal, initial=-jnp.inf))


def judged(values, other, legal):
    return jnp.take(other, jnp.where(legal, values, -1e9).argmax())


def one_by_one(a, b, legal, tries, heads, rate, judge=lambda own: 1 - own):
    old, new = (a, b), (a.copy(), b.copy())
    for state, move, reward, discount, after, coin in zip(*tries, heads, strict=True):
        own = 0 if coin else 1
        best = max(np.flatnonzero(legal[after]), key=lambda each: old[own][after, each], default=0)
        target = reward + discount * old[judge(own)][after, best]
        new[own][state, move] = (1 - rate) * old[own][state, move] + rate * target
    return new


def update(swapped=False, coin=lambda heads: heads, a_chooses=False):
    def take(network, estimate, optimiser, weights, moments, turn, heads, scale):
        boards, moves, reward, discount, next_boards, next_legal = turn

        def learner_first(weights, boards):
            a, b = (network(each, boards) for each in weights)
            return jnp.where(coin(heads)[:, None], jnp.stack([a, b]), jnp.stack([b, a]))

        def value_of(weights):
            return jnp.take_along_axis(learner_first(weights, boards)[0], moves[:, None], 1)[:, 0]

        opinions = learner_first(weights, next_boards)[:: -1 if swapped else 1]
        if a_chooses:
            opinions = [network(each, next_boards) for each in weights]
        targets = reward + discount * estimate(*opinions, next_legal)
        return gradient_step(value_of, optimiser, weights, moments, targets, scale)

    return take


def looking_ahead(rewards, discounts):
    def from_turn(t):
        return rewards[t] + discounts[t] * from_turn(t + 1) if t < len(rewards) else 0

    return [from_turn(t) for t in range(len(rewards))]


ANSWERS = {
    "second_opinion": (
        jax.vmap(judged),
        [
            (lambda a, b, legal: jax.vmap(judged)(a, a, legal), "same values choose and judge"),
            (lambda a, b, legal: b[jnp.arange(len(a)), a.argmax(axis=1)], "illegal move"),
            (
                lambda a, b, legal: jnp.where(jax.vmap(tied)(a, legal), b, -jnp.inf).max(axis=1),
                "the result should be",
            ),
            (
                lambda a, b, legal: jnp.where(
                    legal.any(1), jax.vmap(judged)(a, b, legal), -jnp.inf
                ),
                "A finished game",
            ),
        ],
    ),
    "double_sweep": (
        one_by_one,
        [
            (lambda *given: one_by_one(*given, judge=lambda own: own), "as in Q-learning"),
            (lambda a, b, *rest: one_by_one(b, a, *rest)[::-1], "coin the wrong way round"),
        ],
    ),
    "double_q_update": (
        update(),
        [
            (update(swapped=True), "changed jobs"),
            (update(coin=jnp.ones_like), "B from none"),
            (update(a_chooses=True), "B judges in every game"),
        ],
    ),
    "real_returns": (
        looking_ahead,
        [
            (lambda r, discounts: np.cumsum(r[::-1], axis=0)[::-1], "in which game"),
            (lambda r, discounts: looking_ahead(r, discounts != 0), "sign is lost"),
        ],
    ),
}

ALSO_RIGHT = [
    (
        "second_opinion",
        jax.vmap(lambda a, b, legal: b[::-1][jnp.argmax(tied(a, legal)[::-1])]),
    ),
]
