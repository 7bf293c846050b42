"""Right and wrong answers to the exercises of lesson 03."""

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax.lax import stop_gradient

from othello_lib.play.player import only_legal

sigmoid = jax.nn.sigmoid


def network(weights, board):
    w1, b1, w2, b2 = weights
    return sigmoid(jnp.dot(w2[0], sigmoid(jnp.dot(w1, board) + b1)) + b2[0])


def chances(values, legal, epsilon, among=None):
    greedy = np.arange(64) == np.argmax(np.where(legal, values, -np.inf))
    among = legal if among is None else among
    return (1 - epsilon) * greedy + epsilon * among / np.sum(among)


def worth(env, network, weights, games, reward, discount):
    return jnp.where(discount == 0, reward, discount * network(weights, env.observe(games)))


def by_chances(key, values, legal, epsilon):
    best = jax.nn.one_hot(values.argmax(1), values.shape[1])
    chances = epsilon * legal / legal.sum(1, keepdims=True) + (1 - epsilon) * best
    return jax.random.categorical(key, jnp.log(chances))


def by_coin_and_noise(coin_key, noise_key, values, legal, epsilon):
    coins = jax.random.uniform(coin_key, (len(values), 1))
    noise = jax.random.uniform(noise_key, values.shape)
    return only_legal(jnp.where(coins < epsilon, noise, values), legal).argmax(axis=1)


def for_one_dict(value_of, optimiser, weights, *rest):
    new, *others = one_descent(value_of, optimiser, weights, *rest)
    return {name: new[name] for name in weights.keys()}, *others  # noqa: SIM118


def one_descent(value_of, optimiser, weights, moments, targets, scale, half=0.5):
    def loss(weights):
        return half * optax.squared_error(value_of(weights), targets).mean()

    change, moments = optimiser.update(jax.grad(loss)(weights), moments, weights)
    return (
        optax.apply_updates(weights, jax.tree.map(lambda c: c * scale, change)),
        moments,
        loss(weights),
    )


def one_turn(env, act, target, update, weights, state, key, progress, ended=lambda r, d: d == 0):
    games, *outcome = env.step(*state[1:])
    moves, values = act(weights, games, key, progress)
    weights, moments, loss = update(weights, *state, target(*outcome, values, moves), progress)
    return weights, (moments, games, moves), dict(loss=loss, games=jnp.sum(ended(*outcome)))


ANSWERS = {
    "move_value": (
        lambda env, net, w, games, moves: worth(env, net, w, *env.after(games, moves)),
        [
            (
                lambda env, net, w, g, m: net(w, env.observe(env.after(g, m)[0])),
                "whoever moves next",
            ),
            (
                lambda env, net, w, g, m: worth(env, net, w, g, *env.after(g, m)[1:]),
                "before the move",
            ),
            (
                lambda env, net, w, g, m: (
                    env.after(g, m)[1] + worth(env, net, w, env.after(g, m)[0], 0, -1)
                ),
                "always turn the sign",
            ),
            (
                lambda env, net, w, g, m: worth(env, net, stop_gradient(w), *env.after(g, m)),
                "gradient, which is wrong",
            ),
        ],
    ),
    "epsilon_greedy": (
        lambda key, values, legal, e: by_chances(key, only_legal(values, legal), legal, e),
        [
            (
                lambda key, values, legal, e: by_chances(key, values * legal, legal, e),
                "counts as 0",
            ),
            (
                lambda key, q, legal, e: by_chances(key, only_legal(q, legal), legal | True, e),
                "can be illegal",
            ),
            (lambda key, values, legal, e: values.argmax(), "for each game"),
            (
                lambda _, q, legal, e: by_chances(
                    jax.random.key(np.random.randint(2**31)), only_legal(q, legal), legal, e
                ),
                "The same key",
            ),
            (lambda key, *rest: by_coin_and_noise(key, key, *rest), "one key twice"),
        ],
    ),
    "one_step_target": (
        lambda r, d, values, moves: r + d * jax.vmap(jnp.take)(values, moves),
        [
            (lambda r, d, values, moves: r + d * values.max(1), "really chosen"),
            (lambda r, d, q, moves: r - (d != 0) * jax.vmap(jnp.take)(q, moves), "must pass"),
        ],
    ),
    "gradient_step": (
        lambda *given: one_descent(*given),
        [
            (lambda *given: one_descent(*given, half=1), "twice too large"),
            (lambda *given: one_descent(*given[:-1], 1), "never shrink"),
            (lambda f, o, w, *rest: one_descent(lambda _: f(w), o, w, *rest), "Every slope is 0"),
            (for_one_dict, "'list' object has no attribute 'keys'"),
        ],
    ),
    "td_step": (
        lambda *given: one_turn(*given),
        [
            (lambda *given: one_turn(*given, ended=lambda r, d: r != 0), "miss the draws"),
            (lambda *given: (given[4], *one_turn(*given)[1:]), "before the update"),
        ],
    ),
}

ALSO_RIGHT = [
    ("epsilon_greedy", lambda key, *rest: by_coin_and_noise(*jax.random.split(key), *rest)),
    (
        "epsilon_greedy",
        lambda key, *rest: by_coin_and_noise(key, jax.random.fold_in(key, 1), *rest),
    ),
]
