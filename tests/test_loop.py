"""The batched loop, one game abreast, against a plain loop written from the paper's steps."""

import jax
import numpy as np
import pytest

import othello_lib as ol
from othello_lib.game.notation import parse_square
from othello_lib.game.position import to_states
from othello_lib.learn import loop
from othello_lib.learn.network import random_weights
from othello_lib.learn.settings import make_settings
from othello_lib.learn.training import prepare

PASS_SOON = "f5f6c4g5h5h4"  # after g7 h6 Black must pass
# Short endings, each met from both sides: a wipe-out, and both sides stuck with discs left.
BEFORE_WIPE_OUT = "f5f4g3e6d7d6d3e3"
BEFORE_DEADLOCK = "f5f4c3e6f7g6g4e8g8g5"
FORCED_WIPE_OUT = "XO" + "-" * 62 + " X"
FORCED_PASS_THEN_DEADLOCK = "XO------" + "-" * 40 + "XO------" + "-------O X"
STARTS = [
    ol.Position.from_text(FORCED_WIPE_OUT),
    ol.Position.from_text(FORCED_PASS_THEN_DEADLOCK),
    *map(ol.Position.from_moves, [PASS_SOON, BEFORE_WIPE_OUT, BEFORE_DEADLOCK, "f5d6c3d3"]),
]
GAMES = 2 * len(STARTS) + 2


def sigmoid(x):
    return 1 / (1 + np.exp(-x))


def board_of(position, colour):
    signs = {"X": 1, "O": -1, "-": 0}
    return np.array([signs[cell] for cell in position.to_text()[:64]]) * (
        1.0 if colour == "black" else -1.0
    )


class PlainLearner:
    """Section III-D of van der Ree & Wiering, in NumPy, with backpropagation by hand."""

    def __init__(self, settings):
        self.settings = settings
        outputs = 1 if settings.method == "td" else 64
        weights = random_weights(settings.seed, settings.hidden, outputs)
        self.weights = [np.array(array, np.float64) for array in weights]

    def forward(self, board):
        w1, b1, w2, b2 = self.weights
        hidden = sigmoid(w1 @ board + b1)
        return hidden, sigmoid(w2 @ hidden + b2)

    def question(self, position, move):
        """The network's input, and which output holds the value of this move."""
        if self.settings.method == "td":
            return board_of(position.play(move), position.to_move), 0
        return board_of(position, position.to_move), parse_square(move)

    def value(self, position, move):
        board, output = self.question(position, move)
        return self.forward(board)[1][output]

    def backpropagate(self, position, move, target):
        w1, b1, w2, b2 = self.weights
        board, output = self.question(position, move)
        hidden, values = self.forward(board)
        error = target - values[output]
        if self.settings.gradient == "squared-error":
            error *= values[output] * (1 - values[output])
        hidden_error = error * w2[output] * hidden * (1 - hidden)
        rate = self.settings.learning_rate
        w2[output] += rate * error * hidden
        b2[output] += rate * error
        w1 += rate * np.outer(hidden_error, board)
        b1 += rate * hidden_error


def plain_training(settings, key, seen):
    """One game at a time. It borrows only the loop's dice, so that both explore alike."""
    learner, turn = PlainLearner(settings), 0
    watches = settings.opponent == "self" or settings.learn_from_opponent

    def dice():
        chunk = np.asarray(loop.roll_dice(key, turn // 2, 1))
        return chunk[turn // 2 % loop.ROUNDS_A_CHUNK, turn % 2, 0]

    for game in range(settings.games):
        position = STARTS[game // 2 % len(STARTS)]
        colours = ["black", "white"] if game % 2 == 0 else ["white", "black"]  # learner first
        epsilon = settings.epsilon * (1 - int(game / settings.games * 1000) / 1000)
        previous, mover = {}, None
        while not position.is_over:
            seat = turn % 2
            if position.to_move == colours[seat]:
                seen["pass"] |= mover == position.to_move
                mover = position.to_move
                moves = sorted(position.legal_moves, key=parse_square)
                values = {move: learner.value(position, move) for move in moves}
                if seat == 1 and settings.opponent == "rand":
                    move = moves[int(dice() * len(moves))]
                elif seat == 1 and settings.opponent != "self":
                    move = ol.best_move(settings.opponent, position)
                elif dice() < epsilon:
                    move = moves[int(dice() / epsilon * len(moves))]
                else:
                    move = max(moves, key=values.get)
                if seat in previous and (seat == 0 or watches):
                    future = max(values.values()) if settings.method == "q" else values[move]
                    learner.backpropagate(*previous[seat], settings.discount * future)
                previous[seat] = position, move
                position = position.play(move)
            turn += 1

        black, white = position.discs
        seen["full" if black + white == 64 else "stuck" if black and white else "wipe-out"] = True
        points = {"black": (np.sign(black - white) + 1) / 2}
        points["white"] = 1 - points["black"]
        for seat in (turn % 2, 1 - turn % 2):
            if seat in previous and (seat == 0 or watches):
                learner.backpropagate(*previous[seat], points[colours[seat]])
        turn += 2 + turn % 2  # the loop spends one more whole round on closing the game
    return learner.weights


@pytest.mark.parametrize(
    ("method", "opponent", "lrn", "gradient"),
    [
        ("q", "heur", False, "cross-entropy"),
        ("q", "rand", True, "squared-error"),
        ("sarsa", "self", False, "cross-entropy"),
        ("sarsa", "bench", True, "cross-entropy"),
        ("td", "self", False, "squared-error"),
        ("td", "rand", True, "cross-entropy"),
    ],
)
def test_one_game_abreast_is_the_papers_algorithm(method, opponent, lrn, gradient):
    settings = make_settings(
        method,
        opponent=opponent,
        learn_from_opponent=lrn,
        gradient=gradient,
        games=GAMES,
        abreast=1,
        learning_rate=0.05,
        epsilon=0.3,
        discount=0.9,
    )
    key, seen = jax.random.key(1), {"pass": False}
    expected = plain_training(settings, key, seen)
    assert seen == {"pass": True, "full": True, "stuck": True, "wipe-out": True}

    recipe, numbers = prepare(settings, {})
    numbers = numbers._replace(openings=to_states(STARTS))
    first = random_weights(settings.seed, settings.hidden, recipe.model.outputs)
    now, rival = loop.begin(first, 1), None if opponent == "self" else ol.player(opponent)
    while now.finished < GAMES:
        now = loop.advance(recipe, numbers, rival, now, key, GAMES)

    assert np.abs(expected[0] - first.hidden).max() > 1e-3  # far more than the tolerance below
    for ours, theirs in zip(now.weights, expected, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-5)
