"""`othello handout`, the fresh problems, and a teacher's own exercises."""

import ast
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from hand_ins import faults, filled_in, sheet_of
from lessons import LESSONS, cells

import othello_lib as ol
from othello_course.classroom import fresh
from othello_course.classroom.examining import Examiner
from othello_course.classroom.handout import handout
from othello_course.classroom.problems import problems_in
from othello_course.classroom.sheet import Sheet, exercise_in
from othello_course.commands.cli import main
from othello_course.exercises import EXERCISES
from othello_course.exercises.differences import same
from othello_course.exercises.exercise import find_fault
from othello_lib import toolbox

every_lesson = pytest.mark.parametrize("number", LESSONS)
EXTRA = '''
def lead_with_komi(black, white, *, komi=(2, 4, 6)):
    """Black's lead, after White is given {komi} discs. A {dict} stays as it is: é."""
    return black - white - komi


def draw_lead_with_komi(rng):
    return tuple(rng.integers(0, 33, 2).tolist())
'''


@every_lesson
def test_a_handout_keeps_stubs_checks_and_hints_and_gives_nothing_away(number):
    notebook = handout(sheet_of(number))
    nbformat.validate(notebook)
    text, before = ("\n".join(c.source for c in each) for each in (notebook.cells, cells(number)))
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert not re.search(r"answer\(|import.*\banswer\b|`answer`|\]\((?!https?:|#)\S+\.\w+", text)
    assert text.count("<details>") == text.count("<summary>Hint") == before.count("<summary>Hint")
    assert text.count("= check(") == before.count("= check(")
    assert list(filter(exercise_in, notebook.cells)) != []
    for stub in filter(exercise_in, cells(number)):
        assert stub.source in text
    for cell in notebook.cells:
        if cell.cell_type == "code":
            ast.parse(cell.source)


@every_lesson
def test_a_fresh_problem_follows_the_seed_and_its_example_is_true(number):
    sheet = sheet_of(number, 1)
    ((name, problem),) = sheet.problems.items()
    code = (Path(fresh.__file__).parent / f"lesson_{number}.py").read_bytes()
    others = (problems_in(code, "again.py", seed)[0] for seed in range(1, 5))
    assert problem.task == next(others).task and "{" not in problem.task
    other = next(each for each in others if each.task != problem.task)
    examiner = Examiner(name, [name], sheet.rubric.exercises[name])
    examiner.assert_right(problem.exercise.reference)
    with pytest.raises(AssertionError, match="trials"):
        examiner.assert_right(other.exercise.reference)

    names = {"np": np, "ol": ol, "bitboard": toolbox.bitboard, name: problem.exercise.reference}
    found, shown = (eval(part, names) for part in problem.example.split("# gives "))
    assert same(found, shown)


def wary(values, legal, penalty, every):
    return [
        max(np.flatnonzero(allowed), key=lambda a: row[a] - (0 if a % every else penalty))
        for row, allowed in zip(values, legal, strict=True)
    ]


def hedged(reward, discount, values, legal, blunders, slips):
    rows = [row[allowed] for row, allowed in zip(values, legal, strict=True)]
    ahead = [blunders * min(r) + slips * r.mean() + (1 - blunders - slips) * max(r) for r in rows]
    return reward + discount * np.array(ahead)


def blended(values, rewards, discounts, near, share, far):
    n_step, moves = EXERCISES["n_step_return"].reference, len(values)

    def one(t, n):
        return n_step(rewards[t : t + n], discounts[t : t + n], values[min(t + n, moves - 1)])

    return np.array(
        [share * one(t, int(near)) + (1 - share) * one(t, int(far)) for t in range(moves)]
    )


def fair(table, board, *squares):
    index = EXERCISES["tuple_index"].reference
    boards = [board, np.fliplr(board.reshape(8, 8)).ravel()]
    squares = list(map(int, squares))
    return sum(table[index(b, squares)] - table[index(-b, squares)] for b in boards) / 2


@pytest.mark.parametrize(
    "number, wording, solution",
    [
        ("01", r"Take (\S+) off.*multiple of (\S+),", wary),
        ("04", r"(0\.\d+)\s+that.*(0\.\d+)\s+any", hedged),
        ("05", r"The (\d)-step.* share of (\S+), and the (\d)-step", blended),
        ("10", r"squares (\d+), (\d+) and (\d+)", fair),
    ],
)
def test_a_fresh_problem_can_be_solved_another_way_from_its_text(number, wording, solution):
    (problem,) = sheet_of(number, 1).problems.values()
    numbers = list(map(float, re.search(wording, problem.task, re.DOTALL).groups()))
    assert find_fault(problem.exercise, lambda *given: solution(*given, *numbers), seed=1) is None


@pytest.mark.parametrize("encoding, newline", [("utf-8", "\n"), ("utf-8-sig", "\r\n")])
def test_a_teachers_exercise_is_handed_out_and_marked(tmp_path, encoding, newline):
    (tmp_path / "mine.py").write_text(EXTRA, encoding=encoding, newline=newline)
    extra = ["--extra", str(tmp_path / "mine.py")]
    assert main(["handout", "9", "--out", str(tmp_path / "new" / "week 3"), *extra]) == 0
    text = (tmp_path / "new" / "week 3" / LESSONS["09"].name).read_text(encoding="utf-8")
    komi = re.search(r"White is given (\d) discs. A {dict} stays as it is: é", text)[1]
    assert "white - komi" not in text

    sheet = Sheet("09", extra=tmp_path / "mine.py")
    head = "def lead_with_komi(black, white): return black - white"
    for answer, is_right in [(f"{head} - {komi}", True), (head, False)]:
        found = faults(sheet, filled_in(sheet, lead_with_komi=answer), ["lead_with_komi"])
        assert (found["lead_with_komi"] is None) == is_right


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("def draw_lead", "def make_lead", "has no exercise"),
        ("white - komi", "white - kmoi", "line 4: NameError"),
        ("white - komi", "white -", "SyntaxError"),
        ("return black - white - komi", "...", "returns nothing"),
        ("{komi}", "some", "must tell the learner {komi}"),
        ("(2, 4, 6)", "2", "must default to the options"),
        ("return tuple(", "return list(", "must return a tuple of (black, white,)"),
        ("lead_with_komi", "expected_score", "in use already"),
        ("lead_with_komi", "total", "in use already"),
    ],
)
def test_a_bad_file_of_exercises_is_explained(tmp_path, capsys, old, new, cause):
    (tmp_path / "mine.py").write_text(EXTRA.replace(old, new), encoding="utf-8")
    command = [
        "handout",
        "09",
        "--out",
        str(tmp_path / "out"),
        "--extra",
        str(tmp_path / "mine.py"),
    ]
    assert main(command) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_handout_replaces_no_other_file(tmp_path, capsys):
    command, path = ["handout", "02a", "--out", str(tmp_path)], tmp_path / LESSONS["02a"].name
    assert main(command) == main(command) == 0
    path.write_text("my edits")
    assert main(command) == 1
    assert "there already" in capsys.readouterr().err and path.read_text() == "my edits"
