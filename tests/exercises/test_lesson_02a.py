"""What lesson 02a says of 4 × 4. Its printed figures are checked when the notebook is run."""

import numpy as np
import pytest

import othello_lib as ol
from othello_course.exercises.lesson_02a import next_turns, value_iteration
from othello_course.exercises.small_game import MOVE_NAMES, game_from
from othello_lib.toolbox import PERFECT, RANDOM, small_game, whole_game

pytestmark = pytest.mark.slow

GAMBLE = ol.Position.from_moves("b1 a3 a4 c1 d3 c4", size=4)


def test_the_checks_endgames_are_parts_of_the_whole_game():
    game, part = whole_game(), game_from(GAMBLE)
    assert len(part) > 20 and part == {position: game[position] for position in part}
    assert all(tuple(game[position]) == position.legal_moves for position in part)


def test_a_change_to_the_whole_game_does_not_reach_the_next_one():
    whole_game()[GAMBLE].clear()
    assert tuple(whole_game()[GAMBLE]) == GAMBLE.legal_moves


def test_the_exercises_find_the_best_response_to_rand():
    game, table = game_from(ol.Position.from_moves("b1 a3 a4 c1", size=4)), small_game()
    rand = {position: {move: 1 / len(moves) for move in moves} for position, moves in game.items()}
    values = value_iteration({s: {m: next_turns(game, rand, s, m) for m in game[s]} for s in game})
    truth = table.true_values(PERFECT, RANDOM).states
    assert values == pytest.approx({s: truth[table.numbers[s]] for s in game})


def test_the_best_response_gambles_with_draws_and_never_with_wins():
    game = small_game()
    minimax, response = game.true_values(PERFECT, PERFECT), game.true_values(PERFECT, RANDOM)
    played = game.legal & np.isclose(response.moves, response.states[:, None])
    spoilt = played & (minimax.moves < minimax.states[:, None] - 0.5)
    assert set(minimax.states[spoilt.any(axis=1)].round()) == {0}
    at = game.numbers[GAMBLE], [MOVE_NAMES.index(move) for move in ("a2", "d1")]
    np.testing.assert_allclose([minimax.moves[at], response.moves[at]], [[0, -1], [1 / 2, 2 / 3]])
