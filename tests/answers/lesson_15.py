"""Right and wrong answers to the exercises of lesson 15."""

from functools import partial

import jax.numpy as jnp


def cliff(cells, actions, a_fall_ends=False, restarts=True):
    row, column = jnp.divmod(cells, 12)
    is_blocked = jnp.stack([row == 0, column == 11, row == 3, column == 0])
    moved = cells + jnp.array([-12, 1, 12, -1])[actions]
    cells = jnp.where(is_blocked[actions, jnp.arange(len(cells))], cells, moved)
    fell = jnp.isin(cells, jnp.arange(37, 47))
    ended = (cells == 47) | (fell & a_fall_ends)
    return jnp.where(fell | (ended & restarts), 36, cells), -1 - 99 * fell, jnp.where(ended, 0, 1)


def control(q, state, turn, choose, gamma, alpha, steps, sarsa):
    q, action = q + 0, choose(q[state])
    for _ in range(steps):
        entry = state, action
        state, reward, discount = turn(*entry)
        action = choose(q[state])
        ahead = q[state][action] if sarsa else max(q[state])
        q[entry] = (1 - alpha) * q[entry] + alpha * (reward + gamma * discount * ahead)
    return q


def dyna(q, state, turn, choose, gamma, alpha, steps, sample, directly=True):
    def update(s, a, after, reward, discount):
        q[s, a] += alpha * (reward + gamma * discount * max(q[after]) - q[s, a])

    q, model = q + 0, {}
    for _ in range(steps):
        action = choose(q[state])
        model[state, action] = outcome = turn(state, action)
        if directly:
            update(state, action, *outcome)
        for s, a in sample([*model]):
            update(s, a, *model[s, a])
        state = outcome[0]
    return q


ANSWERS = {
    "cliff_step": (
        cliff,
        [
            (partial(cliff, a_fall_ends=True), "A fall ends"),
            (partial(cliff, restarts=False), "stays on the goal"),
        ],
    ),
    "td_control": (
        control,
        [
            (lambda *given: control(*given[:-1], False), "That is Q-learning"),
            (lambda *given: control(*given[:4], 1, *given[5:]), "`gamma` plays no part"),
        ],
    ),
    "shaped_reward": (
        lambda r, d, now, later, gamma: r - now + (gamma * later if d else 0),
        [
            (lambda r, d, now, later, gamma: r + gamma * later - now, "After the goal"),
            (lambda r, d, now, later, gamma: r + gamma * d * later, "nothing back"),
        ],
    ),
    "dyna_q": (
        dyna,
        [
            (partial(dyna, directly=False), "only from the model"),
            (lambda *given: dyna(*given[:-1], lambda pairs: []), "never plan"),
        ],
    ),
}

ALSO_RIGHT = []
