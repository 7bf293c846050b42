"""A match's games, and the files that a student's project is made of."""

import csv
from dataclasses import replace

import numpy as np
import pandas
import pytest

import othello_lib as ol
from othello_lib.toolbox import WON_GAME, plots, replay

LATE = [replay(WON_GAME)[1][n] for n in (41, 44)]  # White to move, and Black


@pytest.mark.parametrize(
    "openings, rounds",
    [
        ([*ol.openings(), *LATE], 2),
        (ol.openings("unseen")[:9], 1),
        (ol.openings(size=6)[:9], 1),
        (ol.openings(size=4), 1),
    ],
)
def test_the_kept_games_are_the_ones_that_were_scored(tmp_path, openings, rounds):
    how = dict(openings=openings, rounds=rounds, seed=3)
    match = ol.match("heur", "rand", keep_games=True, **how)
    assert np.array_equal(match.results, ol.match("heur", "rand", **how).results)
    for (opening, _, side), game in zip(np.ndindex(match.results.shape), match.played, strict=True):
        assert (getattr(game, openings[opening].to_move) == "heur") == (side == 0)
    leads = [np.subtract(*g.final.discs) * (1 if g.black == "heur" else -1) for g in match.played]
    assert np.array_equal((np.sign(leads) + 1) / 2, match.results.ravel())
    assert len(match.lost) == match.losses and all(leads[g.number - 1] < 0 for g in match.lost)

    first = match.played[0]
    assert first.start == ol.Position(size=openings[0].size)
    assert openings[0] in replay(first.moves, first.start)[1]
    ol.save_pgn(match.played, tmp_path / "games.pgn")
    assert list(ol.read_games(tmp_path / "games.pgn")) == list(match.played)


@pytest.mark.parametrize("size", [8, 6])
def test_a_lost_game_opens_in_a_review(size):
    match = ol.match("rand", "heur", openings=ol.openings(size=size)[:5], keep_games=True)
    assert "rand" in str(ol.Review(match.lost, advisers="heur", exact=0))


def test_what_needs_the_large_board_refuses_the_games_of_a_small_one():
    games = ol.match("rand", "heur", openings=ol.openings(size=6)[:1], keep_games=True).played
    for call in lambda: ol.train("lspi", samples=games), lambda: ol.Review(games, "champion"):
        with pytest.raises(ol.OthelloError, match="8 × 8"):
            call()


@pytest.mark.parametrize("name", ['a"] [White "b', "back\\", "{é} (1. f5) ;", "two\nlines"])
def test_names_stay_text_in_pgn(tmp_path, name):
    (game,) = ol.read_games("f5 d6 c3")
    ol.save_pgn(replace(game, black=name), tmp_path / "game.pgn")
    assert list(ol.read_games(tmp_path / "game.pgn")) == [
        replace(game, black=" ".join(name.split()))
    ]


def test_bad_requests_are_explained(tmp_path):
    with pytest.raises(ol.OthelloError, match="keeps up to 100,000 games"):
        ol.match("heur", "rand", keep_games=True, rounds=1000)
    with pytest.raises(ol.OthelloError, match="keep_games=True"):
        ol.save_pgn("f5 d6", tmp_path / "games.pgn")
    with pytest.raises(ol.OthelloError, match=r"league\.rows\(\)"):
        ol.save_csv({"score": 1}, tmp_path / "rows.csv")


def test_standings_go_to_pandas_and_to_a_spreadsheet(tmp_path):
    league = ol.league({"heur": "heur", "=1+1;é": "rand"})
    ol.save_csv(league.rows(), tmp_path / "league.csv")
    frame = pandas.read_csv(tmp_path / "league.csv")
    assert list(frame.player) == ["heur", "'=1+1;é"] and list(frame.games) == [472, 472]
    assert frame.elo[1] == pytest.approx(league.ratings["=1+1;é"].elo) and frame.elo[1] < 0
    assert frame.score[0] == pytest.approx(league.match("heur", "=1+1;é").score)


@pytest.mark.parametrize("text", ["=a", "+a", "-a", "@a", " =a", "\ta", "\ra"])
def test_no_text_becomes_a_formula(tmp_path, text):
    ol.save_csv([{text: text, "number": -1}], tmp_path / "rows.csv")
    with open(tmp_path / "rows.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [[f"'{text}", "number"], [f"'{text}", "-1"]]


def test_excel_is_told_that_the_file_is_utf_8(tmp_path):
    ol.save_csv([{"name": "Zoë 村"}], tmp_path / "rows.csv")
    assert (tmp_path / "rows.csv").read_bytes() == b"\xef\xbb\xbf" + 'name\r\n"Zoë 村"\r\n'.encode()


def test_results_and_curves_are_tidy():
    results = ol.load_results("lspi")
    scores = pandas.DataFrame(results.rows()).set_index(
        ["condition", "statistic", "against", "seed"]
    )
    assert scores.index.is_unique
    for statistic, against in [("unseen", "heur"), ("best", "heur"), ("paper", "benchmarks")]:
        found = scores.sort_index().score["lspi-20k", statistic, against].to_dict()
        assert found == results.scores("lspi-20k", against, statistic)
    curves = pandas.DataFrame(results.curve_rows()).query(
        "condition == 'td-20k' & against == 'heur'"
    )
    band, wide = (
        results.curves("td-20k", "heur"),
        curves.pivot(index="seed", columns="moves", values="score"),
    )
    assert np.array_equal(wide.columns, band.games) and np.array_equal(wide, band.scores)


def test_a_chart_is_saved_in_the_format_that_its_name_says(tmp_path):
    chart = plots.lines([0, 1], {"line": [0, 1]}, "x", "y")
    for name, beginning in {"a.png": b"\x89PNG", "a.PDF": b"%PDF", "a.svg": b"<?xml"}.items():
        chart.savefig(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(beginning)
    for name, cause in {"a.docx": "Unknown kind of picture", "no/a.png": "no folder"}.items():
        with pytest.raises(ol.OthelloError, match=cause):
            chart.savefig(tmp_path / name)
