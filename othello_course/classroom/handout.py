"""A lesson as it is handed out: stubs, hints and checks, but no outputs and no answers."""

import copy
import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from othello_course.classroom.hand_in import MADE_WITH
from othello_course.classroom.sheet import Sheet, has_tag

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
            cell.source = re.sub(_LINK_WITHIN_THE_COURSE, r"\1", text).strip()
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
