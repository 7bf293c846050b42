"""Right and wrong answers to the exercises of lesson 11."""

import jax
import jax.numpy as jnp

from othello_lib.agents.dqn import Buffer, DQNState, remember


def row_by_row(buffer, new, wraps=True, most=5):
    data, cursor, size = buffer
    for rows in zip(*new, strict=True):
        data = tuple(field.at[cursor].set(row) for field, row in zip(data, rows, strict=True))
        cursor, size = (cursor + 1) % (5 if wraps else 99), size + (size < most)
    return Buffer(data, cursor % 5, size)


def by_uniforms(key, buffer, batch_size):
    places = jnp.int32(jax.random.uniform(key, (batch_size,)) * buffer.size)
    return [field[places] for field in buffer.data]


def drawn_apart(key, buffer, batch_size):
    keys = jax.random.split(key)
    return [by_uniforms(keys[n], buffer, batch_size)[n] for n in range(2)]


def loss(network, gamma, delta, weights, target, batch, mask=-1e9):
    obs, actions, reward, discount, next_obs, legal = batch
    best = jnp.where(legal, network(target, next_obs), mask).max(axis=1)
    values = jnp.take_along_axis(network(weights, obs), actions[:, None], 1)[:, 0]
    errors = values - reward - gamma * discount * best
    return jnp.where(abs(errors) < delta, errors**2 / 2, delta * abs(errors) - delta**2 / 2).mean()


def step(env, network, explore, sample, learn, starts, period, weights, state, key, progress):
    keys, games, steps = jax.random.split(key), state.env_state, state.steps + 1
    actions = explore(keys[0], network(weights, env.observe(games)), env.legal(games), progress)
    after, reward, discount = env.step(games, actions)
    buffer = remember(state.buffer, (games, actions, reward, discount, after))
    old = weights, state.opt_state
    new, loss = learn(progress, old, state.target_weights, sample(keys[1], buffer))
    weights, opt_state = jax.lax.cond(steps <= starts, lambda: old, lambda: new)
    target = jax.lax.cond(steps % period, lambda: state.target_weights, lambda: weights)
    log = {"loss": loss, "games": jnp.sum(discount == 0)}
    return weights, DQNState(opt_state, after, target, buffer, steps), log


def turn(obs, view):
    return obs[:, *divmod(view[0], obs.shape[2])]


ANSWERS = {
    "remember": (
        row_by_row,
        [
            (lambda *given: row_by_row(*given, wraps=False), "are lost"),
            (lambda *given: row_by_row(*given, most=99), "goes on growing"),
        ],
    ),
    "sample_batch": (
        by_uniforms,
        [
            (lambda key, buffer, n: by_uniforms(key, buffer._replace(size=5), n), "nobody has"),
            (drawn_apart, "different rows"),
        ],
    ),
    "dqn_loss": (
        loss,
        [
            (
                lambda n, g, d, weights, _, batch: loss(n, g, d, weights, weights, batch),
                "every step",
            ),
            (lambda network, gamma, _, *rest: loss(network, gamma, 9, *rest), "squared error"),
            (lambda *given: loss(*given, mask=0), "fails in"),
            (lambda *given: jax.lax.stop_gradient(loss(*given)), "gradient, which is wrong"),
        ],
    ),
    "dqn_step": (
        step,
        [
            (lambda *given: step(*given[:5], 0, *given[6:]), "warm-up"),
            (lambda *given: step(*given[:6], 1, *given[7:]), "at every step"),
        ],
    ),
    "turned": (
        lambda b, actions, view: (turn(b, view), (view[1] == actions[:, None]).argmax(axis=1)),
        [
            (lambda obs, actions, view: (turn(obs, view), actions), "old squares"),
            (lambda obs, actions, view: (turn(obs, view), view[1][actions]), "other way"),
        ],
    ),
}

ALSO_RIGHT = [("dqn_loss", lambda *given: loss(*given, mask=-1))]
