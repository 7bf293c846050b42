"""Right and wrong answers to the exercises of lesson 14."""

import jax
import jax.numpy as jnp
import optax


def completed(means, visits, priors, value, when_none=0):
    weights = priors * (visits > 0)
    mean = jnp.where(visits.sum() > 0, weights @ means / weights.sum(), when_none)
    return jnp.where(visits == 0, value + (mean - value) * visits.sum() / (visits.sum() + 1), means)


def scaled(values, most, tiny=1e-9):
    return 0.1 * (50 + most) * (values - values.min()) / (jnp.ptp(values) + tiny)


def loss(logits, values, policies, returns):
    return optax.softmax_cross_entropy(logits, policies).mean() + ((returns - values) ** 2).mean()


ANSWERS = {
    "puct_scores": (
        lambda means, n, priors, c: means + c * priors / (n + 1) * (n.sum() + 1) ** 0.5,
        [
            (lambda means, n, priors, c: means + c / (n + 1) * (n.sum() + 1) ** 0.5, "no say"),
            (lambda means, n, p, c: means + c * p / (n + 1) * n.sum() ** 0.5, "first visit"),
        ],
    ),
    "gumbel_picks": (
        lambda logits, u, count: jax.lax.top_k(jnp.exp(logits) / -jnp.log(u), count)[1],
        [
            (lambda x, u, count: (x - jnp.log(-jnp.log(u))).argsort()[:count], "lowest"),
            (lambda x, u, count: jax.lax.top_k(x + u, count)[1], "as they are"),
        ],
    ),
    "completed_values": (
        completed,
        [
            (lambda means, visits, p, value: jnp.where(visits > 0, means, value), "value alone"),
            (lambda *given: completed(*given, when_none=jnp.nan), "0 by 0"),
            (lambda means, visits, p, value: completed(means, visits, visits, value), "priors"),
        ],
    ),
    "value_bonus": (
        lambda values, visits: scaled(values, visits.max()),
        [
            (lambda values, visits: scaled(values, visits.max(), tiny=0), "0 by 0"),
            (lambda values, visits: scaled(values, visits.sum()), "all the visits"),
            (scaled, "from move to move"),
        ],
    ),
    "alphazero_loss": (
        loss,
        [
            (lambda x, values, policies, returns: loss(x, returns, policies, returns), "missing"),
            (lambda x, values, policies, returns: loss(x, values, -policies, returns), "flee"),
            (
                lambda x, v, *rest: loss(x, jax.lax.stop_gradient(v), *rest),
                "gradient, which is wrong",
            ),
        ],
    ),
}

ALSO_RIGHT = []
