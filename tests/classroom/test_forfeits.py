"""Whom `othello league` blames, with a scripted process in place of the games."""

import csv
import sys
from itertools import combinations

import numpy as np
import pytest

from othello_course.classroom import class_league
from othello_course.classroom.supervising import Disturbed, Stopped
from othello_course.commands.cli import main
from othello_lib.play.match import Match

NAMES = ["a.npz", "b.npz", "c.npz"]
NO_MEMORY = Stopped("used more than 4,000 MB of memory")
KILLED = Disturbed("was ended from outside")


@pytest.fixture
def league(tmp_path, monkeypatch):
    """Gives the rows of a league in which `trouble(name, job)` says what befalls each entry."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    for name in NAMES:
        (tmp_path / "in" / name).touch()

    def held(trouble):
        def supervised(work, megabytes):
            entries, _, untimed = work.args
            players = ["heur"]
            for name in entries:
                yield {"entry": name}
                fate = trouble(name, {"entries": entries, "untimed": untimed})
                if isinstance(fate, Stopped):
                    raise fate
                if fate:
                    yield {"suspect": {name: fate}}
                else:
                    players.append(name)
            results = np.array([[[1, 0]], [[1, 1]]])
            matches = [Match(*pair, results) for pair in combinations(players, 2)]
            yield {"results": (matches, [], {}, 8)}

        monkeypatch.setattr(class_league, "supervised", supervised)
        if main(["league", "in", "--out", "week6.html"]):
            return None
        with open("week6.csv", encoding="utf-8-sig", newline="") as file:
            return {row["player"]: row["forfeit"] for row in csv.DictReader(file)}

    return held


NO_FORFEITS = dict.fromkeys([*NAMES, "heur"], "")


def test_entries_that_are_too_large_only_together_do_not_forfeit(league, tmp_path, capsys):
    assert league(lambda name, job: list(job["entries"]).index(name) == 2 and NO_MEMORY) is None
    error = capsys.readouterr().err
    assert "more than 4,000 MB" in error and "--memory" in error
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


@pytest.mark.parametrize("fate, cause", [(NO_MEMORY, f"It {NO_MEMORY}."), ("Bad.", "Bad.")])
def test_an_entry_that_also_fails_alone_forfeits(league, fate, cause):
    assert league(lambda name, job: name == "b.npz" and fate) == NO_FORFEITS | {"b.npz": cause}


@pytest.mark.parametrize("fate", [NO_MEMORY, KILLED, "Input/output error."])
def test_a_passing_failure_is_nobodys(league, fate):
    once = [fate]
    assert league(lambda name, job: name == "b.npz" and once and once.pop()) == NO_FORFEITS


def test_an_entry_that_is_slow_only_among_the_others_plays(league):
    def trouble(name, job):
        return (
            name == "b.npz" and len(job["entries"]) > 1 and name not in job["untimed"] and "Slow."
        )

    assert league(trouble) == NO_FORFEITS


@pytest.mark.parametrize(
    "trouble, cause",
    [
        (lambda name, job: NO_MEMORY, "Even with one small agent"),
        (lambda name, job: name == "b.npz" and KILLED, "ended from outside"),
        (lambda name, job: name == "b.npz" and len(job["entries"]) > 1 and "Bad.", "b.npz: Bad."),
    ],
)
def test_a_failing_machine_gives_an_error_and_no_forfeit(league, capsys, trouble, cause):
    assert league(trouble) is None
    assert cause in capsys.readouterr().err


def test_a_missing_onnx_runtime_is_not_the_entrys_fault(league, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    (tmp_path / "in" / "d.onnx").touch()
    assert league(lambda name, job: None) is None
    assert "d.onnx needs ONNX Runtime" in capsys.readouterr().err


@pytest.mark.parametrize("earlier", ["week6.csv", "week6.html"])
def test_earlier_results_are_kept(league, tmp_path, capsys, earlier):
    (tmp_path / earlier).write_text("marks")
    assert league(lambda name, job: pytest.fail("It began to play.")) is None
    assert f"{earlier} is there already" in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.glob("week6*")} == {earlier: "marks"}


def test_two_leagues_at_once_cannot_share_their_files(league):
    second = []
    rows = league(lambda *_: second.append(main(["league", "in", "--out", "week6.html"])))
    assert rows == NO_FORFEITS and set(second) == {1}
