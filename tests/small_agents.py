"""Agents on 4 × 4 that compile and learn at once, for the tests of the harness."""

from collections import defaultdict

import jax
import jax.numpy as jnp
import numpy as np

import othello_lib as ol

ENV = ol.Env(4)
NET = ol.MLP(hidden=(), size=4)
SHORT = dict(games=400, test_every=200, test_against="greedy")


def make_counter(env, rate=0.01, network=NET):
    """No method at all: it plays its first legal move, and every weight grows by `rate`."""

    def init(key):
        return network.init(key), env.reset(key, 16)

    def step(weights, games, key, progress):
        games, _, discount = env.step(games, env.legal(games).argmax(1))
        weights = jax.tree.map(lambda each: each + rate * jax.random.uniform(key), weights)
        return weights, games, {"games": (discount == 0).sum(), "progress": progress}

    return ol.Agent(network, init, step, env, name="counter")


def make_table(env):
    """Monte Carlo in plain Python, with a dict from positions to values."""

    def play(table, position):
        return max(position.legal_moves, key=lambda move: table.get((position, move), 0.0))

    def step(table, rng, key, progress):
        position, turns = ol.Position(size=4), []
        while not position.is_over:
            move = str(rng.choice(position.legal_moves))
            turns.append((position, move))
            position = position.play(move)
        lead = float(np.sign(position.discs[0] - position.discs[1]))
        for before, move in turns:
            result = lead if before.to_move == "black" else -lead
            table[before, move] += 0.1 * (result - table[before, move])
        return table, rng, {"games": 1, "entries": len(table)}

    def init(key):
        return defaultdict(float), np.random.default_rng(0)

    def plays(table):
        return lambda position: play(table, position)

    return ol.Agent(None, init, step, env, name="table", compiled=False, plays=plays)


class OwnNetwork:
    size = 4

    def init(self, key):
        return {"squares": jnp.zeros(16)}

    def __call__(self, weights, boards):
        return jnp.tanh(boards[..., 2].reshape(-1, 16) * weights["squares"] * jnp.arange(16))


def same(first, second):
    pairs = zip(jax.tree.leaves(first), jax.tree.leaves(second), strict=True)
    return all(np.array_equal(a, b) for a, b in pairs)
