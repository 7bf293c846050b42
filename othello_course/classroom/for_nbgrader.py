"""A hand-out as an ordinary nbgrader source notebook."""

import textwrap

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from othello_course.classroom.handout import handout
from othello_course.classroom.sheet import Sheet, exercise_in
from othello_course.exercises import EXERCISES
from othello_course.exercises.source import ready_to_paste

HOW_IT_IS_MARKED = """\
**Handing in.** Write each function in the cell that has its name. The cell below it tests it, on \
other trials than those that `check` shows. Here the library's version stands in for a function \
that fails its check, so that you can go on. In marking it does not: a function that uses an \
earlier one gets yours, and one that calls the library's answer earns nothing."""
TEST = """\
# When this notebook is marked, this cell tests {0}.
### BEGIN HIDDEN TESTS
from othello_course.classroom.examining import Examiner

check = lambda function: function  # from here on, the library's answers do not stand in
Examiner({0!r}, {1!r}, {2!r}).assert_right({0})
### END HIDDEN TESTS"""
_PLAIN = {"schema_version": 3, "grade": False, "locked": False, "solution": False, "task": False}


def source_notebook(sheet: Sheet) -> NotebookNode:
    """The hand-out with solutions. Each is followed by its test, which so comes before its check.

    nbgrader's feedback shows the test, so it has a problem's recorded trials and not its solution.
    """
    notebook = handout(sheet, HOW_IT_IS_MARKED)
    exercises = sheet.rubric.exercises
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if name := exercise_in(cell):
            body = f"### BEGIN SOLUTION\n{_solution(sheet, name, cell.source)}\n### END SOLUTION"
            cell.source = cell.source.removesuffix("    ...") + textwrap.indent(body, "    ")
            cell.metadata["nbgrader"] = dict(_PLAIN, grade_id=name, solution=True)
            test = TEST.format(name, list(exercises), exercises[name])
            about = dict(_PLAIN, grade_id=f"mark-{name}", grade=True, locked=True, points=1)
            cells.append(new_code_cell(test, id=f"mark-{name}"[:64], metadata={"nbgrader": about}))
    notebook.cells = cells
    return notebook


def _solution(sheet: Sheet, name: str, stub: str) -> str:
    """A body for the stub, whose first lines the learner keeps. It holds the whole answer."""
    if name in sheet.problems:
        return sheet.problems[name].solution
    source = ready_to_paste(EXERCISES[name].reference, already_there=sheet.rubric.exercises)
    parameters = stub.partition("(")[2].partition("):\n")[0].split(",")
    return f"{source}\nreturn {name}({','.join(each.split('=')[0] for each in parameters)})"
