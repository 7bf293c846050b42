"""The formulas of learning, each against an example worked out on paper."""

from collections import Counter

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from plain_loop import lambda_returns

from othello_course.engine.exploration import EXPLORATIONS, epsilon_greedy
from othello_course.engine.loop_agent import make_config
from othello_course.engine.papers import paper_settings
from othello_course.engine.targets import (
    GRADIENTS,
    double_q_target,
    q_target,
    sarsa_target,
    td_target,
)
from othello_lib.game.bitboards import bitboard

# Square 0 has the highest value, but only squares 19, 26, 37 and 44 are legal.
SQUARES = [19, 26, 37, 44]
VALUES = np.zeros(64, np.float32)
VALUES[[0, *SQUARES]] = 0.99, 0.2, 0.8, 0.4, 0.6
LEGAL = np.isin(np.arange(64), SQUARES)


@pytest.mark.parametrize(
    ("reward", "discount", "q", "sarsa", "td"),
    [(0, 1, 0.8, 0.4, 0.7), (0, 0.9, 0.72, 0.36, 0.63), (1, 0, 1, 1, 1), (0.5, 0, 0.5, 0.5, 0.5)],
)
def test_the_targets(reward, discount, q, sarsa, td):
    assert float(q_target(reward, discount, jnp.array(VALUES), LEGAL)) == pytest.approx(q)
    assert float(sarsa_target(reward, discount, jnp.array(VALUES), 37)) == pytest.approx(sarsa)
    assert td_target(reward, discount, 0.7) == pytest.approx(td)


def test_an_illegal_move_is_not_the_best_even_when_all_values_are_negative():
    assert float(q_target(0, 1, jnp.array(VALUES) - 1, LEGAL)) == pytest.approx(-0.2)


@pytest.mark.parametrize(
    ("reading", "push", "loss"),
    [
        ("cross-entropy", -0.5, lambda v, t: -t * jnp.log(v) - (1 - t) * jnp.log(1 - v)),
        ("squared-error", -0.08, lambda v, t: (t - v) ** 2 / 2),
    ],
)
def test_each_gradient_runs_down_its_loss(reading, push, loss):
    slope = jax.grad(lambda logit: loss(jax.nn.sigmoid(logit), 0.3))(jnp.log(4.0))  # value 0.8
    assert GRADIENTS[reading](0.8, 0.3) == pytest.approx(push)
    assert -float(slope) == pytest.approx(push, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "expected"), [("linear", [0.2, 0.15, 0.1, 0.0002]), ("constant", [0.2] * 4)]
)
def test_the_schedules(name, expected):
    table = np.asarray(make_config(paper_settings("q", schedule=name, epsilon=0.2)).exploration)
    assert table[[0, 250, 500, -1]] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("epsilon", "shares"),
    [(0, [0, 400, 0, 0]), (0.2, [20, 340, 20, 20]), (1, [100, 100, 100, 100])],
)
def test_epsilon_greedy_spreads_epsilon_evenly_over_the_legal_moves(epsilon, shares):
    dice = (np.arange(400, dtype=np.float32) + 0.5) / 400
    legal = bitboard([sum(1 << square for square in SQUARES)] * 400)
    moves = jax.jit(epsilon_greedy)(np.tile(VALUES[:, None], 400), legal, float(epsilon), dice)
    assert Counter(moves.tolist()) == Counter(dict(zip(SQUARES, shares, strict=True)))


def test_double_q_lets_one_network_choose_and_the_other_judge():
    other = jnp.arange(64) / 100  # it would choose square 44
    assert float(double_q_target(0.1, 0.5, jnp.array(VALUES), other, LEGAL)) == pytest.approx(0.23)


def test_double_q_has_no_bias_where_q_learning_has():
    """Eight moves, each truly worth ½, with values that are means of ten noisy rewards."""
    first, second = np.random.default_rng(0).integers(0, 2, (2, 4000, 64, 10)).mean(axis=-1)
    legal = np.arange(64) < 8
    single = jax.vmap(q_target, (None, None, 0, None))(0, 1, first, legal)
    double = jax.vmap(double_q_target, (None, None, 0, 0, None))(0, 1, first, second, legal)
    assert single.mean() > 0.7
    assert float(double.mean()) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("decay", "expected"), [(0, [0.6, 0.2, 1]), (1, [1, 1, 1]), (0.5, [0.6, 0.6, 1])]
)
def test_the_lambda_returns(decay, expected):
    assert lambda_returns([0.5, 0.6, 0.2], 1, decay) == pytest.approx(expected)


def test_the_later_papers_schedules():
    late = np.asarray(make_config(paper_settings("td-lambda")).exploration)
    assert late[[0, 900]] == pytest.approx([0.5, 0.5 * (1 - 1 / np.e)], abs=1e-4)
    cooling = np.asarray(make_config(paper_settings("q", exploration="boltzmann")).exploration)
    assert cooling[[0, 400, 829]] == pytest.approx([1, np.exp(-3), 0], abs=1e-4)
    assert cooling[828] > 0.002


@pytest.mark.parametrize("temperature", [0, 1e-3, 0.2, 100])
def test_boltzmann_picks_each_legal_move_by_its_odds(temperature):
    dice = (np.arange(1000, dtype=np.float32) + 0.5) / 1000
    legal = bitboard([sum(1 << square for square in SQUARES)] * 1000)
    values, temperatures = np.tile(VALUES[:, None], 1000), np.full(1000, temperature, np.float32)
    moves = Counter(jax.jit(EXPLORATIONS["boltzmann"])(values, legal, temperatures, dice).tolist())
    odds = np.exp((VALUES[SQUARES] - VALUES[26]) / max(temperature, 1e-9))
    assert [moves[square] for square in SQUARES] == pytest.approx(1000 * odds / odds.sum(), abs=1)
    assert set(moves) <= set(SQUARES)
