"""Right and wrong answers to the exercises of lesson 06."""

import jax
import jax.numpy as jnp
import numpy as np

import othello_lib as ol
from answers.lesson_03 import by_one_hot, one_descent
from othello_lib.agents.q import TrainState
from othello_lib.toolbox import epsilon_greedy


def tied(values, legal):
    return legal & (values == jnp.max(values, where=legal, initial=-jnp.inf))


def judged(values, other, legal):
    return jnp.take(other, jnp.where(legal, values, -1e9).argmax())


def one_by_one(a, b, legal, transitions, heads, rate, judge=lambda own: 1 - own):
    old, new = (a, b), (a.copy(), b.copy())
    for state, move, reward, discount, after, coin in zip(*transitions, heads, strict=True):
        own = 0 if coin else 1
        best = max(np.flatnonzero(legal[after]), key=lambda each: old[own][after, each], default=0)
        target = reward + discount * old[judge(own)][after, best]
        new[own][state, move] = (1 - rate) * old[own][state, move] + rate * target
    return new


def learner_first(heads, pair):
    return jnp.where(heads[:, None], jnp.stack(pair), jnp.stack(pair[::-1]))


def target(coin=lambda heads: heads, swapped=False):
    def take(estimate, reward, discount, next_values, next_legal, heads):
        values = learner_first(coin(heads), next_values)[:: -1 if swapped else 1]
        return discount * estimate(*values, next_legal) + reward

    return take


def step(coin=lambda heads: heads, plays_by=lambda a, b: (a + b) / 2):
    def take(env, network, optimiser, explore, gamma, estimate, weights, state, key, progress):
        def both(weights, games):
            return [network(each, env.observe(games)) for each in weights]

        games, keys = state.env_state, jax.random.split(key)
        moves = explore(keys[0], plays_by(*both(weights, games)), env.legal(games), progress)
        later, reward, discount = env.step(games, moves)
        heads = jax.random.uniform(keys[1], moves.shape) < 0.5
        ahead = both(weights, later), env.legal(later)
        weights, opt_state, loss = one_descent(
            lambda w: by_one_hot(learner_first(coin(heads), both(w, games))[0], moves),
            optimiser,
            weights,
            state.opt_state,
            target()(estimate, reward, discount * gamma, *ahead, heads),
            1 - progress,
        )
        log = {"games": jnp.sum(discount == 0), "loss": loss}
        return weights, type(state)(opt_state, later), log

    return take


def agent(mistake=None):
    def make(env, network, optimiser, learning_rate, epsilon, gamma, abreast, estimate):
        one = network or ol.MLP(64, env=env)
        both, optimiser = ol.Average(one), optimiser(learning_rate)
        if estimate is None or mistake == "always double":
            estimate = jax.vmap(judged)

        def explore(key, values, legal, progress):
            return epsilon_greedy(key, values, legal, epsilon - epsilon * progress)

        def init(key):
            weights = both.init(key)
            return weights, TrainState(optimiser.init(weights), env.reset(key, abreast))

        def take(*given):
            return step()(env, one, optimiser, explore, gamma, estimate, *given)

        return ol.Agent(one if mistake == "one network" else both, init, take, env)

    return make


def looking_ahead(rewards, discounts):
    def from_turn(t):
        return rewards[t] + discounts[t] * from_turn(t + 1) if t < len(rewards) else 0

    return [from_turn(t) for t in range(len(rewards))]


ANSWERS = {
    "double_estimate": (
        jax.vmap(judged),
        [
            (lambda a, b, legal: jax.vmap(judged)(a, a, legal), "same values choose and evaluate"),
            (lambda a, b, legal: b[jnp.arange(len(a)), a.argmax(axis=1)], "illegal move"),
            (
                lambda a, b, legal: jnp.where(jax.vmap(tied)(a, legal), b, -jnp.inf).max(axis=1),
                "the result should be",
            ),
            (
                lambda a, b, legal: jnp.where(
                    legal.any(1), jax.vmap(judged)(a, b, legal), -jnp.inf
                ),
                "A finished game",
            ),
        ],
    ),
    "double_sweep": (
        one_by_one,
        [
            (lambda *given: one_by_one(*given, judge=lambda own: own), "as in Q-learning"),
            (lambda a, b, *rest: one_by_one(b, a, *rest)[::-1], "coin the wrong way round"),
        ],
    ),
    "double_q_target": (
        target(),
        [
            (target(swapped=True), "changed jobs"),
            (target(coin=jnp.ones_like), "B evaluates in every game"),
        ],
    ),
    "double_q_step": (
        step(),
        [
            (step(coin=jnp.ones_like), "B from none"),
            (step(plays_by=lambda a, b: a), "the mean of the two"),
        ],
    ),
    "make_double_q": (
        agent(),
        [(agent("always double"), "whatever `estimate`"), (agent("one network"), "the pair")],
    ),
    "real_returns": (
        looking_ahead,
        [
            (lambda r, discounts: np.cumsum(r[::-1], axis=0)[::-1], "in which game"),
            (lambda r, discounts: looking_ahead(r, discounts != 0), "sign is lost"),
        ],
    ),
}

ALSO_RIGHT = [
    (
        "double_estimate",
        jax.vmap(lambda a, b, legal: b[::-1][jnp.argmax(tied(a, legal)[::-1])]),
    ),
]
