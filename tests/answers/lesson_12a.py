"""Right and wrong answers to the exercises of lesson 12a."""

import jax
import jax.numpy as jnp
from jax.scipy.special import entr

from othello_lib.agents.actor_critic import flattened


def by_lambda_returns(values, rewards, discounts, last_values, decay):
    returns = [rewards[-1] + discounts[-1] * last_values]
    for ply in reversed(range(len(values) - 1)):
        ahead = values[ply + 1] + decay * (returns[0] - values[ply + 1])
        returns.insert(0, rewards[ply] + discounts[ply] * ahead)
    return jnp.stack(returns) - values


def by_cases(new, old, advantages, clip):
    ratio = jnp.exp(new) / jnp.exp(old)
    held = jnp.where(advantages > 0, ratio.clip(max=1 + clip), ratio.clip(min=1 - clip))
    return -(held * advantages).mean()


def loss(network, clip, value_weight, entropy_bonus, weights, batch):
    rollout, advantages, returns = batch
    logits, values = network(weights, rollout.obs)
    logs = jax.nn.log_softmax(jnp.where(rollout.legal, logits, -1e9))
    normalised = jax.nn.standardize(advantages, epsilon=1e-12)
    actor = by_cases(jnp.diag(logs[:, rollout.actions]), rollout.log_probs, normalised, clip)
    entropy = entr(jnp.where(rollout.legal, jnp.exp(logs), 1)).sum(axis=1)
    return actor + jnp.mean(value_weight * (values - returns) ** 2 / 2 - entropy_bonus * entropy)


def by_sorting(key, size, epochs, minibatches):
    return jax.random.uniform(key, (epochs, size)).argsort().reshape(-1, size // minibatches)


def step(play, shuffle, learn, gamma, decay, weights, state, key, progress):
    keys, learner, losses = jax.random.split(key), (weights, state.opt_state), []
    games, rollout, last = play(weights, state.env_state, keys[0])
    *_, values, rewards, discounts = rollout
    advantages = by_lambda_returns(values, rewards, gamma * discounts, last, decay)
    batch = flattened((rollout, advantages, values + advantages))
    for rows in shuffle(keys[1], values.size):
        learner, loss = learn(progress, learner, jax.tree.map(lambda x, at=rows: x[at], batch))
        losses.append(loss)
    log = {"loss": sum(losses) / len(losses), "games": jnp.sum(discounts == 0)}
    return learner[0], type(state)(learner[1], games), log


def standing_still(*given):
    weights, state, log = step(*given)
    return weights, state._replace(env_state=given[6].env_state), log


ANSWERS = {
    "gae": (
        by_lambda_returns,
        [
            (lambda *given: by_lambda_returns(*given[:4], 1), "λ plays no part"),
            (lambda *given: by_lambda_returns(*given) + given[0], "fails in"),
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
    "ppo_loss": (
        loss,
        [
            (lambda net, clip, c, bonus, *rest: loss(net, clip, c, -bonus, *rest), "a bonus"),
            (lambda net, clip, c, *rest: loss(net, clip, 2 * c, *rest), "half the mean"),
        ],
    ),
    "minibatch_rows": (
        by_sorting,
        [
            (lambda key, n, e, m: jnp.tile(jnp.arange(n), e).reshape(e * m, -1), "is shuffled"),
            (lambda key, n, e, m: jax.random.randint(key, (e * m, n // m), 0, n), "fails in"),
        ],
    ),
    "ppo_step": (
        step,
        [
            (lambda *given: step(*given[:3], 1, *given[4:]), "`gamma`"),
            (standing_still, "old games"),
        ],
    ),
}

ALSO_RIGHT = [("minibatch_rows", lambda *given: by_sorting(*given)[:, ::-1])]
