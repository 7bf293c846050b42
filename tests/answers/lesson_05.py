"""Right and wrong answers to the exercises of lesson 05."""

import jax
import jax.numpy as jnp
import numpy as np
import optax

from answers.lesson_03 import all_move_values, by_one_hot
from othello_lib.toolbox import move_value


def by_products(rewards, discounts, last_value):
    reach = np.cumprod([np.ones_like(discounts[0]), *discounts], axis=0)
    return (reach[:-1] * rewards).sum(axis=0) + reach[-1] * last_value


def by_shares(values, rewards, discounts, decay):
    """From the definition: a weighted mean of all the n-step returns."""
    ahead, targets = [*values, 0], []
    for t in range(len(values)):
        ends = range(t + 1, len(ahead))
        *guessed, result = (by_products(rewards[t:n], discounts[t:n], ahead[n]) for n in ends)
        early = sum((1 - decay) * decay**n * each for n, each in enumerate(guessed))
        targets.append(early + decay ** len(guessed) * result)
    return targets


def looking_forwards(errors, value_grads, discounts, decay):
    gaps = [by_products(errors[t:], decay * discounts[t:], 0) for t in range(len(errors))]
    return gaps @ value_grads


def decaying_first(errors, value_grads, discounts, decay):
    trace, total = 0, 0
    for t, error in enumerate(errors):
        trace = decay * discounts[t] * trace + value_grads[t]
        total += error * trace
    return total


def batch_traces(sign=-1, over_games=jnp.mean, early=False):
    def times(factors, tree):
        return jax.tree.map(lambda array: (array.T * factors).T, tree)

    def take(traces, value_grads, td_errors, decay):
        traces = optax.tree.add(times(decay, traces) if early else traces, value_grads)
        grads = jax.tree.map(lambda each: over_games(each, 0), times(sign * td_errors, traces))
        return grads, traces if early else times(decay, traces)

    return take


def step(fade=lambda discount: discount, sign=1):
    def take(env, network, optimiser, explore, gamma, decay, weights, state, key, progress):
        def values_of(weights):
            return move_value(env, network, weights, state.env_state, state.actions)

        later, reward, discount = env.step(state.env_state, state.actions)
        ahead = all_move_values(env, network, weights, later)
        chosen = explore(key, ahead, env.legal(later), progress)
        errors = sign * (reward + discount * by_one_hot(ahead, chosen) * gamma - values_of(weights))
        grads, traces = batch_traces()(
            state.traces, jax.jacrev(values_of)(weights), errors, fade(discount) * gamma * decay
        )
        updates, opt_state = optimiser.update(grads, state.opt_state)
        weights = optax.tree.add_scale(weights, 1 - progress, updates)
        log = {"games": jnp.sum(discount == 0), "loss": optax.l2_loss(errors).mean()}
        return weights, type(state)(opt_state, later, chosen, traces), log

    return take


ANSWERS = {
    "n_step_return": (
        by_products,
        [
            (lambda r, d, last: sum(r) + np.prod(d, axis=0) * last, "add up the rewards"),
            (lambda r, d, last: by_products(r[::-1], d[::-1], last), "wrong order"),
            (lambda r, d, last: by_products(r, -1.0 * (d != 0), last), "must pass"),
        ],
    ),
    "lambda_targets": (
        by_shares,
        [
            (lambda *game: by_shares(*game)[::-1], "from the last move to the first"),
            (lambda v, r, d, decay: by_shares([0, *v[:-1]], r, d, decay), "move's own value"),
            (lambda v, r, d, decay: by_shares(v, r, d != 0, decay), "sign is lost"),
        ],
    ),
    "backward_view": (
        looking_forwards,
        [
            (decaying_first, "decay the trace before the update"),
            (lambda e, s, d, decay: looking_forwards(e, s, 1 + 0 * d, decay), "by λ alone"),
        ],
    ),
    "trace_step": (
        batch_traces(),
        [
            (batch_traces(sign=1), "away from the targets"),
            (batch_traces(over_games=jnp.sum), "their mean"),
            (batch_traces(early=True), "decay the trace before the update"),
        ],
    ),
    "td_lambda_step": (
        step(),
        [
            (step(sign=-1), "away from the targets"),
            (step(fade=jnp.ones_like), "by λ alone"),
        ],
    ),
}

ALSO_RIGHT = []
