"""Right and wrong answers to the exercises of lesson 12."""

import jax
import jax.numpy as jnp
from jax.scipy.special import entr


def by_a_loop(values, rewards, discounts, last_values, decay):
    targets = [rewards[-1] + discounts[-1] * last_values]
    for ply in reversed(range(len(values) - 1)):
        ahead = values[ply + 1] + decay * (targets[0] - values[ply + 1])
        targets.insert(0, rewards[ply] + discounts[ply] * ahead)
    return jnp.stack(targets)


def by_cases(new, old, advantages, clip):
    ratio = jnp.exp(new) / jnp.exp(old)
    held = jnp.where(advantages > 0, ratio.clip(max=1 + clip), ratio.clip(min=1 - clip))
    return -(held * advantages).mean()


def where_possible(log_policy):
    probs = jnp.exp(log_policy)
    return -jnp.where(probs > 0, probs * jnp.log(probs), 0).sum(-1)


def log_of_softmax(logits, legal):
    return jnp.where(legal, jnp.log(jax.nn.softmax(jnp.where(legal, logits, -1e9))), -1e9).clip(
        -1e9
    )


ANSWERS = {
    "masked_log_policy": (
        lambda logits, legal: jax.nn.log_softmax(logits - 1e8 * ~legal),
        [
            (lambda x, legal: jax.nn.log_softmax(jnp.where(legal, x, -jnp.inf)), "finite"),
            (lambda x, legal: jnp.where(legal, jax.nn.log_softmax(x), -1e8), "too late"),
            (lambda x, legal: jax.nn.log_softmax(jnp.where(legal, x, 0)), "power 0"),
            (log_of_softmax, "gradient, which is NaN"),
        ],
    ),
    "reinforce_loss": (
        lambda logs, advantages: (-logs * advantages).sum() / logs.size,
        [
            (lambda logs, advantages: (logs * advantages).mean(), "downhill"),
            (lambda logs, advantages: -(logs * advantages).sum(), "larger batch"),
            (lambda logs, a: -(jax.lax.stop_gradient(logs) * a).mean(), "gradient, which is wrong"),
        ],
    ),
    "policy_entropy": (
        lambda log_policy: -jnp.vecdot(jax.nn.softmax(log_policy), log_policy),
        [
            (lambda log_policy: -entr(jnp.exp(log_policy)).sum(-1), "below 0"),
            (lambda log_policy: entr(jnp.exp(log_policy)).sum(), "of its own"),
            (where_possible, "gradient, which is NaN"),
        ],
    ),
    "batch_returns": (
        by_a_loop,
        [
            (lambda v, r, d, last, decay: by_a_loop(v, r, d, last, 1 - decay), "when λ is 1"),
            (lambda v, r, d, last, decay: by_a_loop(v, r, d != 0, last, decay), "sign"),
            (lambda v, r, d, last, decay: by_a_loop(v, r, d, 0, decay), "still going"),
        ],
    ),
    "clipped_loss": (
        by_cases,
        [
            (lambda n, o, a, c: -(jnp.exp(n - o).clip(1 - c, 1 + c) * a).mean(), "for the worse"),
            (lambda n, o, a, c: -(jnp.exp(n - o).clip(max=1 + c) * a).mean(), "lower ratio"),
            (lambda *given: -by_cases(*given), "That is the gain"),
            (
                lambda n, *rest: by_cases(jax.lax.stop_gradient(n), *rest),
                "gradient, which is wrong",
            ),
        ],
    ),
}

ALSO_RIGHT = [("policy_entropy", lambda log_policy: entr(jnp.exp(log_policy)).sum(-1))]
