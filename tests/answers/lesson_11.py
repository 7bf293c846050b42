"""Right and wrong answers to the exercises of lesson 11."""

import jax
import jax.numpy as jnp
import numpy as np
import optax
from scipy.signal import convolve2d, correlate2d


def row_by_row(buffer, new, written):
    for n, row in enumerate(new):
        buffer = buffer.at[(written + n) % len(buffer)].set(row)
    return buffer


def loss(network, weights, target, batch, masked=True, mask=-1e9):
    obs, actions, reward, discount, next_obs, legal = batch
    best = jnp.where(legal | (not masked), network(target, next_obs), mask).max(axis=1)
    values = jnp.take_along_axis(network(weights, obs), actions[:, None], 1)[:, 0]
    return optax.l2_loss(values, reward + discount * best).mean()


def turn(obs, view):
    rows, columns = divmod(view.reshape(obs.shape[1:3]), obs.shape[1])
    return obs[:, rows, columns]


def by_optax(grads, opt_state, rate, **settings):
    steps, means, squares = opt_state
    state = optax.ScaleByAdamState(jnp.int32(steps), means, squares)
    direction, state = optax.scale_by_adam(**settings).update(grads, state)
    return jax.tree.map(lambda each: -rate * each, direction), tuple(state)


ANSWERS = {
    "remember": (
        row_by_row,
        [
            (lambda m, new, written: m.at[written + jnp.arange(len(new))].set(new), "are lost"),
            (lambda m, new, written: m.at[: len(new)].set(new), "at the start"),
            (lambda m, new, w: m.at[w % 5 + jnp.arange(len(new))].set(new), "must do so too"),
        ],
    ),
    "sample_batch": (
        lambda buffer, written, u: buffer[jnp.int32(u * written.clip(max=len(buffer)))],
        [
            (lambda buffer, written, u: buffer[jnp.int32(u * len(buffer))], "nobody has"),
            (lambda buffer, written, u: buffer[jnp.int32(u * written)], "goes on growing"),
            (lambda buffer, w, u: buffer[jnp.int32(u * min(w, len(buffer)))], "compile"),
        ],
    ),
    "dqn_loss": (
        loss,
        [
            (lambda net, weights, target, batch: loss(net, weights, weights, batch), "every step"),
            (lambda net, weights, target, batch: loss(net, target, target, batch), "never learn"),
            (lambda *given: loss(*given, masked=False), "illegal"),
            (lambda *given: 2 * loss(*given), "twice"),
            (lambda *given: loss(*given, mask=0), "counts as 0"),
            (lambda *given: jax.lax.stop_gradient(loss(*given)), "gradient, which is wrong"),
        ],
    ),
    "turned": (
        lambda b, actions, view: (turn(b, view), (view == actions[:, None]).argmax(axis=1)),
        [
            (lambda obs, actions, view: (turn(obs, view), actions), "old squares"),
            (lambda obs, actions, view: (turn(obs, view), view[actions]), "other way"),
        ],
    ),
    "adam_update": (
        by_optax,
        [
            (lambda grads, opt_state, rate: by_optax(grads, opt_state, -rate), "up the gradient"),
            (lambda *given: by_optax(*given, eps=0), "0 by 0"),
            (lambda *given: by_optax(*given, b2=0.99), "fails in"),
            (lambda grads, *rest: by_optax([1.0 * each for each in grads], *rest), "raised"),
        ],
    ),
    "convolve": (
        lambda plane, kernel: correlate2d(np.pad(plane, 1), kernel, "valid"),
        [
            (lambda plane, kernel: convolve2d(np.pad(plane, 1), kernel, "valid"), "half round"),
            (lambda plane, k: correlate2d(np.pad(plane, 1, "wrap"), k, "valid"), "wraps round"),
        ],
    ),
}

ALSO_RIGHT = [("dqn_loss", lambda *given: loss(*given, mask=-1))]
