"""Right and wrong answers to the exercises of lesson 05."""

import jax
import jax.numpy as jnp
import numpy as np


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


def looking_forwards(errors, slopes, discounts, decay):
    gaps = [by_products(errors[t:], decay * discounts[t:], 0) for t in range(len(errors))]
    return gaps @ slopes


def fading_first(errors, slopes, discounts, decay):
    trace, total = 0, 0
    for t, error in enumerate(errors):
        trace = decay * discounts[t] * trace + slopes[t]
        total += error * trace
    return total


def step(fade=lambda discount: discount, sign=1, over_games=jnp.mean):
    def times(factors, array):
        return (array.T * factors).T

    def take(env, act, assess, descend, decay, weights, state, key, progress):
        moments, games, moves, traces = state
        values, slopes = assess(weights, games, moves)
        games, reward, discount = env.step(games, moves)
        moves, ahead = act(weights, games, key, progress)
        too_high = sign * (values - reward - discount * ahead[jnp.arange(len(moves)), moves])
        traces = jax.tree.map(lambda trace, slope: trace + slope, traces, slopes)
        slope = jax.tree.map(lambda each: over_games(times(too_high, each), axis=0), traces)
        traces = jax.tree.map(lambda each: decay * times(fade(discount), each), traces)
        weights, moments = descend(weights, moments, slope, progress)
        log = {"games": jnp.sum(discount == 0), "loss": jnp.mean(too_high**2)}
        return weights, (moments, games, moves, traces), log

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
            (fading_first, "fade the trace before the push"),
            (lambda e, s, d, decay: looking_forwards(e, s, 1 + 0 * d, decay), "by λ alone"),
        ],
    ),
    "td_lambda_step": (
        step(),
        [
            (step(sign=-1), "away from the targets"),
            (step(over_games=jnp.sum), "their mean"),
            (step(fade=jnp.ones_like), "by λ alone"),
        ],
    ),
}

ALSO_RIGHT = []
