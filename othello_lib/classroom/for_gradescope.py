"""Gradescope's autograder: its zip, and the program that marks one submission inside it."""

import io
import json
import re
import sys
import tempfile
import zipfile
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any

from othello_lib import files
from othello_lib.classroom.folders import handed_in
from othello_lib.classroom.marking import Limits, Marks, mark
from othello_lib.classroom.sheet import Sheet
from othello_lib.errors import OthelloError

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
_PACKAGE = Path(__file__).parents[1]


def autograder_zip(sheet: Sheet) -> bytes:
    """It carries the library and the lesson, since the course is on no package index."""
    texts = {
        "setup.sh": SET_UP,
        "run_autograder": RUN,
        "requirements.txt": _requirements(),
        "sheet.json": json.dumps(asdict(sheet)),
    }
    library = (path for ending in ("py", "js", "css") for path in _PACKAGE.rglob(f"*.{ending}"))
    course = [sheet.path, *filter(Path.is_file, files.DATA.rglob("*"))]
    paths = {path.relative_to(_PACKAGE): path for path in library}
    paths |= {"course" / path.relative_to(files.COURSE): path for path in course}
    contents = {
        f"othello_lib/{name.as_posix()}": paths[name].read_bytes() for name in sorted(paths)
    }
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

    sheet = Sheet(**json.loads((root / "source" / "sheet.json").read_bytes()))
    write(score=0, output="Marking was stopped before it finished. Please tell your teacher.")
    try:
        notebooks, _ = handed_in(root / "submission", (".ipynb",))
    except OthelloError:
        notebooks = {}
    paths = list(notebooks.values())
    paths = [path for path in paths if path.name == sheet.path.name] or paths
    if len(paths) != 1:
        return write(score=0, output=f"Hand in one notebook, and not {len(paths)}.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        marks = mark(Marks(), sheet, str(paths[0]), list(sheet.exercises), Limits(), cache)
    tests = [
        {"name": name, "score": int(not fault), "max_score": 1, "output": fault or "It is right."}
        for name, fault in marks.faults.items()
    ]
    write(score=marks.total, output="\n".join(marks.notes), tests=tests)


if __name__ == "__main__":
    grade(Path.cwd().parent)
