"""Read a learner's notebook and the modules beside it, and see which hand-out it was made from."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from othello_course.classroom.rubric import Rubric
from othello_lib.errors import OthelloError

LARGEST_FILE = 50_000_000
_MADE_WITH = re.compile(r"Hand-out (\S+) was made with `(.*)`\. Its exercises are (.*)\.")


class OtherSheet(OthelloError):
    """The notebook was handed out with other exercises than it is to be marked with."""


class HandIn(NamedTuple):
    cells: list[str]  # empty unless the cell is code
    modules: dict[str, str]  # each file's bytes, as Latin-1


def made_with(rubric: Rubric, options: str) -> str:
    """The line of a hand-out that says how it was made."""
    names = ", ".join(f"`{name}`" for name in rubric.exercises)
    return f"Hand-out {rubric.stamp} was made with `{options}`. Its exercises are {names}."


def read_hand_in(path: Path, rubric: Rubric, secret: str | None = None) -> HandIn:
    """The hand-in, less any module that has the `secret` text of a teacher's solutions."""
    try:
        if not path.is_file() or path.stat().st_size > LARGEST_FILE:
            raise ValueError(f"it is not a file of up to {LARGEST_FILE // 10**6} MB")
        notebook = json.loads(path.read_bytes())
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in notebook["cells"]]
        stamp = notebook.get("metadata", {}).get("othello_sheet")
    except OSError as error:
        raise OthelloError(f"The file cannot be read: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise OthelloError(f"The file is damaged, or is no notebook: {cause}.") from None
    _check_sheet("\n".join(text for _, text in cells), stamp, rubric)
    modules = {}
    for module in [*path.parent.glob("*.py"), *path.parent.glob("*/*.py")]:
        with suppress(OSError):
            if module.is_file() and module.stat().st_size <= LARGEST_FILE:
                text = module.read_bytes().decode("latin-1")
                if secret is None or _ascii_of(secret) not in _ascii_of(text):
                    modules[module.relative_to(path.parent).as_posix()] = text
    return HandIn([text if kind == "code" else "" for kind, text in cells], modules)


def _ascii_of(text: str) -> str:
    """What stays the same whatever the encoding and the line ends."""
    return re.sub(r"[^!-~]", "", text)


def _check_sheet(text: str, stamp: object, rubric: Rubric) -> None:
    if line := _MADE_WITH.search(text):
        names = line[3].replace("`", "").split(", ")
        if line[1] != rubric.stamp or names != list(rubric.exercises):
            raise OtherSheet(
                f"It was handed out with other exercises: {', '.join(names)}. Mark it with "
                f"`{line[2]}`, and with the course and any --extra file as they were then."
            )
    elif stamp != rubric.stamp and (stamp or not any(name in text for name in rubric.exercises)):
        raise OtherSheet(
            "It was handed out with other exercises. Mark it with the lesson, the --seed and the "
            "--extra that the hand-out was made with."
        )
