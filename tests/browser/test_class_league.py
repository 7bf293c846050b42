"""`othello league`: its CSV, and its page in a real browser."""

import csv
import re
import shutil
from dataclasses import replace

import jax
import numpy as np
import pytest
from hand_ins import onnx_mlp, onnx_model, untrained

import othello_lib as ol
from othello_course.classroom import tournament
from othello_course.commands.cli import main
from othello_course.stored_players import stored_agent_path

pytestmark = pytest.mark.slow
ODD = "=<img src=x onerror=alert(1)> <!--<script> é.npz"


def held(folder, *options):
    assert main(["league", str(folder / "in"), "--out", str(folder / "page.html"), *options]) == 0
    with open(folder / "page.csv", encoding="utf-8-sig", newline="") as file:
        return {row["player"]: row for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def league(tmp_path_factory):
    folder = tmp_path_factory.mktemp("league")
    for seed, name in enumerate(["ann/agent.npz", "bo/agent.npz", ODD]):
        (folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        untrained(seed).save(folder / "in" / name)
    shutil.copy(stored_agent_path("champion"), folder / "in" / "honest.npz")
    (folder / "in" / "cut.npz").write_bytes((folder / "in" / ODD).read_bytes()[:500])
    pytest.importorskip("onnxruntime")
    nearly_anns = jax.tree.map(lambda each: np.asarray(each) + 1e-4, untrained(0).weights)
    (folder / "in" / "cy.onnx").write_bytes(onnx_mlp(nearly_anns).SerializeToString())
    untrained(0, size=6).save(folder / "in" / "small.npz")
    (folder / "in" / "own.npz").write_bytes(replace(untrained(0), network=None).to_bytes())
    return folder, held(folder)


def test_a_bad_file_forfeits_and_copies_are_flagged(league):
    _, rows = league
    assert list(rows)[:2] == ["honest.npz", "heur"] and float(rows["heur"]["elo"]) == 0
    assert {name for name in rows if rows[name]["forfeit"]} == {"cut.npz", "small.npz", "own.npz"}
    assert rows["cut.npz"]["forfeit"].startswith("cut.npz is damaged")
    assert "Train it with size=8" in rows["small.npz"]["forfeit"]
    assert "ol.NTuples, or export its network to ONNX" in rows["own.npz"]["forfeit"]
    assert {name: row["plays_like"].split(" (")[0] for name, row in rows.items()} == {
        "honest.npz": "the course's champion",
        "ann/agent.npz": "cy.onnx",
        "cy.onnx": "ann/agent.npz",
        **dict.fromkeys(["heur", "bo/agent.npz", f"'{ODD}", "cut.npz", "small.npz", "own.npz"], ""),
    }


def test_its_games_are_those_of_ol_league(league):
    folder, rows = league
    names = ["honest.npz", "bo/agent.npz", "ann/agent.npz", "cy.onnx", ODD]
    rivals = [*(folder / "in" / name for name in names[1:]), "heur"]
    scores = [ol.match("champion", each, openings="league").score for each in rivals]
    assert float(rows["honest.npz"]["score"]) == pytest.approx(np.mean(scores))
    assert rows["honest.npz"]["games"] == str(5 * 472)


def outcome(end, players):
    loser, winner = sorted(end.discs)
    if loser == winner:
        return f"a draw, {winner}-{loser}"
    colour = "black" if end.discs[0] == winner else "white"
    return f"{players[colour]} won {winner}-{loser} as {colour.title()}"


@pytest.mark.browser
def test_the_page_needs_nothing_else_and_replays_a_game(league, browser):
    page, events = browser.new_page(viewport={"width": 390, "height": 800}), []
    for kind in ("dialog", "pageerror", "request"):
        page.on(kind, lambda event, kind=kind: events.append(kind))
    page.goto((league[0] / "page.html").as_uri())
    assert ODD in page.inner_text("#standings") and "is damaged" in page.inner_text("ul")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    page.click('#cross button[value="0 1"]')
    page.keyboard.press("End")
    black, white, discs = re.fullmatch(
        r"Black: (.+)\. White: (.+?)\. \w+ played \w\d, (\d+-\d+)\.", page.inner_text("#caption")
    ).groups()
    cells = page.evaluate("games[0].shown[0].cells.join('')")
    end, players = ol.Position.from_text(f"{cells} X"), {"black": black, "white": white}
    while not end.is_over:
        end = end.play(ol.best_move(players[end.to_move].replace("honest.npz", "champion"), end))
    assert discs == "{}-{}".format(*end.discs)
    assert (page.locator("#board .X").count(), page.locator("#board .O").count()) == end.discs
    assert page.inner_text("#game option:checked") == f"Game 1: {outcome(end, players)}"
    page.click("#back")
    assert page.locator("#board .X, #board .O").count() == sum(end.discs) - 1
    assert events == ["request"]
    page.close()


@pytest.mark.browser
def test_a_league_on_a_small_board_names_the_winner_of_each_game(tmp_path, browser):
    (tmp_path / "in").mkdir()
    (run := untrained(0, size=6)).save(tmp_path / "in" / "small.npz")
    score = ol.match(run, "heur", openings="league", size=6).score
    assert float(held(tmp_path)["small.npz"]["score"]) == pytest.approx(score)
    page = browser.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    for n in range(10):
        page.focus("#move")
        page.keyboard.press("End")
        names = re.match(r"Black: (.+)\. White: (\S+)\. ", page.inner_text("#caption")).groups()
        players = dict(zip(["black", "white"], names, strict=True))
        end = ol.openings("league", 6)[n // 2]
        while not end.is_over:
            end = end.play(ol.best_move("heur" if players[end.to_move] == "heur" else run, end))
        assert (page.locator("#board .X").count(), page.locator("#board .O").count()) == end.discs
        assert page.inner_text("#game option:checked") == f"Game {n + 1}: {outcome(end, players)}"
        page.focus("#game")
        page.keyboard.press("ArrowDown")
    page.close()


def heavy(side):
    """A network that also multiplies two square matrices, whose entries depend on the boards."""
    nodes = [
        ("ReduceMax", ["boards"], "one"),
        ("Expand", ["one", "shape"], "square"),
        ("MatMul", ["square", "square"], "product"),
        ("ReduceMin", ["product"], "least"),
        ("Mul", ["boards", "least"], "scaled"),
        ("Flatten", ["scaled"], "flat"),
        ("MatMul", ["flat", "weight"], "values"),
    ]
    return onnx_model(nodes, {"shape": [side, side], "weight": np.eye(192, 64, dtype=np.float32)})


@pytest.mark.full
def test_entries_that_are_slow_or_greedy_or_fail_late_forfeit(tmp_path):
    pytest.importorskip("onnxruntime")
    (tmp_path / "in").mkdir()
    untrained(0).save(tmp_path / "in" / "sound.npz")
    # The log of the number of empty squares less 3 is NaN only at the very end of a game.
    taken = np.tile(np.float32([-1, -1, 0]), (64, 64)).T
    nodes = [("Flatten", ["boards"], "f"), ("Gemm", ["f", "w", "b"], "e"), ("Log", ["e"], "values")]
    late = onnx_model(nodes, {"w": taken, "b": np.full(64, 61, np.float32)})
    for name, model in {"slow": heavy(4000), "greedy": heavy(25_000), "late": late}.items():
        (tmp_path / "in" / f"{name}.onnx").write_bytes(model.SerializeToString())
    rows = held(tmp_path, "--ms", "0.2", "--memory", "2000")
    assert "too slow" in rows["slow.onnx"]["forfeit"]
    assert "more than 2,000 MB" in rows["greedy.onnx"]["forfeit"]
    assert "NaN" in rows["late.onnx"]["forfeit"]
    assert rows["sound.npz"]["games"] == rows["heur"]["games"] == "472"


def test_a_league_in_which_all_forfeit_still_says_why(tmp_path):
    (tmp_path / "in").mkdir()
    with open(tmp_path / "in" / "huge.npz", "wb") as file:
        file.truncate(tournament.LARGEST_FILE + 1)
    assert "larger than 50 MB" in held(tmp_path)["huge.npz"]["forfeit"]
    assert "No entry could play" in (tmp_path / "page.html").read_text(encoding="utf-8")
