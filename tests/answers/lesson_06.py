"""Right and wrong answers to the exercises of lesson 06."""

import jax
import jax.numpy as jnp
import numpy as np


def tied(values, legal):
    return legal & (values == jnp.max(values, where=legal, initial=-jnp.inf))


def judged(values, other, legal):
    return jnp.take(other, jnp.where(legal, values, -1e9).argmax())


def last_best(values, legal):
    return 63 - jnp.argmax(tied(values, legal)[::-1])


ANSWERS = {
    "double_estimate": (
        judged,
        [
            (lambda a, b, legal: judged(a, a, legal), "same values choose and judge"),
            (lambda a, b, legal: b[jnp.argmax(a)], "illegal move"),
            (
                lambda a, b, legal: jnp.minimum(judged(a, a, legal), judged(a, b, legal)),
                "lower of the two opinions",
            ),
            (
                lambda a, b, legal: jnp.minimum(judged(a, a, legal), judged(b, b, legal)),
                "lower of two best",
            ),
            (lambda a, b, legal: judged(*[jnp.minimum(a, b)] * 2, legal), "fails in"),
        ],
    ),
    "double_q_target": (
        lambda r, discount, a, b, legal: judged(a, b, legal) * discount + r,
        [
            (lambda r, discount, a, b, legal: r + discount * judged(b, a, legal), "changed jobs"),
            (lambda r, discount, a, b, legal: r + judged(a, b, legal), "finished game"),
            (
                lambda r, d, a, b, legal: r + d * judged(a, jnp.minimum(a, b), legal),
                "lower of the two opinions",
            ),
            (
                lambda r, d, a, b, legal: (
                    r + d * jnp.minimum(judged(a, a, legal), judged(b, b, legal))
                ),
                "lower of two best",
            ),
        ],
    ),
    "discounted_returns": (
        lambda r, moves, discount: [r * discount ** (moves - 1 - n) for n in range(moves)],
        [
            (lambda r, moves, d: [r * d**n for n in range(moves)], "runs backwards"),
            (lambda r, moves, d: [r * d ** (moves - n) for n in range(moves)], "once too often"),
        ],
    ),
    "maxout": (
        lambda sums: jnp.stack(jnp.split(sums, 2)).max(axis=0),
        [
            (lambda sums: sums.reshape(-1, 2, *sums.shape[1:]).max(axis=1), "pair neighbours"),
            (jax.nn.relu, "with 0"),
            (lambda sums: jnp.maximum(sums[:3], sums[3:]), "with sums=["),
        ],
    ),
}

ALSO_RIGHT = [
    ("double_estimate", lambda a, b, legal: b[last_best(a, legal)]),
    ("double_q_target", lambda r, discount, a, b, legal: r + discount * b[last_best(a, legal)]),
    ("discounted_returns", lambda r, moves, d: r * np.cumprod([1] + [d] * (moves - 1))[::-1]),
    ("maxout", lambda sums: sums.reshape(2, -1, *sums.shape[1:]).max(axis=0)),
]
