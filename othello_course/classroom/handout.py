"""A lesson as it is handed out: stubs, hints and checks, but no outputs and no answers."""

import re

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from othello_course.classroom.hand_in import made_with
from othello_course.classroom.problems import Problem
from othello_course.classroom.sheet import Sheet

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

_FOLD = re.compile(r"<details><summary>(.*?)</summary>.*?</details>", re.DOTALL)
_OFFER_OF_THE_ANSWER = re.compile(r' ?<span class="live">[^<]*`answer\([^<]*</span>')
_LINK_WITHIN_THE_COURSE = re.compile(r"\[([^\[\]]+)\]\((?:\.\./)?[\w/-]+\.(?:ipynb|md)[^)]*\)")


def handout(sheet: Sheet, how_it_is_marked: str = HOW_IT_IS_MARKED) -> nbformat.NotebookNode:
    notebook = sheet.notebook()
    notebook.cells = [
        cell for cell in notebook.cells if "answer" not in cell.metadata.get("tags", [])
    ]
    for cell in notebook.cells:
        if "questions" in cell.metadata.get("tags", []):
            cell.source = _FOLD.sub(r"**To think about.** \1", cell.source)
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None, source=_without_answer(cell.source))
        else:
            text = _OFFER_OF_THE_ANSWER.sub("", cell.source)
            cell.source = _LINK_WITHIN_THE_COURSE.sub(r"\1", text).strip()
    note = f"{how_it_is_marked}\n\n{made_with(sheet.rubric, sheet.options)}"
    notebook.cells.insert(1, new_markdown_cell(note, id="handing-in"))
    if sheet.problems:
        notebook.cells.append(new_markdown_cell(NO_CHECK, id="assessed"))
    for number, (name, problem) in enumerate(sheet.problems.items(), start=1):
        notebook.cells += _cells_of(number, name, problem)
    notebook.metadata["othello_sheet"] = sheet.rubric.stamp
    return notebook


def _without_answer(code: str) -> str:
    return re.sub(r"(?m)^(from othello_lib\.toolbox import.*?)(?:, answer\b| answer,)", r"\1", code)


def _cells_of(number: int, name: str, problem: Problem) -> list[nbformat.NotebookNode]:
    text = f"### Problem {number}: `{name}`\n\n{problem.task}\n\n```python\n{problem.example}\n```"
    stub = f"def {name}({', '.join(problem.arguments)}):\n    ..."
    return [
        new_markdown_cell(text, id=f"problem-{number}"),
        new_code_cell(stub, id=f"problem-{number}-stub", metadata={"tags": ["exercise"]}),
    ]
