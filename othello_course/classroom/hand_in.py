"""A learner's notebook and the modules beside it, and the marks that it has been given."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

LARGEST_FILE = 50_000_000
TRAINING = "The training"
MADE_WITH = "Hand-out {} was made with `{}`. Its exercises are {}."  # the stamp, options and names
# The one exercise of the first release that has kept its name, but takes other arguments now.
RETIRED = "def td_step(env, act,"


class Rubric(NamedTuple):
    """All that is needed to mark a hand-out, without any teacher's solution."""

    lesson: str  # its number
    stamp: str
    course_cells: list[str]
    exercises: dict[str, str | None]  # an assessed problem has its recorded trials


class HandIn:
    """A notebook to be marked. This goes to the learner's process, so it keeps no path.

    A module that has the `secret` text of the teacher's solutions is left behind.
    """

    def __init__(self, path: Path, rubric: Rubric, secret: bytes = b"") -> None:
        self.rubric = rubric
        self.cells: list[str] = []  # empty unless the cell is code
        self.modules = _modules_in(path.parent, secret)
        self.notes: list[str] = []
        # What is wrong with each exercise that was judged, or "". TRAINING has words on the agent.
        self.faults: dict[str, str] = {}
        self.score: float | None = None
        self.mark_again = False  # the machine or the options are at fault, and not the hand-in
        try:
            self._read_notebook(path)
        except OSError as error:
            self.notes.append(f"The file cannot be read: {error.strerror}.")
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            self.notes.append(f"The file is damaged, or is no notebook: {cause}.")

    def marks(self) -> dict:
        """1 or 0 for each exercise, and their "total". What could not be judged is None."""
        marks: dict = {
            name: int(not self.faults[name]) if name in self.faults else None
            for name in self.rubric.exercises
        }
        return marks | {"total": None if None in marks.values() else sum(marks.values())}

    def verdict(self) -> str:
        """The total in words, such as "3 of 4"."""
        total = self.marks()["total"]
        return "not marked" if total is None else f"{total} of {len(self.rubric.exercises)}"

    def _read_notebook(self, path: Path) -> None:
        notebook = json.loads(_read(path))
        text = ""
        for cell in notebook["cells"]:
            source = "".join(cell["source"])
            self.cells.append(source if cell["cell_type"] == "code" else "")
            text += f"{source}\n"
        stamp = notebook.get("metadata", {}).get("othello_sheet")
        if way_out := _other_sheet(text, stamp, self.rubric):
            self.notes.append(f"It was handed out with other exercises. {way_out}")
            self.mark_again = True


def _read(path: Path) -> bytes:
    if not path.is_file() or path.stat().st_size > LARGEST_FILE:
        raise ValueError(f"it is not a file of up to {LARGEST_FILE // 10**6} MB")
    return path.read_bytes()


def _modules_in(folder: Path, secret: bytes) -> dict[Path, bytes]:
    modules = {}
    for path in [*folder.glob("*.py"), *folder.glob("*/*.py")]:
        with suppress(OSError, ValueError):
            code = _read(path)
            if not secret or _ascii_of(secret) not in _ascii_of(code):
                modules[path.relative_to(folder)] = code
    return modules


def _ascii_of(text: bytes) -> bytes:
    """What stays the same whatever the encoding and the line ends."""
    return re.sub(rb"[^!-~]", b"", text)


def _other_sheet(text: str, stamp: object, rubric: Rubric) -> str | None:
    """What to do if the notebook with this text and stamp does not have the rubric's exercises."""
    if line := re.search(MADE_WITH.format(r"(\S+)", "(.*)", "(.*)"), text):
        if line[1] == rubric.stamp and re.findall(r"\w+", line[3]) == list(rubric.exercises):
            return None
        return (
            f"Its own are {line[3]}. Mark it with `{line[2]}`, and with the course and any --extra "
            "file as they were then."
        )
    # A hand-out from the first release has only the stamp, and a plain lesson not even that. Both
    # have checks, and must name every exercise. A notebook written from scratch may leave some out.
    enough = all if "check(" in text else any
    has_ours = enough(name in text for name in rubric.exercises) and RETIRED not in text
    if has_ours and stamp in (None, rubric.stamp):
        return None
    return (
        "Mark it with the lesson, the --seed, the --extra and the release of the course that the "
        "hand-out was made with."
    )
