"""The batched tree search, beside a plain recursive one and beside mctx."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import othello_lib as ol
from othello_lib.agents.alphazero import with_noise
from othello_lib.learn.trees import fast_argmax

PUCT = partial(ol.puct_scores, exploration=1.25)
PILES, SIMULATIONS, GAMMA = np.array([1, 2, 5, 9, 14, 23]), 40, 0.9


class Stones:
    """Take 1, 2 or 3 stones, for a small reward. Who takes 3 moves again, and the last one wins."""

    def legal(self, state):
        return np.arange(3) < state["pile"][..., None]

    def after(self, state, actions):
        pile = state["pile"] - actions - 1
        reward = (pile == 0) + actions / 16
        return {"pile": pile}, reward, (pile > 0) * (2.0 * (actions == 2) - 1)


def evaluate(state):
    pile = state["pile"]
    return (pile[..., None] * np.array([3, 5, 7])) % 11 / 4, (pile * 7 % 13 - 6) / 7


def plain_search(pile):
    """The root's visits and mean returns, from a dict of statistics for each line of play."""
    env, nodes = Stones(), {}

    def simulate(state, line):
        logits, value = evaluate(state)
        if line not in nodes:
            nodes[line] = np.zeros(3), np.zeros(3)
            return value
        visits, totals = nodes[line]
        odds = np.exp(logits) * env.legal(state)
        means = np.where(visits > 0, totals / np.maximum(visits, 1), value)
        scores = means + 1.25 * odds / odds.sum() * np.sqrt(1 + visits.sum()) / (1 + visits)
        action = np.where(env.legal(state), scores, -np.inf).argmax()
        state, result, discount = env.after(state, action)
        if discount:
            result += GAMMA * discount * simulate(state, (*line, action))
        visits[action] += 1
        totals[action] += result
        return result

    for _ in range(1 + SIMULATIONS):
        simulate({"pile": pile}, ())
    return nodes[()]


def test_it_agrees_with_a_plain_search_through_extra_turns_rewards_and_endings():
    search = jax.jit(lambda at: ol.tree_search(Stones(), evaluate, at, SIMULATIONS, PUCT, GAMMA))
    tree = search({"pile": PILES})
    visits, totals = np.swapaxes([plain_search(pile) for pile in PILES], 0, 1)
    np.testing.assert_array_equal(tree.visits[0], visits)
    np.testing.assert_allclose(np.where(visits, tree.means[0], 0) * visits, totals, atol=1e-4)
    np.testing.assert_array_equal(tree.most_visited(), visits.argmax(axis=1))


def test_the_fast_argmax_is_argmax_with_ties_zeros_and_infinities():
    numbers = np.float32([-np.inf, -2, -1e-9, -0.0, 0, 1, np.nextafter(np.float32(1), 2), np.inf])
    scores = np.random.default_rng(0).choice(numbers, (500, 3))
    np.testing.assert_array_equal(jax.jit(fast_argmax)(scores), scores.argmax(axis=1))


@pytest.mark.parametrize("simulations", [0, 2.5, 10_001])
def test_a_bad_number_of_simulations_is_named(simulations):
    with pytest.raises(ol.OthelloError, match="simulations"):
        ol.tree_search(Stones(), evaluate, {"pile": PILES}, simulations, PUCT)


@pytest.mark.full
def test_it_agrees_with_mctx_on_othello():
    import mctx

    env, network = ol.Env(size=4), ol.MLP(hidden=(8,), outputs="both", size=4)
    weights = jax.tree.map(lambda weight: 3 * weight, network.init(jax.random.key(0)))
    lines = ("", "a2", "a2 a1", "a2 a1 b1", "a2 a1 b1 a3")
    games = env.games([ol.Position.from_moves(line, size=4) for line in lines])

    def by_network(games):
        return network(weights, env.observe(games))

    def outputs(games):
        logits, value = by_network(games)
        return {"prior_logits": jnp.where(env.legal(games), logits, -1e9), "value": value}

    def expand(_, key, actions, games):
        games, reward, discount = env.after(games, actions)
        return mctx.RecurrentFnOutput(reward=reward, discount=discount, **outputs(games)), games

    def select(key, tree, node, depth=0):
        logits, visits = tree.children_prior_logits[node], tree.children_visits[node]
        means = jnp.where(visits > 0, tree.qvalues(node), tree.raw_values[node])
        scores = PUCT(means, visits, jax.nn.softmax(logits))
        return jnp.where(logits > -1e9, scores, -jnp.inf).argmax()

    theirs = mctx.search(
        None,
        jax.random.key(0),
        root=mctx.RootFnOutput(embedding=games, **outputs(games)),
        recurrent_fn=expand,
        root_action_selection_fn=select,
        interior_action_selection_fn=select,
        num_simulations=200,
    ).summary()
    ours = ol.tree_search(env, by_network, games, 200, PUCT)
    np.testing.assert_array_equal(ours.visits[0], theirs.visit_counts)
    np.testing.assert_allclose(
        np.where(ours.visits[0], ours.means[0], 0), theirs.qvalues, atol=1e-4
    )


def test_it_works_with_64_bit_numbers_switched_on():
    with jax.enable_x64():
        tree = ol.tree_search(Stones(), evaluate, {"pile": jnp.array([2])}, 8, PUCT)
        assert tree.most_visited().tolist() == [1]


def test_root_noise_is_a_number_even_where_an_only_move_draws_zero(monkeypatch):
    monkeypatch.setattr(jax.random, "exponential", lambda key, shape: jnp.zeros(shape))
    legal = jnp.array([[False, True]])
    assert with_noise(jax.random.key(0), 1.0 * legal, legal, 0.25).tolist() == [[0, 1]]
