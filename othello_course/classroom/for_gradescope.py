"""Gradescope's autograder: its zip, and the program that marks one submission inside it."""

import io
import json
import re
import sys
import tempfile
import threading
import time
import zipfile
from importlib import metadata
from pathlib import Path
from typing import Any

from othello_course import places
from othello_course.classroom.folders import handed_in
from othello_course.classroom.hand_in import read_hand_in
from othello_course.classroom.marking import Limits, Marks, mark
from othello_course.classroom.rubric import Rubric
from othello_course.classroom.sheet import Sheet
from othello_lib import files
from othello_lib.errors import OthelloError
from othello_lib.learn.mistakes import PACKAGES

SET_UP = f"""\
#!/usr/bin/env bash
set -euo pipefail
cd "${{AUTOGRADER:-/autograder}}"
# The image's own Python is too old for JAX, and uv fetches a newer one.
python3 -m pip install --target tools uv
tools/bin/uv venv --python {sys.version_info.major}.{sys.version_info.minor} venv
tools/bin/uv pip install --python venv --compile-bytecode -r source/requirements.txt
"""
RUN = f"""\
#!/usr/bin/env bash
set -euo pipefail
cd "${{AUTOGRADER:-/autograder}}/source"
exec ../venv/bin/python -m {__spec__.name}
"""
SECONDS = 540  # by the clock. Gradescope allows 600 unless the teacher changes that


def autograder_zip(sheet: Sheet) -> bytes:
    """It carries the library, since the course is on no package index."""
    texts = {
        "setup.sh": SET_UP,
        "run_autograder": RUN,
        "requirements.txt": _requirements(),
        "rubric.json": json.dumps([sheet.path.name, sheet.rubric]),
    }
    code = (p for each in PACKAGES for p in each.rglob("*") if p.suffix in (".py", ".js", ".css"))
    data = filter(Path.is_file, places.DATA.rglob("*"))
    paths = {path.relative_to(PACKAGES[0].parent): path for path in code}
    paths |= {"othello_course/course" / path.relative_to(places.COURSE): path for path in data}
    contents = {name.as_posix(): paths[name].read_bytes() for name in sorted(paths)}
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in ({name: texts[name].encode() for name in texts} | contents).items():
            entry = zipfile.ZipInfo(name)  # without a date, so the same sheet gives the same zip
            entry.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _requirements() -> str:
    """The versions that the teacher has."""
    needed = (each for each in metadata.requires("othello-course") or [] if "extra ==" not in each)
    names = {re.split(r"[^\w-]", each)[0] for each in needed} - {"jupyterlab"} | {"jaxlib"}
    return "".join(f"{name}=={metadata.version(name)}\n" for name in sorted(names))


def grade(root: Path) -> None:
    def write(**results: Any) -> None:
        text = json.dumps({"output_format": "text", "test_output_format": "text", **results})
        files.write_whole(root / "results" / "results.json", text.encode())

    limits = Limits(deadline=time.monotonic() + SECONDS)
    file_name, fields = json.loads((root / "source" / "rubric.json").read_bytes())
    rubric = Rubric(*fields)
    write(score=0, output="Marking was stopped before it finished. Please tell your teacher.")
    try:
        hand_in = read_hand_in(_the_notebook(root / "submission", file_name), rubric)
    except OthelloError as error:
        return write(score=0, output=f"Not marked. {error}")
    marks = Marks(list(rubric.exercises))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        job = marks, rubric, hand_in, False, limits, cache
        marker = threading.Thread(target=mark, args=job, daemon=True)
        marker.start()
        marker.join(limits.deadline - time.monotonic())
    cause = "Marking ran out of time." if marker.is_alive() else "The machine disturbed marking."
    tests = [_test(name, rubric, marks, cause) for name in marks.names]
    write(score=sum(test.get("score", 0) for test in tests), tests=tests)


def _the_notebook(folder: Path, file_name: str) -> Path:
    try:
        paths = list(handed_in(folder, (".ipynb",))[0].values())
    except OthelloError:
        paths = []
    paths = [path for path in paths if path.name == file_name] or paths
    if len(paths) != 1:
        raise OthelloError(f"Hand in one notebook, and not {len(paths)}.")
    return paths[0]


def _test(name: str, rubric: Rubric, marks: Marks, cause: str) -> dict[str, Any]:
    visibility = "visible" if rubric.exercises[name] is None else "after_published"
    test = {"name": name, "max_score": 1, "visibility": visibility}
    if name not in marks.faults:
        return test | {"output": f"Not marked. {cause} Hand in again, or tell your teacher."}
    return test | {"score": marks.earned[name], "output": marks.faults[name] or "It is right."}


if __name__ == "__main__":
    grade(Path.cwd().parent)
