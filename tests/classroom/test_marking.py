"""`othello mark`, and the same marks from nbgrader and in Gradescope's autograder."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from types import SimpleNamespace

import nbformat
import psutil
import pytest
from hand_ins import filled_in, right_answer, save
from lessons import LESSONS
from nbformat.v4 import new_code_cell

from othello_course.classroom import for_gradescope, marking
from othello_course.classroom.examining import AGENTS
from othello_course.classroom.hand_in import HandIn
from othello_course.classroom.handout import handout
from othello_course.classroom.sheet import Sheet, exercise_in
from othello_course.classroom.supervising import Disturbed
from othello_course.commands.cli import main
from othello_course.course_copy import write
from othello_course.exercises import EXERCISES
from othello_lib.learn.mistakes import PACKAGES

RATINGS = Sheet("09")
NAMES = ["expected_score", "surplus_points", "fit_elo", "with_a_drawn_game", "find_cycles"]
EXTRA = '''def spread(numbers):
    """The highest less the lowest, or as the French say, l'étendue."""
    teachers_secret = max(numbers) - min(numbers)
    return teachers_secret


def draw_spread(rng):
    return (rng.integers(0, 99, size=4).tolist(),)
'''
SPREAD = "def spread(numbers):\n    return max(numbers) - min(numbers)"


def with_extra(folder):
    """Lesson 09 with the teacher's exercise, whose file is written to this folder."""
    (folder / "extra.py").write_text(EXTRA, encoding="utf-8")
    return Sheet("09", extra=folder / "extra.py")


def mark(folder, *options, lesson="09", status=0):
    command = ["mark", lesson, str(folder / "in"), "--out", str(folder / "m.csv"), *options]
    assert main(command) == status
    with open(folder / "m.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def page(folder, name="a"):
    return html.unescape((folder / "m-feedback" / f"{name}.html").read_text(encoding="utf-8"))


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
    save(handout(RATINGS), folder / "dee.ipynb")
    (folder / "notes.txt").write_text("")
    before = psutil.Process().children(recursive=True)

    heading, accented, looping, damaged, blank = mark(tmp_path, "--seconds", "3")
    assert heading == ["file", *NAMES, "total", "note"]
    assert accented == ["'=<b>é.ipynb", *"111104", ""]
    assert looping[:-1] == ["ann/09.ipynb", *"111014"] and "time limit" in looping[-1]
    assert damaged[:-1] == ["cut.ipynb", *[""] * 6] and "is damaged" in damaged[-1]
    assert blank == ["dee.ipynb", *"000000", ""]
    assert (tmp_path / "m.csv").read_bytes().startswith(b"\xef\xbb\xbf")  # for Excel
    assert set(psutil.Process().children(recursive=True)) <= set(before)
    printed = capsys.readouterr().out
    assert "no sandbox" in printed and "notes.txt" in printed and "is damaged" in printed
    pages = {
        p.stem: p.read_text(encoding="utf-8") for p in (tmp_path / "m-feedback").rglob("*.html")
    }
    assert "time limit of 3 s" in pages["09"] and "is damaged" in pages["cut"]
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
    assert mark(tmp_path, "--seconds", "5", "--memory", "900")[1][:-1] == ["a.ipynb", *"111104"]
    assert cause in page(tmp_path)


@pytest.mark.full
def test_a_cell_that_never_ends_costs_nothing_else(tmp_path):
    notebook = filled_in(RATINGS)
    notebook.cells.insert(2, new_code_cell("while True: pass\nimport os; os._exit(0)"))
    save(notebook, tmp_path / "in" / "a.ipynb")
    _, (*marks, note) = mark(tmp_path, "--seconds", "3")
    assert marks == ["a.ipynb", *"111115"] and note.startswith("Line 1 of cell 3 did not finish")


@pytest.mark.full
@pytest.mark.parametrize("signal, cause", [("SIGKILL", "from outside"), ("SIGSTOP", "processor")])
def test_a_failing_machine_is_tried_again_and_then_leaves_the_mark_empty(tmp_path, signal, cause):
    fail = f"import os, signal; os.kill(os.getpid(), signal.{signal})"
    save(last_exercise(fail), tmp_path / "in" / "always.ipynb")
    flag = f"__import__('pathlib').Path(r'{tmp_path}/failed')"
    once = f"def find_cycles(beats):\n    if not {flag}.exists(): {flag}.touch(); {fail}\n"
    answer = right_answer(RATINGS, "find_cycles").replace("def find_cycles(beats):\n", once)
    save(filled_in(RATINGS, find_cycles=answer), tmp_path / "in" / "once.ipynb")

    _, always, once = mark(tmp_path, "--seconds", "3", status=1)
    assert always[:-1] == ["always.ipynb", *"1111", "", ""] and cause in always[-1]
    assert once == ["once.ipynb", *"111115", ""] and (tmp_path / "failed").exists()


def test_a_process_that_cannot_start_gives_no_zeros(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    save(filled_in(RATINGS), tmp_path / "in" / "a.ipynb")
    _, (*marks, note) = mark(tmp_path, status=1)
    assert marks == ["a.ipynb", *[""] * 6] and "could not be started" in note
    assert "Mark these again: a.ipynb" in capsys.readouterr().err


def test_a_mark_that_may_hang_on_a_disturbed_cell_is_left_empty(tmp_path, monkeypatch):
    def supervised(judge, *_):
        if not judge.outcomes:
            yield {"step": ("Line 1 of cell 2", 1), "seconds": 1}
            raise Disturbed("was ended")
        yield from ({"fault": {name: "No." * (name == NAMES[0])}} for name in NAMES)

    monkeypatch.setattr(marking, "supervised", supervised)
    save(filled_in(RATINGS), tmp_path / "in" / "a.ipynb")
    note = "Line 1 of cell 2 was ended."
    assert mark(tmp_path, status=1)[1] == ["a.ipynb", "", *"1111", "", note]


@pytest.mark.parametrize("earlier", ["m.csv", "m-feedback/ann.html"])
def test_earlier_results_are_never_replaced(tmp_path, monkeypatch, capsys, earlier):
    monkeypatch.chdir(tmp_path)
    save(handout(RATINGS), tmp_path / "in" / "ann.ipynb")
    Path(earlier).parent.mkdir(exist_ok=True)
    Path(earlier).write_text("Monday's")
    assert main(["mark", "09", "in", "--out", "m.csv"]) == 1
    assert "there already" in capsys.readouterr().err and Path(earlier).read_text() == "Monday's"


def without_metadata(notebook):
    notebook.metadata.clear()


def without_the_note(notebook):
    notebook.cells = [cell for cell in notebook.cells if cell.id != "handing-in"]


@pytest.mark.parametrize(
    "options, change, way_out",
    [
        (["09"], without_metadata, "`09 --seed 1`"),
        (["09", "--seed", "2"], without_metadata, "`09 --seed 1`"),
        (["09", "--seed", "2"], without_the_note, "the --seed"),
        (["02"], lambda each: (without_metadata(each), without_the_note(each)), "the lesson"),
    ],
)
def test_marking_with_other_exercises_is_refused(
    tmp_path, monkeypatch, capsys, options, change, way_out
):
    monkeypatch.chdir(tmp_path)
    change(notebook := filled_in(Sheet("09", seed=1)))
    save(notebook, tmp_path / "in" / "a.ipynb")
    assert main(["mark", *options, "in"]) == 1
    assert way_out in capsys.readouterr().err and os.listdir() == ["in"]


@pytest.mark.parametrize(
    "number, now, then",
    [
        ("09", "find_cycles", "retired"),
        ("03", r"def td_step\(.*", "def td_step(env, act, target, update, *others):"),
    ],
)
@pytest.mark.parametrize("change", [without_metadata, len], ids=["unstamped", "stamped"])
def test_a_released_hand_out_whose_exercises_have_gone_is_refused(
    tmp_path, monkeypatch, capsys, number, now, then, change
):
    monkeypatch.chdir(tmp_path)
    without_the_note(notebook := handout(Sheet(number)))  # that release wrote only the stamp
    change(notebook)
    assert HandIn(save(notebook, tmp_path / "in" / "a.ipynb"), Sheet(number).rubric).notes == []
    for cell in notebook.cells:
        cell.source = re.sub(now, then, cell.source)
    save(notebook, tmp_path / "in" / "a.ipynb")
    assert main(["mark", number, "in"]) == 1
    assert "the release of the course" in capsys.readouterr().err and os.listdir() == ["in"]


@pytest.mark.slow
def test_an_earlier_hand_out_with_other_cells_of_the_courses_is_still_marked(tmp_path):
    sheet = Sheet("02", seed=7)
    without_the_note(notebook := filled_in(sheet, safe_score=right_answer(sheet, "safe_score")))
    notebook.metadata["othello_sheet"] = "02-15398e8d"  # as the first release stamped it
    earlier = "from othello_lib.toolbox import retired\nrun = ol.train('td', games=10**9)\nrun"
    notebook.cells.insert(3, new_code_cell(earlier))
    save(notebook, tmp_path / "in" / "a.ipynb")
    assert mark(tmp_path, "--seed", "7", lesson="02")[1] == ["a.ipynb", *"1111116", ""]


@pytest.mark.slow
def test_a_learner_gets_their_modules_and_nothing_of_the_teachers(tmp_path, monkeypatch):
    folder, sheet = tmp_path / "in", with_extra(tmp_path)
    monkeypatch.setenv("TEACHERS_TOKEN", "teachers_secret")
    report = f"""
import gc, glob, linecache, os, sys
held = [each for holder in gc.get_objects() if type(holder) is dict for each in holder.values()]
held += [*os.environ.values(), *sys.path, *sys.argv, *map(str, linecache.cache.values())]
texts = [text[::-1] for text in held if type(text) is str]
found = [text for text in texts if "terces_srehcaet" in text or {tmp_path.name[::-1]!r} in text]
raise ValueError(f"found {{len(found)}} and {{glob.glob('*.py')}}")
"""
    own = {
        "spread": "from helpers import spread",
        "with_a_drawn_game": report,
        "find_cycles": "def find_cycles(beats):\n    from othello_lib.toolbox import nothing",
    }
    save(filled_in(sheet, **own), folder / "a.ipynb")
    save(filled_in(RATINGS), folder / "other-week.ipynb")
    (folder / "helpers.py").write_text(SPREAD)
    (folder / "extra.py").write_text(EXTRA, encoding="utf-8-sig", newline="\r\n")

    _, marked, other = mark(tmp_path, "--extra", str(folder / "extra.py"), status=1)
    assert marked == ["a.ipynb", *"1110014", ""]
    assert other[1:-1] == [""] * 7 and "Mark it with `09`" in other[-1]
    assert "found 0 and ['helpers.py']" in page(tmp_path)
    assert "(…" in page(tmp_path) and str(LESSONS["09"].parents[1]) not in page(tmp_path)


@pytest.mark.full
@pytest.mark.parametrize("number", AGENTS)
def test_a_right_agent_is_trained_and_a_blank_one_is_not(tmp_path, number):
    save(filled_in(Sheet(number)), tmp_path / "in" / "a.ipynb")
    save(handout(Sheet(number)), tmp_path / "in" / "b.ipynb")
    heading, right, blank = (row[:-1] for row in mark(tmp_path, "--train", lesson=number))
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
def test_nbgrader_really_tests_and_its_feedback_has_no_solution(tmp_path):
    def nbgrader(*words):
        command = [sys.executable, "-m", "nbgrader", *words]
        variables = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
        subprocess.run(command, cwd=tmp_path, env=variables, check=True)

    def hand_in(learner, keep=lambda cell: True, **own):
        notebook = nbformat.read(tmp_path / "release" / "week" / name, as_version=4)
        notebook.cells = list(filter(keep, notebook.cells))
        for cell in notebook.cells:
            cell.source = own.get(exercise_in(cell), cell.source)
        save(notebook, tmp_path / "submitted" / learner / "week" / name)

    source, name, sheet = tmp_path / "source" / "week", LESSONS["02"].name, Sheet("02")
    (tmp_path / "extra.py").write_text(EXTRA, encoding="utf-8")
    options = ["--extra", str(tmp_path / "extra.py"), "--format", "nbgrader", "--out", str(source)]
    assert main(["handout", "02", *options]) == 0
    notebook = nbformat.read(source / name, as_version=4)
    for points, test in [(100, "assert 1 == 2"), (10, "assert mean_score(1, 0, 1) == 0.5")]:
        about = notebook.cells[-1].metadata.nbgrader | {"grade_id": f"t{points}", "points": points}
        notebook.cells.append(new_code_cell(test, metadata={"nbgrader": about}))
    save(notebook, source / name)
    nbgrader("generate_assignment", "week")
    assert "assert_right" not in (tmp_path / "release" / "week" / name).read_text(encoding="utf-8")

    shutil.copytree(source, tmp_path / "submitted" / "right" / "week")
    hand_in("without-tests", keep=lambda cell: not cell.metadata.get("nbgrader", {}).get("grade"))
    noisy = "):\n    import sys; print('oh', file=sys.stderr)\n"
    hand_in(
        "some",
        positional_value="def positional_value(:",
        mean_score=f"from {EXERCISES['mean_score'].reference.__module__} import mean_score",
        standard_error=right_answer(sheet, "standard_error").replace("):\n", noisy, 1),
        spread=SPREAD,
    )
    nbgrader("autograde", "week", "--OverwriteCells.add_missing_cells=True")
    nbgrader("export")
    with open(tmp_path / "grades.csv") as file:
        scores = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert scores == {
        "right": 10 + len(sheet.rubric.exercises) + 1,
        "some": 10 + 2,
        "without-tests": 0,
    }
    nbgrader("generate_feedback", "week", "--student", "some")
    feedback = next((tmp_path / "feedback").rglob("*.html")).read_text(encoding="utf-8")
    text = re.sub("<[^>]+>", "", feedback)
    assert "assert_right(spread)" in text and "teachers_secret" not in text


def gradescope(tmp_path, notebook):
    """Unpack the autograder for lesson 09 with the teacher's exercise, beside this submission."""
    options = ["--extra", str(tmp_path / "extra.py"), "--format", "gradescope"]
    assert main(["handout", "09", *options, "--out", str(tmp_path)]) == 0
    with zipfile.ZipFile(tmp_path / "autograder.zip") as archive:
        archive.extractall(tmp_path / "source")
        assert not any(b"teachers_secret" in archive.read(name) for name in archive.namelist())
    save(notebook, tmp_path / "submission" / "renamed.ipynb")
    (tmp_path / "results").mkdir()
    return tmp_path / "results" / "results.json"


@pytest.mark.slow
def test_gradescopes_zip_marks_with_its_own_copy_of_both_packages(tmp_path):
    own = {
        "with_a_drawn_game": "def with_a_drawn_game(points):\n"
        "    import othello_course\n"
        "    raise ValueError([each.__file__.count('source') for each in (ol, othello_course)])",
        "find_cycles": "import othello_course.exercises as course\n"
        "def find_cycles(beats):\n    return course.EXERCISES['find_cycles'].reference(beats)",
        "spread": SPREAD,
    }
    results = gradescope(tmp_path, filled_in(with_extra(tmp_path), **own))
    for package in PACKAGES:
        for path in package.rglob("*.py"):
            assert (tmp_path / "source" / path.relative_to(package.parent)).is_file()
    command = [sys.executable, "-m", for_gradescope.__name__]
    variables = os.environ | {"PYTHONPATH": ""}
    subprocess.run(command, cwd=tmp_path / "source", env=variables, check=True)
    tests = json.loads(results.read_bytes())["tests"]
    assert [each["score"] for each in tests] == [1, 1, 1, 0, 0, 1]
    assert "ValueError: [1, 1]" in tests[3]["output"]
    assert "It uses the library's find_cycles" in tests[4]["output"]


def test_gradescope_gets_what_was_marked_when_time_runs_out(tmp_path, monkeypatch):
    def supervised(judge, megabytes, deadline):
        assert 0 < deadline - time.monotonic() <= for_gradescope.SECONDS
        yield {"fault": {NAMES[0]: ""}}
        raise Disturbed("ran out of time")

    monkeypatch.setattr(marking, "supervised", supervised)
    sheet = with_extra(tmp_path)
    save(handout(sheet), tmp_path / "submission" / "a.ipynb")
    write(tmp_path / "source" / "rubric.json", json.dumps(["b.ipynb", sheet.rubric]).encode())
    write(results := tmp_path / "results" / "results.json", b"")
    for_gradescope.grade(tmp_path)
    first, *others = json.loads(results.read_bytes())["tests"]
    assert first["score"] == 1 and len(others) == 5
    assert all("score" not in each and "ran out of time" in each["output"] for each in others)


def test_limits_shrink_so_that_endless_loops_leave_time_for_the_rest(monkeypatch):
    now = 0.0
    monkeypatch.setattr(marking, "time", SimpleNamespace(monotonic=lambda: now))
    assert marking.fair_share(for_gradescope.SECONDS) == 30
    for _ in range(2 * 2):  # two endless agents, each at its check and at the end
        limit = marking.fair_share(for_gradescope.SECONDS)
        now += 2 * (3 * limit + 5)  # on half a processor, with a new start
    assert now < for_gradescope.SECONDS - 60


@pytest.mark.full
def test_gradescopes_zip_sets_itself_up_and_hides_the_assessed_problems(tmp_path):
    def run(script):
        variables = os.environ | {"AUTOGRADER": str(tmp_path), "PYTHONPATH": ""}
        subprocess.run(["bash", tmp_path / "source" / script], env=variables, check=True)

    own = {"find_cycles": "def find_cycles(beats):\n    return []", "spread": SPREAD}
    results = gradescope(tmp_path, filled_in(with_extra(tmp_path), **own))
    run("setup.sh")
    run("run_autograder")
    found = json.loads(results.read_bytes())
    assert found["score"] == 5 and "For example" in found["tests"][4]["output"]
    assert [(t["name"], t["score"], t["max_score"], t["visibility"]) for t in found["tests"]] == [
        *((name, int(name != "find_cycles"), 1, "visible") for name in NAMES),
        ("spread", 1, 1, "after_published"),
    ]
    assert "output" not in found

    (tmp_path / "submission" / "renamed.ipynb").unlink()
    run("run_autograder")
    assert "Hand in one notebook" in json.loads(results.read_bytes())["output"]
