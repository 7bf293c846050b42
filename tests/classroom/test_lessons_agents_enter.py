"""Every agent that a lesson saves can enter a class league."""

import ast
import re
from dataclasses import replace

import pytest
from hand_ins import untrained
from lessons import LESSONS, cells, exercise_name, tagged

import othello_lib as ol
from othello_course.classroom.tournament import hold
from othello_course.exercises import EXERCISES

SAVES = re.compile(r"\.save\(")
SAVING = [n for n in LESSONS if any(SAVES.search(cell.source) for cell in cells(n, "code"))]
# What the open projects ask for in words.
PROJECTS = [("14", "run.save('best.npz')")]


def names(statement, context):
    found = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {node.id for node in found if isinstance(node.ctx, context)}


def defined_by(statement):
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    return names(statement, ast.Store) if isinstance(statement, ast.Assign) else set()


def what_saving_needs(number, project=""):
    """The lesson's statements that lead up to its `save`, or to that of its open project."""
    statements = []
    for cell in cells(number, "code"):
        source = re.sub(r"(?m)^\w+ = check\(.*", "", cell.source)
        if tagged(cell, "exercise"):
            source = "{0} = EXERCISES['{0}'].reference".format(exercise_name(cell))
        statements += ast.parse(source).body
    statements += ast.parse(project).body
    *_, saving = (each for each in statements if SAVES.search(ast.unparse(each)))
    kept, needed = [], set()
    for statement in reversed(statements):
        imports = isinstance(statement, ast.Import | ast.ImportFrom)
        if statement is saving or imports or needed & defined_by(statement):
            kept.insert(0, statement)
            needed = needed - defined_by(statement) | names(statement, ast.Load)
    return compile(ast.Module(kept, []), LESSONS[number].name, "exec")


def reports_of(entries, milliseconds):
    reports = []
    hold(entries, milliseconds, [], lambda **report: reports.append(report))
    return reports


def test_the_lessons_that_save_are_found():
    assert {"03", "04", "05", "07", "10"} <= set(SAVING)


@pytest.mark.filterwarnings("error")
def test_saving_says_what_to_do_only_if_the_agent_cannot_enter(tmp_path):
    run, path = untrained(0), tmp_path / "agent.npz"
    run.save(path)
    with pytest.warns(UserWarning, match="agent=your_agent.*class league.*ONNX") as warned:
        replace(run, network=lambda weights, boards: run.network(weights, boards)).save(path)
    assert [each.filename for each in warned] == [__file__]
    forfeits = [each["forfeit"] for each in reports_of({"own": path}, 1) if "forfeit" in each]
    assert "ol.NTuples, or export its network to ONNX" in forfeits[0]["own"]


@pytest.mark.full
@pytest.mark.parametrize("number, project", [*((n, "") for n in SAVING), *PROJECTS])
def test_the_saved_agent_plays_a_league(number, project, tmp_path, monkeypatch):
    train, brief = ol.train, {"games": 64, "test_against": (), "progress": False}
    monkeypatch.setattr(ol, "train", lambda *agent, **given: train(*agent, **given | brief))
    monkeypatch.chdir(tmp_path)
    exec(what_saving_needs(number, project), {"EXERCISES": EXERCISES})
    (saved,) = tmp_path.iterdir()
    matches, *_ = reports_of({"entry": saved}, 1000)[-1]["results"]
    assert [(match.player, match.opponent) for match in matches] == [("entry", "heur")]
