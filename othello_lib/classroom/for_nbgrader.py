"""A hand-out as nbgrader's source notebook, and what its hidden tests call.

nbgrader runs every cell, allows each 30 s, and gives no marks to one that writes to stderr. So
while it grades, the lesson's cells are passed over, their text is marked in the background just as
`othello mark` would, and each test only waits a little for its own verdict.
"""

import tempfile
import textwrap
import threading
import time
from typing import Any

import nbformat
from IPython import get_ipython
from nbformat.v4 import new_code_cell, new_markdown_cell

from othello_lib.classroom.handout import handout
from othello_lib.classroom.marking import Limits, Marks, mark
from othello_lib.classroom.sheet import Sheet, exercise_in
from othello_lib.teach.source import ready_to_paste

PATIENCE = 25  # seconds in one cell
WAITS = 5  # cells that do nothing but wait
FOR_MARKING = "# For marking"
SKIP_THE_LESSON = f'''\
{FOR_MARKING}: leave this cell as it is. It does nothing while you work.
import os

if os.environ.get("NBGRADER_EXECUTION"):
    get_ipython().input_transformers_cleanup.append(
        lambda lines: lines if "".join(lines).startswith("{FOR_MARKING}") else []
    )'''


def source_notebook(sheet: Sheet) -> nbformat.NotebookNode:
    notebook = handout(sheet)
    for cell in notebook.cells:
        if name := exercise_in(cell):
            solution = textwrap.indent(_between("SOLUTION", _solution(sheet, name, cell)), "    ")
            cell.source = cell.source.removesuffix("    ...") + solution
            cell.metadata["nbgrader"] = _about(name, locked=False, solution=True)
    about_it = {"nbgrader": _about("skip-the-lesson")}
    notebook.cells.insert(0, new_code_cell(SKIP_THE_LESSON, id="skip", metadata=about_it))
    begin = f"from {__name__} import Marker\nmarker = Marker({sheet.number!r}, {sheet.seed!r}"
    notebook.cells += [
        new_markdown_cell("## Marks\n\nLeave the cells below as they are.", id="marks"),
        _test("begin", 0, f"{begin}, {sheet.extra!r})"),
        *(_test(f"wait-{n + 1}", 0, "marker.wait()") for n in range(WAITS)),
        *(_test(f"mark-{name}", 1, f"marker.expect({name!r})") for name in sheet.exercises),
    ]
    return notebook


class Marker:
    """Marks the cells that this kernel has been sent. Teachers' source notebooks call it."""

    def __init__(self, lesson: str, seed: int | None, extra: str | None) -> None:
        sheet, self._marks = Sheet(lesson, seed, extra), Marks()
        history = get_ipython().history_manager.input_hist_raw
        cells = [text for text in history if not text.startswith(FOR_MARKING)]

        def work() -> None:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
                mark(self._marks, sheet, cells, list(sheet.exercises), Limits(PATIENCE), cache)

        self._worker = threading.Thread(target=work, daemon=True)
        self._worker.start()

    def wait(self, name: str | None = None) -> None:
        deadline = time.monotonic() + PATIENCE
        while self._worker.is_alive() and time.monotonic() < deadline:
            if name in self._marks.faults:
                return
            self._worker.join(0.1)

    def expect(self, name: str) -> None:
        self.wait(name)
        late = "Marking ran out of time before it came to this. `othello mark` has no such limit."
        if fault := self._marks.faults.get(name, late):
            raise AssertionError(f"{name}: {fault}")


def _solution(sheet: Sheet, name: str, stub: nbformat.NotebookNode) -> str:
    """The whole answer goes inside the stub, whose first lines the learner keeps."""
    if name in sheet.problems:
        return sheet.problems[name].solution
    source = ready_to_paste(sheet.exercises[name].reference, already_there=sheet.exercises)
    parameters = stub.source.partition("(")[2].partition("):\n")[0].split(",")
    return f"{source}\nreturn {name}({','.join(each.split('=')[0] for each in parameters)})"


def _between(what: str, code: str) -> str:
    return f"### BEGIN {what}\n{code}\n### END {what}"


def _test(name: str, points: int, code: str) -> nbformat.NotebookNode:
    source = f"{FOR_MARKING}: {name}\n{_between('HIDDEN TESTS', code)}"
    about_it = {"nbgrader": _about(name, grade=True, points=points)}
    return new_code_cell(source, id=name[:64], metadata=about_it)


def _about(name: str, **kind: Any) -> dict[str, Any]:
    usual = {"grade": False, "locked": True, "solution": False, "task": False}
    return {"schema_version": 3, "grade_id": name, **usual, **kind}
