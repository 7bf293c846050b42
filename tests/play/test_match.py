"""Matches: who played what, and whether the interval means what it says."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest

import othello_lib as ol
from othello_lib.game.bitboards import PASS
from othello_lib.game.openings import symmetry_classes
from othello_lib.play.match import Match, mean_score, opening_means, score_interval, standard_error
from othello_lib.play.player import choose_moves
from othello_lib.show import progress

FEW = ol.openings()[::40]


def first_move(position):
    return position.legal_moves[0]


def last_move(position):
    return position.legal_moves[-1]


def plain_game(position, first, second):
    """The score of `first`, who takes the side that is to move."""
    colour = position.to_move
    while not position.is_over:
        position = position.play((first if position.to_move == colour else second)(position))
    black, white = position.discs
    return (np.sign(black - white if colour == "black" else white - black) + 1) / 2


def test_a_match_is_the_games_played_one_by_one():
    unusual = map(ol.Position.from_moves, ["f5", "f5f6c4g5h5h4g7", "f5f4g3e6d7d6d3e3"])
    starts = [*FEW, *unusual, ol.Position.from_text("XO" + "-" * 62 + " X")]
    expected = [
        [plain_game(p, first_move, last_move), 1 - plain_game(p, last_move, first_move)]
        for p in starts
    ]
    match = ol.match(first_move, last_move, openings=starts)
    assert match.results[:, 0].tolist() == expected
    assert (match.player, match.opponent) == ("first_move", "last_move")


def test_a_python_player_that_copies_greedy_gets_greedys_results():
    def most_discs(position):
        side = position.to_move == "white"
        return {move: position.play(move).discs[side] for move in position.legal_moves}

    ours, built_in = (ol.match(who, "rand", openings=FEW) for who in (most_discs, "greedy"))
    np.testing.assert_array_equal(ours.results, built_in.results)


@pytest.mark.parametrize(
    ("options", "games"),
    [
        ({}, 472),
        ({"rounds": 3}, 1416),
        ({"openings": "unseen"}, 1888),
        ({"openings": ol.openings("unseen")[:237]}, 474),
        ({"openings": FEW + FEW}, 12),
    ],
)
def test_every_game_is_counted_once(options, games):
    match = ol.match("heur", "rand", **options)
    assert match.games == match.wins + match.draws + match.losses == games
    assert match.score == pytest.approx(match.results.mean())


def test_an_openings_result_does_not_depend_on_its_batch():
    whole = ol.match("heur", "bench", openings="unseen")
    part = ol.match("heur", "bench", openings=ol.openings("unseen")[200:500])
    np.testing.assert_array_equal(part.results, whole.results[200:500])


def test_swapping_the_players_mirrors_the_results():
    there, back = ol.match("heur", "bench"), ol.match("bench", "heur")
    np.testing.assert_array_equal(there.results, 1 - back.results[..., ::-1])
    assert there.interval == pytest.approx((1 - back.interval[1], 1 - back.interval[0]))
    assert ol.match("heur", "heur").score == 0.5


def test_heur_beats_rand_and_search_beats_greedy():
    assert ol.match("heur", "rand").interval[0] > 0.7
    assert ol.match("minimax-2", "greedy").interval[0] > 0.7


def test_the_seed_decides_a_random_players_games():
    first, again, other = (ol.match("rand", "rand", rounds=2, seed=n).results for n in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert (first != other).mean() > 0.4
    assert (first[:, 0] != first[:, 1]).mean() > 0.4


def test_more_rounds_narrow_the_interval_only_when_they_bring_new_games():
    def width(opponent, rounds):
        low, high = ol.match("heur", opponent, rounds=rounds).interval
        return high - low

    assert width("bench", 4) == pytest.approx(width("bench", 1))
    assert width("rand", 4) < 0.7 * width("rand", 1)


def test_the_statistics_on_a_worked_example():
    results = np.array([[[1, 1]], [[1, 0]], [[0.5, 0]], [[1, 0.5]]])
    assert mean_score(4, 2, 2) == 0.625
    assert opening_means(results).tolist() == [1, 0.5, 0.25, 0.75]
    assert standard_error(opening_means(results)) == pytest.approx((0.3125 / 3 / 4) ** 0.5)
    assert repr(Match("a", "b", results)) == (
        "a scored 0.625 against b (95% interval 0.320 to 0.855; won 4, drew 2, lost 2)"
    )


@pytest.mark.parametrize("size", [1, 10, 236])
def test_an_unbeaten_player_is_not_unbeatable(size):
    low = binomtest(size, size).proportion_ci(method="wilson").low
    assert score_interval(np.ones(size)) == pytest.approx((low, 1), abs=1e-4)
    assert score_interval(np.zeros(size)) == pytest.approx((0, 1 - low), abs=1e-4)


@pytest.mark.parametrize("truth", [0.5, 0.8, 0.98])
@pytest.mark.parametrize(("fresh_rounds", "repeats"), [(1, 1), (5, 1), (1, 5)])
def test_the_interval_holds_the_truth_95_times_in_100(truth, fresh_rounds, repeats):
    rng, held = np.random.default_rng(0), []
    for _ in range(1500):
        probs = rng.beta(4 * truth, 4 * (1 - truth), (236, 1, 1))  # some openings suit a player
        results = (rng.random((236, fresh_rounds, 2)) < probs).repeat(repeats, axis=1)
        low, high = Match("a", "b", results.astype(float)).interval
        held.append(low <= truth <= high)
    assert 0.925 < np.mean(held) < 0.975


@pytest.mark.parametrize(
    ("kind", "size", "count"), [("standard", 8, 60), ("league", 8, 235), ("standard", 4, 31)]
)
def test_the_openings_up_to_symmetry(kind, size, count):
    assert len(set(symmetry_classes(ol.openings(kind, size)))) == count


def test_every_image_of_a_board_is_in_its_class_and_the_other_side_to_move_is_not():
    board = np.reshape(list(ol.Position.from_moves("f5 d6 c3 d3").to_text()[:64]), (8, 8))
    images = ["".join(np.rot90(b, n).flat) for b in (board, board.T) for n in range(4)]
    texts = [f"{image} X" for image in images]
    texts += [images[0].translate(str.maketrans("XO", "OX")) + " O", images[0] + " O"]
    assert symmetry_classes(tuple(map(ol.Position.from_text, texts))).tolist() == [0] * 9 + [1]


@pytest.mark.parametrize("is_symmetric", [True, False])
def test_the_interval_holds_the_truth_whether_or_not_mirrored_games_repeat(is_symmetric):
    rng, classes, held = np.random.default_rng(0), symmetry_classes(ol.openings()), []
    for _ in range(1500):
        results = rng.integers(0, 2, (236, 1, 2)).astype(float)
        results = results[classes] if is_symmetric else results
        low, high = Match("a", "b", results, openings=ol.openings()).interval
        held.append(low <= 0.5 <= high)
    assert 0.925 < np.mean(held) < 0.975


@pytest.mark.slow
def test_mirror_images_do_not_narrow_the_interval_of_symmetric_players():
    classes = symmetry_classes(ol.openings())
    one_of_each = list(dict(zip(classes, ol.openings(), strict=True)).values())
    every, kept, distinct = (
        np.ptp(ol.match("champion", "champion-1", **options).interval)
        for options in ({}, {"keep_games": True}, {"openings": one_of_each})
    )
    assert every == kept == pytest.approx(distinct, rel=0.1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        *(({"rounds": n}, "rounds must be a whole number") for n in (0, -1, 1.5, "2", None, True)),
        *(({"seed": n}, "seed must be a whole number") for n in (-1, 0.5, 2**32, None)),
        ({"openings": "standart"}, "Did you mean 'standard'"),
        *(({"openings": o}, "or a list of positions") for o in ([], 10, None, ol.Position())),
        ({"openings": ["f5 d6"]}, "Expected a Position"),
        ({"openings": [ol.Position.from_moves("f5f4g3e6d7d6d3e3e2")]}, "a finished game"),
    ],
)
def test_a_senseless_match(options, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.match("heur", "rand", **options)


def test_an_illegal_move_stops_the_match():
    with pytest.raises(ol.OthelloError, match="cannot play d4: the square is taken"):
        ol.match("rand", lambda position: "d4", openings=FEW)


@pytest.mark.parametrize("seat", [0, 1])
@pytest.mark.parametrize("move", [27, PASS, -1])  # d4, which is taken
@pytest.mark.parametrize("good_turns", [0, 3])
def test_a_match_blames_the_player_whose_move_is_illegal(seat, move, good_turns):
    rand, turns = ol.player("rand"), itertools.count()

    def choose(_, states, noise):
        moves = np.array(choose_moves(rand, states, noise))
        if next(turns) == good_turns:
            moves[seat] = move
        return moves

    players = [rand]
    players.insert(seat, replace(rand, name="cheat", choose=choose, speed="python"))
    with pytest.raises(ol.OthelloError, match="cheat chose no legal move"):
        ol.match(*players, openings=FEW)


@pytest.mark.parametrize("quiet_seconds", [0, 3600])
def test_only_a_long_match_shows_its_progress(monkeypatch, quiet_seconds):
    shown = []
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet_seconds)
    monkeypatch.setattr(progress, "REFRESH_SECONDS", 0)
    monkeypatch.setattr(progress, "in_notebook", lambda: True)
    monkeypatch.setattr(progress, "display_unstored", lambda content, **_: shown.append(content))
    ol.match("heur", "rand", rounds=2)
    if quiet_seconds:
        assert shown == []
    else:
        assert any("472 of 944 games. The games in play are at turn 20." in x for x in shown)
        assert ": 0 of 944 games." in shown[0]
        assert ": 944 of 944 games. <" in shown[-1]
