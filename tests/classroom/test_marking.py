"""`othello mark`, and the same marks from nbgrader and in Gradescope's autograder."""

import csv
import json
import os
import shutil
import subprocess
import sys
import zipfile

import nbformat
import psutil
import pytest
from hand_ins import filled_in, right_answer, save
from lessons import LESSONS

from othello_lib.classroom.handout import handout
from othello_lib.classroom.judging import AGENTS
from othello_lib.classroom.sheet import Sheet, exercise_in
from othello_lib.cli import main

RATINGS = Sheet("09")
COLUMNS = ["file", "expected_score", "surplus_points", "with_a_drawn_game", "find_cycles", "total"]


def mark(folder, *options, lesson="09"):
    assert main(["mark", lesson, str(folder / "in"), "--out", str(folder / "m.csv"), *options]) == 0
    with open(folder / "m.csv", encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def last_exercise(body):
    return filled_in(RATINGS, find_cycles=f"def find_cycles(beats):\n    {body}")


@pytest.mark.slow
def test_each_hand_in_harms_only_itself(tmp_path, capsys):
    folder = tmp_path / "in"
    loop = "def with_a_drawn_game(points):\n    while True: pass"
    save(filled_in(RATINGS, with_a_drawn_game=loop), folder / "ann" / "09.ipynb")
    text = nbformat.writes(last_exercise("print('<script>'); return 1")).replace("\n", "\r\n")
    (folder / "=<b>é.ipynb").write_text(text, encoding="utf-8-sig")
    (folder / "cut.ipynb").write_text(text[:5000])
    save(handout(RATINGS), folder / ".ipynb_checkpoints" / "09-checkpoint.ipynb")
    (folder / "notes.txt").write_text("")
    before = psutil.Process().children(recursive=True)

    assert mark(tmp_path, "--seconds", "10") == [
        COLUMNS,
        ["'=<b>é.ipynb", "1", "1", "1", "0", "3"],
        ["ann/09.ipynb", "1", "1", "0", "1", "3"],
        ["cut.ipynb", "0", "0", "0", "0", "0"],
    ]
    assert set(psutil.Process().children(recursive=True)) <= set(before)
    printed = capsys.readouterr().out
    assert "no sandbox" in printed and "notes.txt" in printed and "is damaged" in printed
    pages = {
        p.stem: p.read_text(encoding="utf-8") for p in (tmp_path / "m-feedback").rglob("*.html")
    }
    assert "time limit of 10 s" in pages["09"] and "is damaged" in pages["cut"]
    assert "=&lt;b&gt;é" in pages["=<b>é"] and "&lt;script&gt;" in pages["=<b>é"]
    assert "<b>" not in pages["=<b>é"] and "<script>" not in pages["=<b>é"]


@pytest.mark.full
@pytest.mark.parametrize(
    "body, cause",
    [
        ("return [np.ones(10**7) for _ in range(100)]", "more than 900 MB"),
        ("import os; os._exit(0)", "ended the process"),
        ("import ctypes; ctypes.string_at(0)", "crashed"),
        ("import time; time.sleep(1000)", "time limit"),
        ("return input()", "EOFError"),
    ],
)
def test_a_function_that_stops_its_process_is_named(tmp_path, body, cause):
    save(last_exercise(body), tmp_path / "in" / "a.ipynb")
    assert mark(tmp_path, "--seconds", "10", "--memory", "900")[1] == ["a.ipynb", *"11103"]
    assert cause in (tmp_path / "m-feedback" / "a.html").read_text(encoding="utf-8")


@pytest.mark.full
def test_marking_with_another_seed_is_noticed(tmp_path, capsys):
    save(filled_in(Sheet("09", seed=1)), tmp_path / "in" / "a.ipynb")
    heading, row = mark(tmp_path, "--seed", "2")
    assert heading[-2] == "running_ratings" and row[1:] == [*"111104"]
    assert "another --seed" in capsys.readouterr().out


@pytest.mark.full
@pytest.mark.parametrize("number", AGENTS)
def test_a_right_agent_is_trained_and_a_blank_one_is_not(tmp_path, number):
    save(filled_in(Sheet(number)), tmp_path / "in" / "a.ipynb")
    save(handout(Sheet(number)), tmp_path / "in" / "b.ipynb")
    heading, right, blank = mark(tmp_path, "--train", lesson=number)
    assert heading[-2:] == ["total", "score"] and blank[-2:] == ["0", ""]
    assert set(right[1:-2]) == {"1"} and float(right[-1]) > 0.2  # untrained agents get about 0.15


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["09", "missing"], "Cannot read the folder missing"),
        (["09", "empty"], "no .ipynb file"),
        (["99", "in"], "no lesson '99'"),
        (["09", "in", "--out", "in/a.ipynb"], "must name a .csv file"),
        (["09", "in", "--train"], "has no agent to train"),
        (["09", "in", "--seconds", "0"], "--seconds must be"),
        (["09", "in", "--extra", "none.py"], "Cannot read none.py"),
    ],
)
def test_a_bad_request_is_explained(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    save(handout(RATINGS), tmp_path / "in" / "a.ipynb")
    (tmp_path / "empty").mkdir()
    assert main(["mark", *arguments]) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.full
def test_nbgrader_assigns_and_grades_it(tmp_path):
    def nbgrader(*words):
        command = [sys.executable, "-m", "nbgrader", *words]
        variables = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
        subprocess.run(command, cwd=tmp_path, env=variables, check=True)

    source, name = tmp_path / "source" / "week", LESSONS["04"].name
    assert main(["handout", "04", "--seed", "5", "--format", "nbgrader", "--out", str(source)]) == 0
    nbgrader("generate_assignment", "week")
    released = nbformat.read(tmp_path / "release" / "week" / name, as_version=4)
    assert "Marker" not in str(released) and "(1 - value)" not in str(released)

    save(released, tmp_path / "submitted" / "blank" / "week" / name)
    shutil.copytree(source, tmp_path / "submitted" / "right" / "week")
    own = {
        "played_value": "def played_value(:",
        "best_move_target": "import sys\nprint('oh', file=sys.stderr)\n"
        + right_answer(Sheet("04"), "best_move_target"),
        "make_q": "def make_q(*_):\n    while True: pass",
        "squared_error_signal": right_answer(Sheet("04"), "squared_error_signal"),
    }
    for cell in released.cells:
        cell.source = own.get(exercise_in(cell), cell.source)
    save(released, tmp_path / "submitted" / "some" / "week" / name)
    nbgrader("autograde", "week")
    nbgrader("export")
    with open(tmp_path / "grades.csv") as file:
        scores = {r["student_id"]: (r["score"], r["max_score"]) for r in csv.DictReader(file)}
    assert scores == {"blank": ("0.0", "6.0"), "right": ("6.0", "6.0"), "some": ("2.0", "6.0")}


@pytest.mark.full
def test_gradescopes_zip_sets_itself_up_and_writes_the_results(tmp_path):
    assert main(["handout", "09", "--format", "gradescope", "--out", str(tmp_path)]) == 0
    with zipfile.ZipFile(tmp_path / "autograder.zip") as archive:
        archive.extractall(tmp_path / "source")
    for folder in ("submission", "results"):
        (tmp_path / folder).mkdir()

    def run(script):
        variables = os.environ | {"AUTOGRADER": str(tmp_path), "PYTHONPATH": ""}
        subprocess.run(["bash", tmp_path / "source" / script], env=variables, check=True)

    def results():
        run("run_autograder")
        return json.loads((tmp_path / "results" / "results.json").read_bytes())

    run("setup.sh")
    assert "Hand in one notebook" in results()["output"]
    save(last_exercise("return []"), tmp_path / "submission" / "renamed.ipynb")
    found = results()
    assert found["score"] == 3 and "For example" in found["tests"][-1]["output"]
    assert [(t["name"], t["score"], t["max_score"]) for t in found["tests"]] == [
        (name, int(name != "find_cycles"), 1) for name in COLUMNS[1:-1]
    ]
