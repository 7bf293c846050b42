"""The batched loop, one game abreast, against plain loops written from the papers' steps."""

import jax
import numpy as np
import pytest
from plain_loop import (
    assert_the_loop_ends_with,
    board_of,
    lambda_returns,
    one_abreast,
    plain_weights,
    sigmoid,
    turns,
)

import othello_lib as ol
from othello_course.engine import loop
from othello_course.engine.loop_agent import make_config
from othello_course.engine.loop_state import begin
from othello_course.engine.models import first_weights
from othello_lib.game.notation import parse_square
from othello_lib.game.position import to_positions

pytestmark = pytest.mark.slow


class PlainNetwork:
    """One hidden layer in NumPy, with backpropagation by hand."""

    def __init__(self, settings, weights):
        self.settings, self.weights = settings, weights
        self.squash = np.tanh if settings.activation == "tanh" else sigmoid

    def slope(self, y):
        return 1 - y**2 if self.squash is np.tanh else y * (1 - y)

    def forward(self, board, output):
        w1, b1, w2, b2 = self.weights
        hidden = self.squash(w1 @ board + b1)
        return hidden, self.squash(w2[output] @ hidden + b2[output])

    def gradient(self, board, output):
        hidden, value = self.forward(board, output)
        top = self.slope(value) if self.settings.gradient == "squared-error" else 1
        below = top * self.weights[2][output] * self.slope(hidden)
        which = np.arange(len(self.weights[2])) == output
        return [np.outer(below, board), below, np.outer(which, top * hidden), top * which]

    def question(self, position, move):
        """The network's input, and which output holds the value of this move."""
        if self.settings.method == "td":
            return board_of(position.play(move), position.to_move), 0
        side = "black" if self.settings.inputs == "black" else position.to_move
        return board_of(position, side), parse_square(move)

    def value(self, position, move):
        return self.forward(*self.question(position, move))[1]

    def add(self, error, slopes):
        for weights, slope in zip(self.weights, slopes, strict=True):
            weights += self.settings.learning_rate * error * slope

    def learn(self, position, move, target):
        self.add(target - self.value(position, move), self.gradient(*self.question(position, move)))


def one_step_training(settings, networks):
    """Section III-D of van der Ree & Wiering, or with two networks Double Q's Figure 2."""
    previous = {}
    for turn in turns(settings, lambda *asked: networks[0].value(*asked)):
        learner, judge = networks[0], networks[-1]
        if turn.move:
            move = turn.move
            if settings.method in ("q", "double-q"):
                move = max(turn.position.legal_moves, key=lambda m: learner.value(turn.position, m))
            if turn.seat in previous:
                zero = 0.5 if settings.discount_to == "draw" else 0
                target = zero + settings.discount * (judge.value(turn.position, move) - zero)
                learner.learn(*previous[turn.seat], target)
            previous[turn.seat] = turn.position, turn.move
        elif turn.points and turn.seat in previous:
            points = turn.points[turn.colour]
            reward = 2 * points - 1 if settings.activation == "tanh" else points
            learner.learn(*previous.pop(turn.seat), reward)
        if int(turn.uniform * 2**22) % 2:
            networks.reverse()
    return [network.weights for network in networks]


@pytest.mark.parametrize(
    ("method", "opponent", "changes"),
    [
        ("q", "heur", {}),
        ("q", "rand", {"learn_from_opponent": True, "gradient": "squared-error"}),
        ("q", "self", {"paper": "ahmad"}),
        ("sarsa", "self", {}),
        ("sarsa", "bench", {"learn_from_opponent": True}),
        ("td", "self", {"gradient": "squared-error"}),
        ("td", "rand", {"learn_from_opponent": True}),
        ("double-q", "self", {}),
        ("double-q", "heur", {"discount_to": "draw"}),
        ("double-q", "self", {"inputs": "black"}),
        ("double-q", "heur", {"activation": "tanh", "learning_rate": 0.01}),
    ],
)
def test_one_game_abreast_is_the_papers_algorithm(method, opponent, changes):
    settings = one_abreast(method, opponent, discount=0.9, **changes)
    weights = plain_weights(settings)
    networks = [PlainNetwork(settings, w) for w in (weights if method == "double-q" else [weights])]
    assert_the_loop_ends_with(one_step_training(settings, networks), settings)


class BlacksNetwork(PlainNetwork):
    """Ernst & Gedeon Achi's: Black's chance to win, with no biases."""

    def chance(self, position):
        return self.forward(board_of(position, "black"), 0)[1]

    def value(self, position, move):
        chance = self.chance(position.play(move))
        return chance if position.to_move == "black" else 1 - chance

    def slopes(self, position):
        w1, b1, w2, b2 = self.gradient(board_of(position, "black"), 0)
        return [w1, 0 * b1, w2, 0 * b2]


def td_lambda_training(settings, with_traces):
    network, previous, trace = BlacksNetwork(settings, plain_weights(settings)), None, [0] * 4
    for turn in turns(settings, network.value):
        after = turn.move and turn.position.play(turn.move)
        if previous and (after or turn.points):
            target = network.chance(after) if after else turn.points["black"]
            slopes = network.slopes(previous)
            trace = [settings.trace_decay * e + s for e, s in zip(trace, slopes, strict=True)]
            network.add(target - network.chance(previous), trace if with_traces else slopes)
        previous, trace = (None, [0] * 4) if turn.points else (after or previous, trace)
    return network.weights


@pytest.mark.parametrize(("opponent", "decay"), [("self", 0.7), ("squares", 1.0)])
@pytest.mark.full
def test_td_lambda_is_the_reports_algorithm(opponent, decay):
    settings = one_abreast("td-lambda", opponent, trace_decay=decay)
    assert_the_loop_ends_with(td_lambda_training(settings, with_traces=True), settings)


def test_td_lambda_at_0_is_td_0():
    settings = one_abreast("td-lambda", "self", trace_decay=0)
    assert_the_loop_ends_with(td_lambda_training(settings, with_traces=False), settings)


@pytest.mark.full
def test_with_frozen_weights_the_traces_add_up_to_the_forward_view():
    settings = one_abreast("td-lambda", "self", games=1, trace_decay=0.8, learning_rate=1)
    config = make_config(settings)
    frozen, rng = first_weights(settings), np.random.default_rng(0)
    now, boards = begin(config, frozen, 1), []
    backward = jax.tree.map(np.zeros_like, plain_weights(settings))

    def freeze(now):
        for total, moved, still in zip(backward, now.weights, frozen, strict=True):
            total += np.asarray(moved - still)
        boards.extend(to_positions(now.state))
        return now._replace(weights=frozen)

    while not now.finished:
        now, over = loop.learners_turn(config, now, rng.random(1, np.float32))
        uniform = rng.random(1, np.float32)
        now = freeze(loop.opponents_turn(config, freeze(now), uniform, None, over))

    boards = list({sum(board.discs): board for board in boards}.values())  # a pass adds no board
    network, (black, white) = BlacksNetwork(settings, plain_weights(settings)), boards[-1].discs
    values = [network.chance(board) for board in boards]
    returns = lambda_returns(values, (np.sign(black - white) + 1) / 2, 0.8)
    assert len(boards) > 50 and boards[0] in map(ol.Position().play, ol.Position().legal_moves)
    for n, found in enumerate(backward):
        steps = zip(returns, values, boards, strict=True)
        forward = sum((g - value) * network.slopes(board)[n] for g, value, board in steps)
        np.testing.assert_allclose(found, forward, atol=1e-5)
    assert np.abs(backward[2]).max() > 0.01
