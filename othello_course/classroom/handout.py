"""A lesson as it is handed out, without outputs and answers: as it is, or through nbgrader."""

import ast
import copy
import re
import textwrap

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from othello_course.classroom.hand_in import MADE_WITH
from othello_course.classroom.sheet import Sheet, exercise_in, has_tag
from othello_course.exercises import EXERCISES
from othello_course.exercises.source import ready_to_paste

HOW_IT_IS_MARKED = """\
**Handing in.** Write each function under the name that its cell gives it, and hand in this \
notebook. It is run from the top. A function earns its mark if, at its check or as you last \
define it, it is right on other trials than those that `check` shows. \
Here the library's version stands in for one that fails its check, so that you can go on. In \
marking it does not: a function that uses an earlier one gets yours, and one that calls the \
library's answer earns nothing."""
NO_CHECK = """\
## Assessed problems

These have no check, so test them yourself. Like the others, each must leave its arguments as they \
are."""
HOW_NBGRADER_MARKS = """\
**Handing in.** Write each function in the cell that has its name. The cell below it tests it, on \
other trials than those that `check` shows. Here the library's version stands in for a function \
that fails its check, so that you can go on. In marking it does not: a function that uses an \
earlier one gets yours, and one that calls the library's answer earns nothing."""
NBGRADER_TEST = """\
# When this notebook is marked, this cell tests {0}.
### BEGIN HIDDEN TESTS
from othello_course.classroom.examining import Examiner

check = lambda function: function  # from here on, the library's answers do not stand in
Examiner({0!r}, {1!r}, {2!r}).assert_right({0})
### END HIDDEN TESTS"""
# What nbgrader's metadata says of a cell.
_USUAL = dict(schema_version=3, grade=False, locked=False, solution=False, task=False)

_FOLD = r"(?s)<details><summary>(.*?)</summary>.*?</details>"
_IMPORT_OF_ANSWER = r"(?m)^(from othello_lib\.toolbox import.*?)(?:, answer\b| answer,)"
_OFFER_OF_ANSWER = r' ?<span class="live">[^<]*`answer\([^<]*</span>'
_LINK_WITHIN_THE_COURSE = r"\[([^\[\]]+)\]\((?:\.\./)?[\w/-]+\.(?:ipynb|md)[^)]*\)"


def handout(sheet: Sheet, how_it_is_marked: str = HOW_IT_IS_MARKED) -> NotebookNode:
    """The notebook for the learners.

    A cell with the tag "answer" is left out. In one with the tag "questions", each fold keeps its
    question and loses its answer.
    """
    notebook = copy.deepcopy(sheet.notebook)
    notebook.cells = cells = [cell for cell in notebook.cells if not has_tag(cell, "answer")]
    for cell in cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
            cell.source = re.sub(_IMPORT_OF_ANSWER, r"\1", cell.source)
        else:
            text = re.sub(_OFFER_OF_ANSWER, "", cell.source)
            if has_tag(cell, "questions"):
                text = re.sub(_FOLD, r"**To think about.** \1", text)
            cell.source = re.sub(_LINK_WITHIN_THE_COURSE, r"\1", text)
    names = ", ".join(f"`{name}`" for name in sheet.rubric.exercises)
    made_with = MADE_WITH.format(sheet.rubric.stamp, sheet.options, names)
    cells.insert(1, new_markdown_cell(f"{how_it_is_marked}\n\n{made_with}", id="handing-in"))
    if sheet.problems:
        cells.append(new_markdown_cell(NO_CHECK, id="assessed"))
    for number, problem in enumerate(sheet.problems.values(), start=1):
        heading = f"### Problem {number}: `{problem.name}`"
        text = f"{heading}\n\n{problem.task}\n\n```python\n{problem.example}\n```"
        cells += [
            new_markdown_cell(text, id=f"problem-{number}"),
            new_code_cell(problem.stub, id=f"stub-{number}", metadata={"tags": ["exercise"]}),
        ]
    notebook.metadata["othello_sheet"] = sheet.rubric.stamp
    return notebook


def for_nbgrader(sheet: Sheet) -> NotebookNode:
    """nbgrader's source notebook. Each solution has its test below it, and so before its check.

    nbgrader's feedback shows the test, so it has a problem's recorded trials and not its solution.
    """
    notebook = handout(sheet, HOW_NBGRADER_MARKS)
    exercises = sheet.rubric.exercises
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if name := exercise_in(cell):
            body = f"### BEGIN SOLUTION\n{_solution(sheet, name, cell.source)}\n### END SOLUTION"
            cell.source = cell.source.removesuffix("    ...") + textwrap.indent(body, "    ")
            cell.metadata["nbgrader"] = dict(_USUAL, grade_id=name, solution=True)
            test = NBGRADER_TEST.format(name, list(exercises), exercises[name])
            about = dict(_USUAL, grade_id=f"mark-{name}", grade=True, locked=True, points=1)
            cells.append(new_code_cell(test, id=f"mark-{name}"[:64], metadata={"nbgrader": about}))
    notebook.cells = cells
    return notebook


def _solution(sheet: Sheet, name: str, stub: str) -> str:
    """A body for the stub, whose first lines the learner keeps. It holds the whole answer."""
    if name in sheet.problems:
        return sheet.problems[name].solution
    source = ready_to_paste(EXERCISES[name].reference, already_there=sheet.rubric.exercises)
    parameters = ast.parse(stub).body[0].args.args  # type: ignore[attr-defined]
    return f"{source}\nreturn {name}({', '.join(each.arg for each in parameters)})"
