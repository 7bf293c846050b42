"""Ratings with known answers, and leagues as a learner runs them."""

import numpy as np
import pytest

import othello_lib as ol
from othello_course import stored_players
from othello_course.charts import standings
from othello_course.ratings.elo import expected_score, fit_ratings
from othello_course.ratings.league import League
from othello_course.studies.field import load_field, read_match
from othello_lib.game.openings import symmetry_classes
from othello_lib.play.match import Match
from tools.play_league import written_match


def made_up(player, opponent, probability, rng=None):
    rng = rng or np.random.default_rng(0)
    return Match(player, opponent, (rng.random((236, 1, 2)) < probability).astype(float))


def test_ratings_and_reversed_matches_count_mirror_images_once():
    classes = symmetry_classes(ol.openings())
    repeated = made_up("a", "heur", 0.6).results[classes]
    naive, right = (
        League((Match("a", "heur", repeated, openings=each),)) for each in ((), ol.openings())
    )
    assert right.ratings["a"].elo == pytest.approx(naive.ratings["a"].elo)
    assert 1.7 < np.ptp(right.ratings["a"]) / np.ptp(naive.ratings["a"]) < 2.4
    assert np.ptp(right.match("heur", "a").interval) == pytest.approx(
        np.ptp(right.match("a", "heur").interval)
    )


def test_400_points_are_odds_of_ten_to_one():
    assert expected_score([400, 0]) == pytest.approx([10 / 11, 0.5])
    assert fit_ratings(np.array([[0, 10.0], [1, 0]])) == pytest.approx([200, -200], abs=0.1)


def test_the_ratings_behind_a_table_are_found_again_even_far_apart_and_with_gaps():
    truth = np.array([-1500.0, -300, 0, 500, 1300])
    met = np.abs(np.subtract.outer(range(5), range(5))) == 1
    points = 100 * met * expected_score(truth[:, None] - truth)
    assert fit_ratings(points) == pytest.approx(truth, abs=0.1)


def test_intervals_cover_the_truth_and_are_no_wider_than_theory():
    rng = np.random.default_rng(1)
    leagues = [League((made_up("a", "heur", expected_score(150), rng),)) for _ in range(20)]
    _, lows, highs = np.transpose([league.ratings["a"] for league in leagues])
    assert np.sum((lows < 150) & (highs > 150)) >= 17
    error = 400 / np.log(10) / np.sqrt(472 * expected_score(150) * expected_score(-150))
    assert np.mean(highs - lows) == pytest.approx(2 * 1.96 * error, rel=0.15)


def test_an_unbeaten_player_has_a_finite_rating_that_is_not_certain():
    elo, low, high = League((made_up("unbeaten", "heur", 1),)).ratings["unbeaten"]
    assert elo == pytest.approx(400 * np.log10(472.5 / 0.5), abs=1)
    assert 0 < low < elo - 100 < elo + 100 < high < np.inf


@pytest.mark.parametrize(("last", "cycles"), [(0.8, 1), (0.5, 0), (0.2, 0)])
def test_a_cycle_needs_three_clear_wins(last, cycles):
    league = League((made_up("a", "b", 0.8), made_up("c", "b", 0.2), made_up("c", "a", last)))
    assert len(league.cycles) == cycles
    assert ("no cycle" in standings.cycles(league, league.cycles).markdown) == (not cycles)


def test_every_stored_agent_has_a_label_of_its_own_that_names_its_lesson():
    labels = [standings.label(name) for name in load_field().learners]
    assert len(set(labels)) == len(labels)
    assert all("(lesson " in label for label in labels)


def test_a_league_of_any_players():
    league = ol.league({"anyhow": "rand", "heur": "heur", "<b>$x$|": "greedy"})
    assert league.players == ["heur", "<b>$x$|", "anyhow"]
    assert league.ratings["heur"] == (0, 0, 0)
    match = ol.match("heur", "greedy", openings="league")
    assert league.scores[0, 1] == match.score == pytest.approx(1 - league.scores[1, 0])
    assert league.match("<b>$x$|", "heur").wins == match.losses
    assert "png" in standings.cross_table(league).as_html()


def test_a_cross_table_has_the_columns_that_are_asked_for():
    league = League((made_up("a", "b", 1), made_up("a", "c", 1), made_up("b", "c", 1)))
    (axes,) = standings.cross_table(league, against=["b"]).figure.axes
    assert [text.get_text() for text in axes.get_xticklabels()] == ["b"]
    assert [text.get_text() for text in axes.texts] == ["100", "0"]
    with pytest.raises(ol.OthelloError, match="Unknown player 'd'"):
        standings.cross_table(league, against=["d"])


def test_nobody_trains_from_the_leagues_openings_or_is_chosen_on_them():
    league = set(ol.openings("league"))
    assert len(league) == 236
    assert not league & {*ol.openings(), *ol.openings("unseen")}


def test_a_match_is_stored_game_by_game():
    match = ol.match("heur", "bench")
    assert np.array_equal(read_match(*written_match(match)).results, match.results)


@pytest.mark.parametrize(
    ("players", "field", "cause"),
    [
        (["heur"], False, "two players or more"),
        ("heur", False, "two players or more"),
        (["heur", "HEUR"], False, "Two of the players are called 'heur'"),
        (["heur", 3], False, "is not a player"),
        ({"heur": "bench", "other": "rand"}, False, "is not the course's HEUR"),
        (["heur"], True, "has a 'heur' already"),
    ],
)
def test_a_bad_league_names_its_cause(players, field, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.league(players, field=field)


def saved_as(path, name):
    path.write_bytes(stored_players.stored_agent_path(name).read_bytes())
    return path


def test_a_file_named_heur_is_not_the_anchor(tmp_path):
    with pytest.raises(ol.OthelloError, match="is not the course's HEUR"):
        ol.league([saved_as(tmp_path / "heur.npz", "self-taught"), "rand"])


def test_every_bad_entry_is_named_at_once(tmp_path):
    for name in "ann.npz", "bo.player":
        (tmp_path / name).write_text("oops")
    entries = [tmp_path / "ann.npz", "rand", tmp_path / "bo.player", tmp_path / "cy.npz"]
    causes = r"ann.npz is damaged.*\n.*bo.player is damaged.*\nCannot read .*cy.npz"
    for given in entries, dict(zip("abcd", entries, strict=True)):
        with pytest.raises(ol.OthelloError, match=causes):
            ol.league(given)
    with pytest.raises(ol.OthelloError, match=r"ann.npz.*\n.*cy.npz"):
        ol.match(entries[0], entries[3])


def test_a_file_is_read_again_only_when_it_has_changed(tmp_path):
    entry = saved_as(tmp_path / "entry.npz", "self-taught")
    published = tmp_path / "entry.player"
    published.write_text("{1 {1 1 {19} {0 0 1}}}")
    for who in "champion", "lspi/td-20k", entry, str(entry), published:
        assert ol.player(who).params is ol.player(who).params

    saved_as(entry, "van-der-ree/q-heur")
    published.write_text("{1 {1 1 {26} {0 0 10}}}")
    start = ol.Position()
    assert ol.move_values(entry, start) == ol.move_values("van-der-ree/q-heur", start)
    assert ol.best_move(published, start) == "c4"
    entry.unlink()
    with pytest.raises(ol.OthelloError, match="Cannot read"):
        ol.player(entry)
