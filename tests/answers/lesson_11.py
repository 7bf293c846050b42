"""Right and wrong answers to the exercises of lesson 11."""

import jax
import jax.numpy as jnp
import numpy as np
import optax
from scipy.signal import convolve2d, correlate2d


def row_by_row(memory, new, written):
    for n, row in enumerate(new):
        memory = memory.at[(written + n) % len(memory)].set(row)
    return memory


def loss(network, weights, slow, batch, masked=True, mask=-1e9):
    boards, moves, reward, discount, next_boards, legal = batch
    best = jnp.where(legal | (not masked), network(slow, next_boards), mask).max(axis=1)
    values = jnp.take_along_axis(network(weights, boards), moves[:, None], 1)[:, 0]
    return optax.l2_loss(values, reward + discount * best).mean()


def turn_boards(boards, view):
    rows, columns = divmod(view.reshape(boards.shape[1:3]), boards.shape[1])
    return boards[:, rows, columns]


def by_optax(slope, moments, rate, **settings):
    steps, means, squares = moments
    state = optax.ScaleByAdamState(jnp.int32(steps), means, squares)
    direction, state = optax.scale_by_adam(**settings).update(slope, state)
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
    "recall": (
        lambda memory, written, dice: memory[jnp.int32(dice * written.clip(max=len(memory)))],
        [
            (lambda memory, written, dice: memory[jnp.int32(dice * len(memory))], "nobody has"),
            (lambda memory, written, dice: memory[jnp.int32(dice * written)], "goes on growing"),
            (lambda memory, w, dice: memory[jnp.int32(dice * min(w, len(memory)))], "compile"),
        ],
    ),
    "dqn_loss": (
        loss,
        [
            (lambda net, weights, slow, batch: loss(net, weights, weights, batch), "every step"),
            (lambda *given: loss(*given, masked=False), "illegal"),
            (lambda *given: 2 * loss(*given), "twice"),
            (lambda *given: loss(*given, mask=0), "counts as 0"),
            (lambda *given: jax.lax.stop_gradient(loss(*given)), "gradient, which is wrong"),
        ],
    ),
    "turned": (
        lambda b, moves, view: (turn_boards(b, view), (view == moves[:, None]).argmax(axis=1)),
        [
            (lambda boards, moves, view: (turn_boards(boards, view), moves), "old squares"),
            (lambda boards, moves, view: (turn_boards(boards, view), view[moves]), "other way"),
        ],
    ),
    "adam_change": (
        by_optax,
        [
            (lambda slope, moments, rate: by_optax(slope, moments, -rate), "up the slope"),
            (lambda *given: by_optax(*given, eps=0), "0 by 0"),
            (lambda *given: by_optax(*given, b2=0.99), "fails in"),
            (lambda slope, *rest: by_optax([1.0 * each for each in slope], *rest), "raised"),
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
