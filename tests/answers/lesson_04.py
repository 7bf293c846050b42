"""Right and wrong answers to the exercises of lesson 04."""

import jax
import jax.numpy as jnp
import optax

import othello_lib as ol
from othello_lib.toolbox import epsilon_greedy


def by_one_hot(env, network, weights, games, moves):
    return (network(weights, env.observe(games)) * jax.nn.one_hot(moves, env.size**2)).sum(axis=1)


def best_of(values, legal):
    return jnp.max(values, axis=1, where=legal, initial=-jnp.inf)


def agent(rule, mistake=None):
    """Written without lesson 03's step or update, and with a dict for its state."""

    def make(env, hidden, learning_rate, epsilon):
        outputs = "board" if mistake == "afterstates" else "moves"
        network, adam = ol.MLP(hidden, outputs=outputs, size=env.size), optax.adam(learning_rate)

        def act(weights, games, key, progress):
            chance = epsilon if mistake == "steady" else epsilon - epsilon * progress
            chance = min(chance, 1) if mistake == "python" else chance
            values = network(weights, env.observe(games))
            return epsilon_greedy(key, values, env.legal(games), chance)

        def init(key):
            weights, games = network.init(key), env.reset(key, 64)
            moves = act(weights, games, key, 0)
            return weights, {"adam": adam.init(weights), "games": games, "moves": moves}

        def step(weights, state, key, progress):
            games = state["games"]
            moves = state["moves"] if rule == "sarsa" else act(weights, games, key, progress)
            later, reward, discount = env.step(games, moves)
            chosen = act(weights, later, key, progress)
            ahead = by_one_hot(env, network, weights, later, chosen)
            if rule == "q":
                legal = env.legal(games if mistake == "stale" else later)
                ahead = best_of(network(weights, env.observe(later)), legal)

            def loss_of(weights):
                values = by_one_hot(env, network, weights, games, moves)
                return optax.l2_loss(values, discount * ahead + reward).mean()

            loss, slope = jax.value_and_grad(loss_of)(weights)
            change, moments = adam.update(slope, state["adam"])
            weights = jax.tree.map(lambda w, c: w + c - c * progress, weights, change)
            log = {"loss": loss, "games": 64 - abs(discount).sum()}
            return weights, {"adam": moments, "games": later, "moves": chosen}, log

        return (init, step) if mistake == "bare" else ol.Agent(network, init, step, env)

    return make


ANSWERS = {
    "played_value": (
        by_one_hot,
        [
            (lambda env, net, w, games, moves: net(w, env.observe(games))[:, moves], "every row"),
            (lambda env, net, w, games, moves: net(w, env.observe(games)).max(1), "best value"),
            (
                lambda env, net, w, g, moves: by_one_hot(
                    env, net, w, env.after(g, moves)[0], moves
                ),
                "the afterstate",
            ),
            (lambda *given: jax.lax.stop_gradient(by_one_hot(*given)), "gradient, which is wrong"),
        ],
    ),
    "make_sarsa": (
        agent("sarsa"),
        [
            (agent("sarsa", "steady"), "ε never falls"),
            (agent("sarsa", "afterstates"), "a value for each move"),
            (agent("sarsa", "bare"), "must return an ol.Agent"),
        ],
    ),
    "best_move_target": (
        lambda r, discount, q, legal: discount * best_of(q, legal) + r,
        [
            (lambda r, discount, q, legal: r + discount * jnp.max(q, 1), "illegal moves"),
            (lambda r, discount, q, legal: r + discount * jnp.max(legal * q, 1), "the value 0"),
            (lambda r, d, q, legal: r + best_of(d[:, None] * q, legal), "what suits you"),
        ],
    ),
    "make_q": (
        agent("q"),
        [
            (agent("q", "stale"), "one position in the values of another"),
            (agent("q", "python"), "asks Python for a yes or no"),
            (agent("sarsa"), "fails in 2 of 2"),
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
