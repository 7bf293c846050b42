"""A learner's own copy of the lessons. Nothing here ever loses what a learner wrote."""

import itertools
import os
from pathlib import Path

from othello_course import places
from othello_lib import OthelloError, files

USUAL_FOLDER = "othello-course"
LESSONS = ["notebooks/[0-9][0-9]_*.ipynb", "notebooks/[0-9][0-9][a-z]_*.ipynb"]
# The pages that the lessons link to, and those that these link to in turn.
PAGES = ["README.md", "LICENSE", "docs/**/*.*", "data/README.md"]


def lessons() -> list[Path]:
    """Each lesson's path within the course, in order."""
    return _in_the_course(LESSONS)


def number_of(lesson: Path) -> str:
    """Such as 03 or 02a."""
    return lesson.name.split("_")[0]


def find_folder(given: str | None) -> Path:
    """The folder that was named, or else the copy that we are in, or else the usual one."""
    try:
        if given is not None:
            return Path(os.path.abspath(files.as_path(given)))
        here = Path.cwd()
    except FileNotFoundError:
        raise OthelloError("The current folder has been deleted. Change to another.") from None
    return next(filter(_is_a_copy, (here, here.parent)), here / USUAL_FOLDER)


def copy_missing(folder: Path) -> int:
    """Give `folder` whatever it lacks of the course. Returns how many lessons were copied."""
    missing = [p for p in _in_the_course(LESSONS + PAGES) if not os.path.lexists(folder / p)]
    for path in missing:
        write(folder / path, read(places.COURSE / path))
    return sum(lesson in missing for lesson in lessons())


def find_lesson(name: str) -> Path:
    """The lesson called 3, 03, 2a, 02a, 03_learning_a_value, or by its file's name."""
    typed = Path(name.strip()).name.lower().removesuffix(".ipynb")
    for lesson in lessons():
        if typed == lesson.stem or number_of(lesson) in (typed, f"0{typed}"):
            return lesson
    numbers = ", ".join(map(number_of, lessons()))
    raise OthelloError(f"There is no lesson {name!r}. Choose from: {numbers}.")


def restore(lesson: Path, folder: Path) -> Path | None:
    """Put a lesson back as it came. Returns where the learner's version is, if it differed."""
    if not _is_a_copy(folder):
        raise OthelloError(
            f"There are no lessons in {folder}. Name the folder that `othello start` made, "
            f"as in: othello reset {number_of(lesson)} {USUAL_FOLDER}"
        )
    ours, theirs = places.COURSE / lesson, folder / lesson
    if os.path.realpath(ours) == os.path.realpath(theirs):
        raise OthelloError(
            f"{theirs} is the original, so there is no other to restore it from. In a clone, "
            f"save a copy of your version, then run: git restore {lesson.as_posix()}"
        )
    original, kept = read(ours), None
    if os.path.exists(theirs) and (work := read(theirs)) != original:
        # Beside the lesson, so that its links still work.
        names = (theirs.with_name(f"my_{lesson.stem}_{n}.ipynb") for n in itertools.count(1))
        kept = next(name for name in names if not os.path.lexists(name))
        write(kept, work)
    write(theirs, original)
    return kept


def _in_the_course(patterns: list[str]) -> list[Path]:
    """The course's files that match, but for hidden ones."""
    found = (p.relative_to(places.COURSE) for each in patterns for p in places.COURSE.glob(each))
    return sorted(path for path in found if "/." not in path.as_posix())


def _is_a_copy(folder: Path) -> bool:
    return any(os.path.lexists(folder / lesson) for lesson in lessons())


def read(path: Path) -> bytes:
    """The file's content, or an OthelloError that says why it cannot be read."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise OthelloError(f"Cannot read {path}: {error.strerror}.") from None


def write(path: Path, content: bytes) -> None:
    """Write the file whole, and make its folder if there is none."""
    places.make_folder(path.parent)
    files.write_whole(path, content)
