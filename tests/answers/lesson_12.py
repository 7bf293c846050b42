"""Right and wrong answers to the exercises of lesson 12."""

import jax
import jax.numpy as jnp
from jax.scipy.special import entr

from othello_lib.agents.actor_critic import Rollout, flattened


def by_a_loop(rewards, discounts, last_values):
    returns = [last_values]
    for reward, discount in zip(rewards[::-1], discounts[::-1], strict=True):
        returns.insert(0, reward + discount * returns[0])
    return jnp.stack(returns[:-1])


def ply_by_ply(env, network, length, weights, games, key, draw=jax.random.categorical):
    rows = []
    for each in jax.random.split(key, length):
        obs, legal = env.observe(games), env.legal(games)
        logits, values = network(weights, obs)
        logs = jax.nn.log_softmax(jnp.where(legal, logits, -1e9))
        actions = draw(each, logs)
        games, *outcome = env.step(games, actions)
        rows.append((obs, legal, actions, jnp.diag(logs[:, actions]), values, *outcome))
    rollout = Rollout(*map(jnp.stack, zip(*rows, strict=True)))
    return games, rollout, network(weights, env.observe(games))[1]


def stale_last_values(*given):
    games, rollout, _ = ply_by_ply(*given)
    return games, rollout, rollout.values[-1]


def step(play, learn, gamma, baseline, bootstrap, weights, opt_state, key, progress):
    _, rollout, last = play(weights, key)
    *_, values, rewards, discounts = rollout
    returns = by_a_loop(rewards, gamma * discounts, last)
    if bootstrap:
        returns = rewards + gamma * discounts * jnp.roll(values.at[0].set(last), -1, axis=0)
    batch = flattened((rollout, returns - baseline * values, returns))
    learner, loss = learn(progress, (weights, opt_state), batch)
    return *learner, {"loss": loss, "games": jnp.sum(discounts == 0)}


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
        lambda logs, scores: (-logs * scores).sum() / logs.size,
        [
            (lambda logs, scores: (logs * scores).mean(), "downhill"),
            (lambda logs, scores: -(logs * scores).sum(), "larger batch"),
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
    "collect_rollout": (
        ply_by_ply,
        [
            (lambda *given: ply_by_ply(*given, lambda _, logs: logs.argmax(1)), "likeliest"),
            (stale_last_values, "before the last move"),
        ],
    ),
    "discounted_returns": (
        by_a_loop,
        [
            (lambda rewards, discounts, last: by_a_loop(rewards, discounts != 0, last), "sign"),
            (
                lambda rewards, discounts, last: by_a_loop(rewards, discounts, 0 * last),
                "still going",
            ),
        ],
    ),
    "actor_critic_step": (
        step,
        [
            (lambda play, learn, _, *rest: step(play, learn, 1, *rest), "`gamma`"),
            (lambda *given: step(*given[:3], False, *given[4:]), "never take the baseline"),
        ],
    ),
}

ALSO_RIGHT = [("policy_entropy", lambda log_policy: entr(jnp.exp(log_policy)).sum(-1))]
