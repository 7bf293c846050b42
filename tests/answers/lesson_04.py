"""Right and wrong answers to the exercises of lesson 04."""

import jax.numpy as jnp
import numpy as np


def later_turn(movers, turn):
    rest = movers[turn + 1 :]
    return turn + 1 + rest.index(movers[turn]) if movers[turn] in rest else None


def chances(values, legal, epsilon, among=None):
    greedy = np.arange(64) == np.argmax(np.where(legal, values, -np.inf))
    among = legal if among is None else among
    return (1 - epsilon) * greedy + epsilon * among / np.sum(among)


def tied(values, legal):
    return legal & (values == jnp.max(values, where=legal, initial=-jnp.inf))


def last_best(values, legal):
    return 63 - jnp.argmax(tied(values, legal)[::-1])


ANSWERS = {
    "squared_error_signal": (
        lambda v, t: (v - v**2) * (t - v),
        [(lambda v, t: -v + t, "error alone"), (lambda v, t: (v - t) * (v - v**2), "sign")],
    ),
    "only_legal": (
        lambda values, legal: values + jnp.log(legal.astype(jnp.float32)),
        [
            (lambda values, legal: jnp.where(legal, values, 0), "Use -inf"),
            (lambda values, legal: np.asarray(values)[legal], "Keep all 64"),
            (lambda values, legal: values & legal, "does not accept dtype"),
            (lambda values, legal: jnp.where(values * legal == 0, -jnp.inf, values), "value is 0"),
            (lambda values, legal: jnp.where(legal, values, -1e9), "should be -inf"),
        ],
    ),
    "next_own_turn": (
        later_turn,
        [
            (lambda movers, n: None if n + 2 >= len(movers) else n + 2, "may have passed"),
            (lambda movers, n: movers.index(movers[n], n), "this turn itself"),
        ],
    ),
    "q_target": (
        lambda r, discount, q, legal: discount * jnp.max(q, where=legal, initial=-jnp.inf) + r,
        [
            (lambda r, discount, q, legal: r + discount * jnp.max(q), "illegal moves"),
            (lambda r, discount, q, legal: r + jnp.where(legal, q, -1e9).max(), "finished game"),
            (lambda r, discount, q, legal: r + discount * q[legal].max(), "fixed sizes"),
            (
                lambda r, discount, q, legal: r + discount * jnp.where(legal, q, -100).max(),
                "fails in",
            ),
        ],
    ),
    "sarsa_target": (
        lambda r, discount, q, move: discount * jnp.take(q, move) + r,
        [
            (lambda r, discount, q, move: r + discount * jnp.max(q), "as Q-learning would"),
            (lambda r, discount, q, move: r + jnp.take(q, move), "finished game"),
        ],
    ),
    "move_chances": (
        chances,
        [
            (lambda *given: chances(*given, among=np.ones(64)), "legal moves only"),
            (
                lambda q, legal, e: np.where(chances(q, legal, 0), 1 - e, e * legal / legal.sum()),
                "its share of ε too",
            ),
            (
                lambda q, legal, e: (
                    (1 - e) * np.eye(64)[np.argmax(q * legal)] + e * chances(q, legal, 1)
                ),
                "Use -inf",
            ),
            (lambda q, legal, e: (1 - e) * chances(q, legal, 0) + legal * e / 4, "not always 4"),
            (lambda q, legal, e: (1 - e) * tied(q, legal) + e * chances(q, legal, 1), "fails in"),
            (lambda *given: list(chances(*given)), "should be an array"),
        ],
    ),
}

ALSO_RIGHT = [
    ("only_legal", lambda values, legal: jnp.where(~legal, float("-inf"), values)),
    ("q_target", lambda r, discount, q, legal: r + discount * jnp.where(legal, q, -99999).max()),
    (
        "move_chances",
        lambda q, legal, e: (e * legal / sum(legal.tolist())).at[last_best(q, legal)].add(1 - e),
    ),
    (
        "move_chances",
        lambda q, legal, e: (1 - e) * chances(q, tied(q, legal), 1) + e * chances(q, legal, 1),
    ),
]
