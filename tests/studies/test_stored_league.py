"""The stored league and the champion: that they are today's, and what the lessons say of them."""

import json
from itertools import combinations

import numpy as np
import pytest

import othello_lib as ol
from othello_course.places import DATA
from othello_course.ratings.league import League, league_match
from othello_course.studies import field
from othello_course.studies.endgame_errors import endgame_errors, endgames
from othello_lib.play.match import Match, each_twice, play_games
from tools.play_league import FIXED, OURS, OUTSIDERS, PUBLISHED, fingerprint

pytestmark = pytest.mark.slow

FIELD = field.load_field()
LEAGUE, ENTRANTS = FIELD.league, field.qualifiers()
STRONGEST = json.loads((DATA / field.STRONGEST_FILE).read_bytes())
ELO = {name: rating.elo for name, rating in LEAGUE.ratings.items()}


def test_everyone_who_qualifies_has_met_everyone():
    expected = combinations([*FIXED, *ENTRANTS, *OURS, *OUTSIDERS], 2)
    assert {(match.player, match.opponent) for match in LEAGUE.matches} == set(expected)
    assert {match.games for match in LEAGUE.matches} == {472}


@pytest.mark.parametrize("pair", [("heur", "champion"), ("van-der-ree/td-self", "ntuple/sixes")])
def test_a_stored_match_is_what_the_agents_play_today(pair):
    again = league_match(*map(ol.player, pair))
    # Another processor may round two nearly equal values the other way, and change a few games.
    assert np.mean(again.results == LEAGUE.match(*pair).results) > 0.95


@pytest.mark.full
def test_a_strong_entrant_gets_its_stored_twins_rating():
    ratings = ol.league({"twin": "ntuple/sixes"}, field=True).ratings
    assert ratings["twin"].elo == pytest.approx(ratings["ntuple/sixes"].elo, abs=3)


@pytest.mark.parametrize("name", ["champion", "minimax-4", "heur", "rand", "minimax-6", "rhino-2"])
def test_whoever_plays_as_a_stored_player_did_gets_its_rating(name):
    def twins_match(rival):
        results = np.full((236, 1, 2), 0.5) if rival == name else LEAGUE.match(name, rival).results
        return Match("twin", rival, results)

    guests = FIELD.guests
    played = [twins_match(rival) for rival in ELO if rival not in guests]
    ratings = League((*LEAGUE.matches, *played), guests).ratings
    elo, low, high = ratings["twin"]
    assert low - 0.1 < ratings[name].elo < high + 0.1
    assert name in guests or elo == pytest.approx(ratings[name].elo, abs=0.1)


def test_a_match_that_both_files_hold_has_one_interval():
    (ours,) = (match for match in FIELD.gauntlet if match.opponent == PUBLISHED)
    tests = {(m.player, m.opponent, kind): m for m, kind, _ in field.load_strongest()["tests"]}
    assert ours.interval == tests["champion", PUBLISHED, "standard"].interval


def test_the_champion_taught_itself_and_beats_every_rival_clearly():
    assert ol.load_results("champion").study.settings("patterns").opponent == "self"
    assert ol.player("champion").speed == "fast"
    rivals = {name for paper in field.PAPERS for name in field.papers_agents(paper)}
    scores = {match.opponent: match.score for match in FIELD.gauntlet}
    assert set(scores) == rivals | {PUBLISHED}
    assert min(match.interval[0] for match in FIELD.gauntlet) > 0.85
    assert round(scores.pop(PUBLISHED), 2) == 0.92 and min(scores.values()) > 0.94
    assert max(set(ELO) - {"alphazero"}, key=ELO.get) == "champion"


def test_the_first_champion_is_the_released_one():
    assert fingerprint("champion-1") == fingerprint("champion/ntuple") == "b5dbe43e30948049"


def test_the_strongest_agents_tests_are_of_todays_weights_and_say_what_the_lessons_do():
    weights = STRONGEST["weights"]
    assert weights == {name: fingerprint(name) for name in weights}
    rows = field.load_strongest()["tests"]
    scores = {(match.player, match.opponent, kind): match.score for match, kind, _ in rows}
    wiped_out = {(match.player, match.opponent, kind): games for match, kind, games in rows}
    for kind in ("standard", "unseen"):
        for rival in ("rand", "greedy", "heur", "bench"):
            assert scores["champion", rival, kind] > 0.975
        for rival in ("greedy", "heur"):
            old, new = (wiped_out[name, rival, kind] for name in ("champion-1", "champion"))
            assert old > 10 * new
    assert round(scores["champion", PUBLISHED, "unseen"], 2) == 0.86
    policy, searching, longer = (
        scores[name, "champion-1", "standard"]
        for name in ("alphazero/network", "alphazero", "alphazero-simulations-256")
    )
    assert policy < 0.5 < 0.8 < searching < longer
    assert round(LEAGUE.match("alphazero", "champion").score, 2) == 0.86


def test_the_games_against_the_top_engine_end_as_stored():
    (games,) = STRONGEST["summit"].values()
    for number, (points, _, moves, played) in enumerate(games):
        position, ours = ol.openings("league")[number // 2], ("black", "white")[number % 2]
        movers = []
        for at in range(0, len(played), 2):
            movers.append(position.to_move)
            position = position.play(played[at : at + 2])
        mine, theirs = position.discs[:: -1 if number % 2 else 1]
        assert position.is_over and points == (mine > theirs) + (mine == theirs) / 2
        assert moves == [movers.count(ours), len(movers) - movers.count(ours)]


def test_lesson_09_the_champion_errs_often_in_endgames_and_yet_least():
    errors = endgame_errors(["champion", "minimax-4", "self-taught", "heur"], endgames(10)[:150])
    assert min(errors, key=lambda name: errors[name].wrong_moves) == "champion"
    assert errors["champion"].wrong_moves > 0.2


@pytest.mark.full
def test_lesson_10_most_losses_to_heur_are_wipe_outs_and_a_search_avoids_most():
    def ends(who):
        rng, starts = np.random.default_rng(0), each_twice(ol.openings())
        final = play_games(ol.player(who), ol.player("heur"), starts, rng)
        mine, theirs = (np.bitwise_count(np.asarray(discs)) for discs in final[:2])
        return np.sum(mine < theirs), np.sum(mine == 0)

    for name in ("ntuple/sixes", "champion-1"):
        lost, wiped_out = ends(name)
        assert wiped_out > 0.8 * lost > 20
    assert ends("champion-1-depth-3")[1] < wiped_out / 2
