"""A hand-out as an ordinary nbgrader source notebook, and what its hidden tests call."""

import io
import textwrap
from collections.abc import Callable
from contextlib import redirect_stderr
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell

from othello_course.classroom.examining import Examiner
from othello_course.classroom.handout import handout
from othello_course.classroom.sheet import Sheet, exercise_in
from othello_course.exercises.source import ready_to_paste

HOW_IT_IS_MARKED = """\
**Handing in.** Write each function in the cell that has its name. The cell below it tests it, on \
other trials than those that `check` shows. Here the library's version stands in for a function \
that fails its check, so that you can go on. In marking it does not: a function that uses an \
earlier one gets yours, and one that calls the library's answer earns nothing."""
TEST = """\
# When this notebook is marked, this cell tests {name}.
### BEGIN HIDDEN TESTS
from {module} import assert_right

check = lambda function: function  # from here on, the library's answers do not stand in
assert_right({name}, {name!r}, {names!r}{recorded})
### END HIDDEN TESTS"""


def source_notebook(sheet: Sheet) -> nbformat.NotebookNode:
    """Each answer's cell is followed by its test, which so comes before its check."""
    notebook, cells = handout(sheet, HOW_IT_IS_MARKED), []
    for cell in notebook.cells:
        cells.append(cell)
        if name := exercise_in(cell):
            solution = f"### BEGIN SOLUTION\n{_solution(sheet, name, cell)}\n### END SOLUTION"
            cell.source = cell.source.removesuffix("    ...") + textwrap.indent(solution, "    ")
            cell.metadata["nbgrader"] = _about(name, locked=False, solution=True)
            cells.append(_test(sheet, name))
    notebook.cells = cells
    return notebook


def assert_right(
    function: Callable, name: str, names: list[str], recorded: str | None = None
) -> None:
    """Fail unless the function earns its mark. Teachers' source notebooks call this."""
    with redirect_stderr(io.StringIO()):  # nbgrader gives nothing to a cell that writes there
        fault = Examiner(name, names, recorded).fault(function)
    if fault:
        raise AssertionError(fault)


def _solution(sheet: Sheet, name: str, stub: nbformat.NotebookNode) -> str:
    """The whole answer goes inside the stub, whose first lines the learner keeps."""
    if name in sheet.problems:
        return sheet.problems[name].solution
    source = ready_to_paste(sheet.exercises[name].reference, already_there=sheet.exercises)
    parameters = stub.source.partition("(")[2].partition("):\n")[0].split(",")
    return f"{source}\nreturn {name}({','.join(each.split('=')[0] for each in parameters)})"


def _test(sheet: Sheet, name: str) -> nbformat.NotebookNode:
    """nbgrader's feedback shows this cell, so it has a problem's results and not its solution."""
    trials = sheet.rubric.exercises[name]
    recorded = "" if trials is None else f", recorded={trials!r}"
    source = TEST.format(name=name, module=__name__, names=[*sheet.exercises], recorded=recorded)
    about_it = {"nbgrader": _about(f"mark-{name}", grade=True, points=1)}
    return new_code_cell(source, id=f"mark-{name}"[:64], metadata=about_it)


def _about(name: str, **kind: Any) -> dict[str, Any]:
    usual = {"grade": False, "locked": True, "solution": False, "task": False}
    return {"schema_version": 3, "grade_id": name, **usual, **kind}
