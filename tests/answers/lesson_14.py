"""Right and wrong answers to the exercises of lesson 14."""

from functools import partial

import jax
import jax.numpy as jnp
import optax

from othello_lib.agents.alphazero import Ply, sample_plies
from othello_lib.agents.dqn import optimiser_step


def noisy(key, priors, legal, noise, kept=None):
    draws = jnp.where(legal, jax.random.exponential(key, legal.shape) + 1e-9, 0)
    return priors * (kept or 1 - noise) + noise * draws / draws.sum(-1)[:, None]


def move(env, search, sampled_moves, weights, games, key, logits=jnp.log, restarts=True):
    (before, made), keys = games, jax.random.split(key)
    tree = search(weights, before, keys[0])
    policy, best = tree.visits[0] / tree.visits[0].sum(1)[:, None], tree.most_visited()
    drawn = jax.random.categorical(keys[1], logits(policy))
    after, reward, discount = env.step(before, jnp.where(made >= sampled_moves, best, drawn))
    made = (made + 1) * ((discount != 0) | (not restarts))
    return (after, made), Ply(before, policy, jnp.diag(tree.means[0][:, best]), reward, discount)


def targets(window, decay=1.0, sign=lambda discount: discount):
    found = [window.value[-1]]
    for t in reversed(range(len(window.value))):
        outcome = window.reward[t] + sign(window.discount[t]) * found[0]
        found.insert(0, window.value[t] + decay * (outcome - window.value[t]))
    return jnp.stack(found[:-1])


def step(play, loss_fn, optimiser, plies, shape, decay, weights, state, key, progress, count=None):
    (opt_state, games, window), keys = state, jax.random.split(key, 3)
    games, new = jax.lax.scan(partial(play, weights), games, jax.random.split(keys[0], plies))
    window = jax.tree.map(lambda old, rows: jnp.vstack([old[plies:], rows]), window, new)
    at = sample_plies(keys[1], window, shape)
    sampled, returns = jax.tree.map(lambda field: field[at], (window, targets(window, decay)))
    (weights, opt_state), losses = jax.lax.scan(
        partial(optimiser_step, loss_fn, optimiser, progress),
        (weights, opt_state),
        (jax.random.split(keys[2], len(returns)), sampled, returns),
    )
    ended = jnp.sum(window.discount[-(count or plies) :] == 0)
    return weights, (opt_state, games, window), {"games": ended, "loss": jnp.mean(losses)}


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
    "with_noise": (
        noisy,
        [
            (partial(noisy, kept=1), "more than 1"),
            (lambda key, priors, legal, noise: noisy(key, priors, legal | True, noise), "illegal"),
        ],
    ),
    "self_play": (
        move,
        [(partial(move, restarts=False), "back to 0"), (partial(move, logits=abs), "takes logits")],
    ),
    "value_targets": (
        targets,
        [
            (partial(targets, sign=abs), "sign is lost"),
            (partial(targets, sign=lambda discount: -abs(discount)), "must pass"),
        ],
    ),
    "alphazero_step": (
        step,
        [
            (partial(step, count=6), "whole window"),
            (lambda *given: step(*given[:5], 1.0, *given[6:]), "`trace_decay` plays"),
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
