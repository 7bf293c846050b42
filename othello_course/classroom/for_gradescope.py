"""Gradescope's autograder: its zip, and the program that marks one submission inside it."""

import io
import json
import re
import sys
import time
import zipfile
from importlib import metadata
from pathlib import Path

from othello_course import places
from othello_course.classroom.folders import handed_in
from othello_course.classroom.hand_in import HandIn, Rubric
from othello_course.classroom.marking import mark
from othello_lib import OthelloError, files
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
NOT_MARKED = "Not marked: the machine failed or ran out of time. Hand in again."


def autograder_zip(file_name: str, rubric: Rubric) -> bytes:
    """The zip for the hand-out of this name. It carries both packages, which are on no index."""
    contents: dict[str, str | bytes] = {
        "setup.sh": SET_UP,
        "run_autograder": RUN,
        "requirements.txt": _requirements(),
        "rubric.json": json.dumps([file_name, rubric]),
    }
    for folder in (*PACKAGES, places.DATA):
        name = folder.name if folder in PACKAGES else "othello_course/course/data"  # as in a wheel
        for path in filter(Path.is_file, folder.rglob("*")):
            if folder not in PACKAGES or path.suffix in (".py", ".js", ".css"):
                contents[f"{name}/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in sorted(contents):
            entry = zipfile.ZipInfo(name)  # without a date, so the same sheet gives the same zip
            entry.external_attr = 0o100755 << 16  # the scripts must be executable
            archive.writestr(entry, contents[name], zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _requirements() -> str:
    """The course's dependencies, in the versions that the teacher has."""
    needed = (each for each in metadata.requires("othello-course") or [] if "extra ==" not in each)
    names = {re.split(r"[^\w-]", each)[0] for each in needed} - {"jupyterlab"} | {"jaxlib"}
    return "".join(f"{name}=={metadata.version(name)}\n" for name in sorted(names))


def grade(root: Path) -> None:
    """Mark the submission in the autograder's folder, and write its results."""

    def write(**results: object) -> None:
        text = json.dumps({"output_format": "text", "test_output_format": "text", **results})
        files.write_whole(root / "results/results.json", text.encode())

    write(score=0, output="Marking was stopped before it finished. Please tell your teacher.")
    file_name, fields = json.loads((root / "source/rubric.json").read_bytes())
    try:
        hand_in = HandIn(_the_notebook(root / "submission", file_name), Rubric(*fields))
        if hand_in.notes:
            raise OthelloError(*hand_in.notes)
    except OthelloError as error:
        return write(score=0, output=f"Not marked. {error} Hand in one notebook of this hand-out.")
    faults = mark(hand_in, deadline=time.monotonic() + SECONDS).faults
    tests = []
    for name, recorded in hand_in.rubric.exercises.items():
        visibility = "after_published" if recorded else "visible"
        test = dict(name=name, max_score=1, visibility=visibility, output=NOT_MARKED)
        if name in faults:
            test.update(score=int(not faults[name]), output=faults[name] or "It is right.")
        tests.append(test)
    write(score=sum(not fault for fault in faults.values()), tests=tests)


def _the_notebook(folder: Path, file_name: str) -> Path:
    """The only notebook in the folder, or else the only one that has the hand-out's name."""
    paths = handed_in(folder, (".ipynb",)).values()
    first, *others = [path for path in paths if path.name == file_name] or paths
    if others:
        raise OthelloError(f"There are {len(paths)} notebooks.")
    return first


if __name__ == "__main__":
    grade(Path.cwd().parent)
