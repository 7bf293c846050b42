"""Right and wrong answers to the exercises of lesson 03."""

from collections import namedtuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax.lax import stop_gradient

from othello_lib.play.player import only_legal


def worth(env, network, weights, games, reward, discount):
    return jnp.where(discount == 0, reward, discount * network(weights, env.observe(games)))


def all_move_values(env, network, weights, games):
    def of(move):
        return worth(env, network, weights, *env.after(games, jnp.full(len(games), move)))

    return jax.vmap(of, out_axes=1)(jnp.arange(env.num_actions))


def by_probs(key, values, legal, epsilon):
    best = jax.nn.one_hot(values.argmax(1), values.shape[1])
    probs = epsilon * legal / legal.sum(1, keepdims=True) + (1 - epsilon) * best
    return jax.random.categorical(key, jnp.log(probs))


def by_coin_and_noise(coin_key, noise_key, values, legal, epsilon):
    coins = jax.random.uniform(coin_key, (len(values), 1))
    noise = jax.random.uniform(noise_key, values.shape)
    return only_legal(jnp.where(coins < epsilon, noise, values), legal).argmax(axis=1)


def for_one_dict(value_of, optimiser, weights, *rest):
    new, *others = one_descent(value_of, optimiser, weights, *rest)
    return {name: new[name] for name in weights.keys()}, *others  # noqa: SIM118


def one_descent(value_of, optimiser, weights, opt_state, targets, scale, half=0.5):
    def loss(weights):
        return half * optax.squared_error(value_of(weights), targets).mean()

    updates, opt_state = optimiser.update(jax.grad(loss)(weights), opt_state, weights)
    return (
        optax.apply_updates(weights, jax.tree.map(lambda u: u * scale, updates)),
        opt_state,
        loss(weights),
    )


def by_one_hot(values, actions):
    return (values * jax.nn.one_hot(actions, values.shape[1])).sum(axis=1)


def on_policy_step(values_of, ended=lambda reward, discount: discount == 0, decays=True):
    """TD's step or Sarsa's, from a function that values every move."""

    def step(env, network, optimiser, explore, gamma, weights, state, key, progress):
        later, reward, discount = env.step(state.env_state, state.actions)
        ahead = values_of(env, network, weights, later)
        chosen = explore(key, ahead, env.legal(later), progress)
        weights, opt_state, loss = one_descent(
            lambda w: by_one_hot(values_of(env, network, w, state.env_state), state.actions),
            optimiser,
            weights,
            state.opt_state,
            discount * by_one_hot(ahead, chosen) * gamma + reward,
            1 - decays * progress,
        )
        log = dict(loss=loss, games=jnp.sum(ended(reward, discount)))
        return weights, TrainState(opt_state, later, chosen), log

    return step


TrainState = namedtuple("TrainState", "opt_state env_state actions")
one_turn = on_policy_step(all_move_values)


def with_a_plain_tuple(*given):
    weights, state, log = one_turn(*given)
    return weights, tuple(state), log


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
        lambda key, values, legal, e: by_probs(key, only_legal(values, legal), legal, e),
        [
            (
                lambda key, values, legal, e: by_probs(key, values * legal, legal, e),
                "counts as 0",
            ),
            (
                lambda key, q, legal, e: by_probs(key, only_legal(q, legal), legal | True, e),
                "can be illegal",
            ),
            (lambda key, values, legal, e: values.argmax(), "for each game"),
            (
                lambda _, q, legal, e: by_probs(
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
            (lambda f, o, w, *rest: one_descent(lambda _: f(w), o, w, *rest), "The gradient is 0"),
            (for_one_dict, "'list' object has no attribute 'keys'"),
        ],
    ),
    "td_step": (
        lambda *given: one_turn(*given),
        [
            (on_policy_step(all_move_values, ended=lambda r, d: r != 0), "miss the draws"),
            (with_a_plain_tuple, "a TrainState and a log"),
            (
                on_policy_step(lambda *given: stop_gradient(all_move_values(*given))),
                "The gradient is 0",
            ),
            (lambda *given: one_turn(*given[:4], 1, *given[5:]), "`gamma` plays no part"),
            (lambda *given: (given[5], *one_turn(*given)[1:]), "before the update"),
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
