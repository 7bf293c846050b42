"""Right and wrong answers to the exercises of lesson 04."""

import jax
import jax.numpy as jnp

import othello_lib as ol
from answers.lesson_03 import all_move_values, by_one_hot, on_policy_step, one_descent
from othello_lib.agents.q import TrainState
from othello_lib.toolbox import epsilon_greedy


def q_values(env, network, weights, games):
    return network(weights, env.observe(games))


def played(env, network, weights, games, moves):
    return by_one_hot(q_values(env, network, weights, games), moves)


def best_of(values, legal):
    return jnp.max(values, axis=1, where=legal, initial=-jnp.inf)


def off_policy_step(mistake=None):
    def step(env, network, optimiser, explore, gamma, weights, state, key, progress):
        games = state.env_state
        moves = explore(key, q_values(env, network, weights, games), env.legal(games), progress)
        later, reward, discount = env.step(games, moves)
        legal = env.legal(games if mistake == "stale" else later)
        ahead = best_of(q_values(env, network, weights, later), legal)
        weights, opt_state, loss = one_descent(
            lambda w: played(env, network, w, later if mistake == "later" else games, moves),
            optimiser,
            weights,
            state.opt_state,
            discount * ahead * gamma + reward,
            1 - progress,
        )
        log = {"loss": loss, "games": jnp.sum(discount == 0)}
        return weights, TrainState(opt_state, later), log

    return step


def agent(mistake=None):
    def make(env, network, optimiser, learning_rate, epsilon, gamma, abreast):
        outputs = "board" if mistake == "afterstates" else "moves"
        if network is None:
            network = ol.MLP(64, outputs=outputs, env=env)
        optimiser = optimiser(learning_rate)

        def explore(key, values, legal, progress):
            now = (0.1 if mistake == "usual" else epsilon) * (1 - progress)
            return epsilon_greedy(key, values, legal, min(now, 1) if mistake == "python" else now)

        def init(key):
            weights = network.init(key)
            return weights, TrainState(optimiser.init(weights), env.reset(key, abreast))

        def step(weights, state, key, progress):
            wired = env, network, optimiser, explore, gamma
            return off_policy_step()(*wired, weights, state, key, progress)

        return (init, step) if mistake == "bare" else ol.Agent(network, init, step, env)

    return make


ANSWERS = {
    "played_value": (
        played,
        [
            (lambda env, net, w, games, moves: net(w, env.observe(games))[:, moves], "every row"),
            (lambda env, net, w, games, moves: net(w, env.observe(games)).max(1), "best value"),
            (
                lambda env, net, w, g, moves: played(env, net, w, env.after(g, moves)[0], moves),
                "the afterstate",
            ),
            (lambda *given: jax.lax.stop_gradient(played(*given)), "gradient, which is wrong"),
        ],
    ),
    "sarsa_step": (
        on_policy_step(q_values),
        [
            (on_policy_step(q_values, decays=False), "never shrink"),
            (on_policy_step(all_move_values), "shape"),
        ],
    ),
    "best_move_target": (
        lambda r, discount, q, legal: discount * best_of(q, legal) + r,
        [
            (lambda r, discount, q, legal: r + discount * jnp.max(q, 1), "illegal moves"),
            (lambda r, discount, q, legal: r + discount * jnp.max(legal * q, 1), "counts as 0"),
            (lambda r, d, q, legal: r + best_of(d[:, None] * q, legal), "what suits you"),
        ],
    ),
    "q_step": (
        off_policy_step(),
        [
            (off_policy_step("stale"), "one position in the values of another"),
            (off_policy_step("later"), "values of the next positions"),
        ],
    ),
    "make_q": (
        agent(),
        [
            (agent("usual"), "whatever `epsilon`"),
            (agent("afterstates"), "a value for each move"),
            (agent("bare"), "must return an ol.Agent"),
            (agent("python"), "asks Python for a yes or no"),
        ],
    ),
    "squared_error_signal": (
        lambda v, t: (v - v**2) * (t - v),
        [
            (lambda v, t: -v + t, "error alone"),
            (lambda v, t: (v - t) * (v - v**2), "sign"),
            (lambda v, t: jax.grad(lambda v: -((t - v) ** 2) / 2)(v) * (v - v**2), "scalar-output"),
        ],
    ),
}

ALSO_RIGHT = [
    ("best_move_target", lambda r, d, q, legal: jax.lax.stop_gradient(r + d * best_of(q, legal))),
    ("best_move_target", lambda r, d, q, legal: r + d * jnp.where(legal, q, -1).max(axis=1)),
]
