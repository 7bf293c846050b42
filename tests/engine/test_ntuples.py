"""N-tuple networks: the batched sum and the loop, against the lesson's plain functions."""

from pathlib import Path

import numpy as np
import pytest
from plain_loop import (
    BEFORE_WIPE_OUT,
    POSITIONS,
    assert_the_loop_ends_with,
    board_of,
    one_abreast,
    plain_weights,
    run_with,
    sigmoid,
    turns,
)

import othello_lib as ol
from othello_course.engine.models import first_weights
from othello_course.engine.papers import paper_settings
from othello_course.exercises.lesson_10 import symmetric_images, tuple_index
from othello_lib.learn.tuples import SIXES, squares_of, weights_a_stage

pytestmark = pytest.mark.slow

TUPLES = ("a1 b1 c1", "d3 c4", "b2 c3 d4 e5")


def plain_sum(weights, board):
    ends = np.cumsum([3 ** len(squares) for squares in squares_of(TUPLES)])
    tables = zip(np.split(np.asarray(weights), ends)[:-1], squares_of(TUPLES), strict=True)
    return sum(
        table[tuple_index(board, image)]
        for table, squares in tables
        for image in symmetric_images(squares)
    )


def untrained(**changes):
    settings = paper_settings("ntuple", tuples=TUPLES, spread=0.3, **changes)
    return run_with(settings, first_weights(settings))


def test_an_index_worked_by_hand():
    board = np.zeros(64)
    board[[0, 2]] = 1, -1
    assert tuple_index(board, [0, 1, 2]) == 2 * 9 + 1 * 3 + 0


def test_the_images_of_a_corner_and_its_neighbour():
    names = "a1 b1", "a1 a2", "h1 g1", "h1 h2", "a8 b8", "a8 a7", "h8 g8", "h8 h7"
    assert sorted(symmetric_images([0, 1]).tolist()) == sorted(squares_of(names))


def test_turning_or_mirroring_a_board_leaves_its_sum_alone():
    tables, board = untrained().weights["tables"], np.arange(64) ** 2 // 5 % 3 - 1
    sums = [
        plain_sum(tables, view.flatten())
        for grid in [board.reshape(8, 8)]
        for view in (grid, grid.T, grid[::-1], np.rot90(grid), -grid)
    ]
    assert sums[1:4] == pytest.approx([sums[0]] * 3, abs=1e-5)
    assert sums[4] != pytest.approx(sums[0], abs=1e-2)


def test_a_players_values_are_the_plain_sum_of_the_right_stage():
    run, stages_met = untrained(stages=3), set()
    by_stage = np.reshape(run.weights["tables"], (3, -1))
    for position in POSITIONS:
        for move, value in ol.move_values(run, position).items():
            stage = (sum(position.discs) - 4) // 20
            board = board_of(position.play(move), position.to_move)
            expected = sigmoid(plain_sum(by_stage[stage], board))
            assert value == pytest.approx(expected, abs=1e-5)
            stages_met.add(stage)
    assert stages_met == {0, 1, 2}


def test_counting_discs_adds_one_entry_and_knows_a_wipe_out():
    run = untrained(count_discs=True)
    tables, by_counts = np.split(np.asarray(run.weights["tables"]), [weights_a_stage(TUPLES)])
    board = board_of(ol.Position.from_moves("f5"), "black")
    plain = plain_sum(tables, board)
    expected = sigmoid(plain + 4 * by_counts.reshape(65, 65)[4, 1])
    assert ol.move_values(run, ol.Position())["f5"] == pytest.approx(expected, abs=1e-5)
    assert ol.move_values(run, ol.Position.from_moves(BEFORE_WIPE_OUT))["e2"] == 1


def test_one_game_abreast_is_plain_td_with_a_shared_and_fading_step():
    # Tuples that miss some squares would leave ties between moves, for rounding to break.
    settings = one_abreast("ntuple", "self", spread=0.3, learning_rate=0.5)
    weights = plain_weights(settings)["tables"]
    starts = [weights_a_stage(SIXES[:n]) for n in range(len(SIXES))]
    images = [
        (start, image)
        for start, squares in zip(starts, squares_of(SIXES), strict=True)
        for image in symmetric_images(squares)
    ]

    def active(position, move):
        board = board_of(position.play(move), position.to_move)
        return [start + tuple_index(board, image) for start, image in images]

    def value(position, move):
        return sigmoid(weights[active(position, move)].sum())

    previous, game, ending = {}, 0, False
    for turn in turns(settings, value):
        game, ending = game + (ending and not turn.points), bool(turn.points)
        if (turn.move or turn.points) and turn.seat in previous:
            target = value(turn.position, turn.move) if turn.move else turn.points[turn.colour]
            last = previous.pop(turn.seat)
            step = 0.5 * (1 - game / settings.games) * (target - value(*last))
            np.add.at(weights, active(*last), step / len(images))
        if turn.move:
            previous[turn.seat] = turn.position, turn.move
    assert_the_loop_ends_with({"tables": weights}, settings)


@pytest.mark.full
def test_my_own_tuples_learn_and_the_agent_comes_back_from_a_file(tmp_path):
    run = ol.train("ntuple", tuples=["A1,B1,C1", "a1b2", "c1 d1"], games=3000)
    assert run.settings.tuples == ("a1 b1 c1", "a1 b2", "c1 d1")
    assert run.curve.scores["heur"][-1] > run.curve.scores["heur"][0] + 0.1
    run.save(tmp_path / "mine.npz")
    again = ol.load_run(tmp_path / "mine.npz")
    assert again.settings == run.settings
    assert np.array_equal(again.weights["tables"], run.weights["tables"])


def test_format_1_of_an_ntuple_network_still_opens_and_plays_the_same():
    path = Path(__file__).parents[1] / "files" / "format-1-ntuple.npz"  # never write it again
    found = ol.move_values(path, ol.Position.from_moves("f5"))
    assert list(found.values()) == pytest.approx([0.05654, 0.05654, 0.07597], abs=2e-5)
    assert ol.load_run(path).settings.tuples == ("a1 b1 c1", "d3 c4", "c3 d4 e5")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"tuples": "a1 b1"}, "must be a list"),
        ({"tuples": []}, "must be a list"),
        ({"tuples": ["a1 a1"]}, "different squares"),
        ({"tuples": ["a1 z9"]}, "'a1 z9' does not"),
        ({"tuples": [7]}, "7 does not"),
        ({"tuples": ["a1b1c1d1e1f1g1h1a2b2c2d2"], "stages": 60}, "the most is"),
        ({"hidden": 5}, "has no setting hidden"),
    ],
)
def test_bad_settings_name_their_cause(settings, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.train("ntuple", **{"tuples": TUPLES, "games": 1, "test_against": []} | settings)
