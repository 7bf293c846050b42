"""Right and wrong answers to the exercises of lesson 15a."""

from functools import partial

import jax.numpy as jnp
import numpy as np


def physics(rows, actions, new_speeds=False):
    x, v, theta, w = (rows[:, n] for n in range(4))
    p = (jnp.where(actions == 1, 10, -10) + 0.05 * w * w * jnp.sin(theta)) / 1.1
    inertia = 0.5 * (4 / 3 - 0.1 * jnp.cos(theta) ** 2 / 1.1)
    dw = (9.8 * jnp.sin(theta) - p * jnp.cos(theta)) / inertia
    new_v, new_w = v + 0.02 * (p - 0.05 * dw * jnp.cos(theta) / 1.1), w + 0.02 * dw
    v, w = (new_v, new_w) if new_speeds else (v, w)
    return jnp.array([x + 0.02 * v, new_v, theta + 0.02 * w, new_w]).T


def step(rows, steps, actions, fresh, limit=500, angle=0.20944):
    rows, steps = physics(rows, actions), steps + 1
    goes_on = (abs(rows[:, ::2]) <= jnp.array([2.4, angle])).all(axis=1) & (steps < limit)
    rows = jnp.where(goes_on[:, None], rows, fresh)
    return rows, steps * goes_on, jnp.ones_like(steps), goes_on * 1.0


def mirror(shape, axis=1, order=-1):
    cells, columns = np.arange(shape[0] * shape[1] * shape[2]).reshape(shape), [*range(shape[1])]
    return np.array([cells, np.flip(cells, axis)]), np.array([columns, columns[::order]])


ANSWERS = {
    "pole_physics": (
        physics,
        [
            (partial(physics, new_speeds=True), "Euler's method"),
            (lambda rows, actions: physics(rows, 1 - actions), "wrong way"),
        ],
    ),
    "cartpole_step": (
        step,
        [(partial(step, limit=501), "501 steps"), (partial(step, angle=12), "radians")],
    ),
    "truncated_target": (
        lambda r, ended, cut, value, gamma: r + gamma * value * (not ended),
        [
            (lambda r, ended, cut, v, gamma: r + gamma * v * (not (ended or cut)), "time limit"),
            (lambda r, ended, cut, v, gamma: r + gamma * v * (cut or not ended), "very last step"),
        ],
    ),
    "mirror_symmetries": (
        mirror,
        [(partial(mirror, axis=2), "planes"), (partial(mirror, order=1), "actions are not")],
    ),
}

ALSO_RIGHT = []
