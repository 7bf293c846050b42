"""Games played one at a time in plain Python, for the tests that check the compiled loop."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import jax
import numpy as np

import othello_lib as ol
from othello_course.engine import loop
from othello_course.engine.loop_agent import make_config
from othello_course.engine.loop_state import begin
from othello_course.engine.models import first_weights, player_of
from othello_course.engine.papers import paper_settings
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, replay, to_states
from othello_lib.learn.run import Run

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
KEY = jax.random.key(1)
# From the start to the end. In the second, Black's a1 captures the longest line there can be.
POSITIONS = [
    Position(),
    Position.from_text("-OOOOOOX" + "-" * 16 + "---OX---" + "-" * 32 + " X"),
    *map(Position.from_moves, ["f5", "d3 c3 b3 b2 c4 a3"]),
    *(replay(DRAWN_GAME)[1][n] for n in (17, 28, 39, 50)),
]
advance = loop.advance


def run_with(settings, weights, **more):
    return Run(settings, weights, partial(player_of, settings), **more)


def sigmoid(x):
    return 1 / (1 + np.exp(-x))


def board_of(position, colour):
    signs = {"X": 1, "O": -1, "-": 0}
    return np.array([signs[cell] for cell in position.to_text()[:64]]) * (
        1.0 if colour == "black" else -1.0
    )


def one_abreast(method, opponent, **changes):
    usual = dict(games=GAMES, abreast=1, learning_rate=0.05, epsilon=0.3, schedule="linear")
    return paper_settings(method, opponent=opponent, **usual | changes)


class Turn(NamedTuple):
    seat: int
    position: ol.Position
    move: str | None  # None for a pass, or once the game is over
    points: dict | None  # by colour, once the game is over
    colour: str
    uniform: float


def turns(settings, value):
    """Every turn that the learner sees. It uses the loop's random numbers, to explore alike."""
    watches = settings.opponent == "self" or settings.learn_from_opponent
    turn, seen = 0, set()

    def uniform():
        chunk = np.asarray(loop.draw_uniforms(KEY, turn // 2, 1))
        return chunk[turn // 2 % loop.ROUNDS_A_CHUNK, turn % 2, 0]

    def choose(position, epsilon):
        moves = sorted(position.legal_moves, key=parse_square)
        if turn % 2 == 1 and settings.opponent == "rand":
            return moves[int(uniform() * len(moves))]
        if turn % 2 == 1 and settings.opponent != "self":
            return ol.best_move(settings.opponent, position)
        if uniform() < epsilon:
            return moves[int(uniform() / epsilon * len(moves))]
        return max(moves, key=lambda move: value(position, move))

    for game in range(settings.games):
        position = STARTS[game // 2 % len(STARTS)]
        colours = ["black", "white"] if game % 2 == 0 else ["white", "black"]  # learner first
        epsilon = settings.epsilon * (1 - int(game / settings.games * 1000) / 1000)
        while not position.is_over:
            seat, mover = turn % 2, position.to_move
            move = choose(position, epsilon) if mover == colours[seat] else None
            if seat == 0 or watches:
                yield Turn(seat, position, move, None, colours[seat], uniform())
            if move:
                position = position.play(move)
                seen |= {"pass"} if position.to_move == mover else set()
            turn += 1

        black, white = position.discs
        seen.add("full" if black + white == 64 else "stuck" if black and white else "wipe-out")
        points = {"black": (np.sign(black - white) + 1) / 2}
        points["white"] = 1 - points["black"]
        for _ in range(2 + turn % 2):  # the loop spends one more whole round on closing the game
            if turn % 2 == 0 or watches:
                yield Turn(turn % 2, position, None, points, colours[turn % 2], uniform())
            turn += 1
    assert seen == {"pass", "full", "stuck", "wipe-out"}


def plain_weights(settings):
    return jax.tree.map(lambda array: np.array(array, np.float64), first_weights(settings))


def assert_the_loop_ends_with(expected, settings):
    config = replace(make_config(settings), openings=to_states(STARTS))
    first = first_weights(settings)
    now = begin(config, first, 1)
    rival = None if settings.opponent == "self" else ol.player(settings.opponent)
    while now.finished < settings.games:
        now = advance(config, rival, now, KEY, settings.games)

    expected, first, ours = map(jax.tree.leaves, (expected, first, now.weights))
    assert np.abs(expected[0] - first[0]).max() > 1e-3  # far more than the tolerance below
    for found, wanted in zip(ours, expected, strict=True):
        np.testing.assert_allclose(found, wanted, atol=2e-5)


def lambda_returns(values, result, decay):
    """The λ-return of each board of a game, with γ = 1: what TD(λ) moves its value towards.

    The last board's is the result. Each earlier one's is (1 - λ) V(next) + λ (the next's return).
    """
    returns = [result]
    for next_value in reversed(values[1:]):
        returns.append((1 - decay) * next_value + decay * returns[-1])
    return returns[::-1]
