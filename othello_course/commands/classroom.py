"""`othello handout` and `othello mark`."""

import argparse
import os
import tokenize
from collections.abc import Iterable
from pathlib import Path

import nbformat

from othello_course import course_copy
from othello_course.classroom.examining import AGENTS
from othello_course.classroom.folders import handed_in
from othello_course.classroom.for_gradescope import autograder_zip
from othello_course.classroom.for_nbgrader import source_notebook
from othello_course.classroom.hand_in import OtherSheet, read_hand_in
from othello_course.classroom.handout import handout
from othello_course.classroom.marking import Limits, feedback, mark_all
from othello_course.classroom.sheet import Sheet
from othello_course.games.csv_files import save_csv
from othello_course.games.games import counted, printable
from othello_course.studies.workers import default_workers
from othello_course.terminal import say
from othello_lib import files
from othello_lib.errors import OthelloError, check_seed, number_between, whole_number

NO_SANDBOX = "Marking runs the learners' code with your rights. It is no sandbox."
USUAL = Limits()


def add_commands(commands: argparse._SubParsersAction) -> None:
    give = commands.add_parser("handout", help="write a lesson without its outputs and answers")
    give.set_defaults(command=_handout)
    _add_sheet(give)
    give.add_argument("--out", required=True, metavar="DIR", help="the folder to write it to")
    give.add_argument(
        "--format", choices=["notebook", "nbgrader", "gradescope"], default="notebook"
    )

    mark = commands.add_parser("mark", help="mark a folder of notebooks", epilog=NO_SANDBOX)
    mark.set_defaults(command=_mark)
    _add_sheet(mark)
    add = mark.add_argument
    add("folder", metavar="DIR", help="the notebooks, which may be in folders of their own")
    add("--out", default="marks.csv", metavar="FILE.csv", help="the marks (default: %(default)s)")
    add("--train", action="store_true", help="also train each agent, and play it against HEUR")
    add(
        "--seconds", type=float, default=USUAL.seconds, help="for a function (default: %(default)s)"
    )
    add(
        "--memory", type=float, default=USUAL.megabytes, metavar="MB", help="(default: %(default)s)"
    )
    add("--workers", type=int, metavar="N", help="notebooks at once (default: one for each core)")


def _add_sheet(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("lesson", metavar="NN", help="the lesson's number, such as 04 or 02a")
    add("--seed", type=int, metavar="N", help="add the fresh problem, with numbers from this seed")
    add("--extra", metavar="FILE.py", help="add exercises of your own")


def _sheet(options: argparse.Namespace) -> Sheet:
    lesson = course_copy.number_of(course_copy.find_lesson(options.lesson))
    seed = None if options.seed is None else check_seed("--seed", options.seed)
    if options.extra is None:
        return Sheet(lesson, seed)
    path = files.as_path(options.extra)
    try:
        with tokenize.open(path) as file:  # as Python itself would read it
            return Sheet(lesson, seed, file.read(), path.name)
    except (OSError, SyntaxError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "it is not Python in UTF-8"
        raise OthelloError(f"Cannot read {path}: {cause}.") from None


def _handout(options: argparse.Namespace) -> None:
    sheet, folder = _sheet(options), files.as_path(options.out)
    notebook = source_notebook(sheet) if options.format == "nbgrader" else handout(sheet)
    written = {folder / sheet.path.name: f"{nbformat.writes(notebook)}\n".encode()}
    if options.format == "gradescope":
        written[folder / "autograder.zip"] = autograder_zip(sheet)
    for path, content in written.items():
        if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == content):
            raise OthelloError(f"{path} is there already. Move it, or choose another folder.")
    files.make_folder(folder)
    for path, content in written.items():
        files.write_whole(path, content)
        say(f"Wrote {path}.")
    if options.format == "nbgrader":
        say("It holds the solutions. Hand out what `nbgrader generate_assignment` makes of it.")
    elif options.format == "gradescope":
        say("The notebook is for the learners, and the zip is for Gradescope alone.")
    else:
        say(f"To mark it: othello mark {sheet.options} DIR")


def _mark(options: argparse.Namespace) -> None:
    sheet, out = _sheet(options), output_path(options.out, ".csv")
    limits = Limits(number_between("--seconds", options.seconds, 1, 3600), memory_limit(options))
    workers = default_workers() if options.workers is None else options.workers
    workers = whole_number("--workers", workers, 1, 1024)
    if options.train and sheet.number not in AGENTS:
        raise OthelloError(
            f"Lesson {sheet.number} has no agent to train. These have one: {', '.join(AGENTS)}."
        )
    notebooks = collect(options.folder, (".ipynb",))
    _refuse_other_sheet(sheet, notebooks.values())
    pages, rows, again = out.with_name(f"{out.stem}-feedback"), [], []
    for earlier in filter(os.path.lexists, (out, pages)):
        raise OthelloError(f"{earlier} is there already. Move it, or choose another --out.")
    say(f"{counted(len(notebooks), 'notebook')} to mark. {NO_SANDBOX}")
    files.make_folder(pages)
    paths = list(notebooks.values())
    marked = mark_all(sheet.rubric, paths, sheet.extra, options.train, limits, workers)
    for name, marks in zip(notebooks, marked, strict=True):
        path = pages / f"{name[: -len('.ipynb')]}.html"
        files.make_folder(path.parent)
        files.write_whole(path, feedback(name, sheet.number, marks))
        rows.append(marks.row(name, options.train))
        save_csv(rows, out)  # each time, so that an interrupt loses none
        say(printable(" ".join([f"{name}: {marks.verdict}.", *marks.notes]), 600))
        if marks.mark_again:
            again.append(printable(name, 400))
    say(f"The marks are in {out}, and a page of feedback for each learner is in {pages}.")
    if again:
        raise OthelloError(f"Some marks are left empty. Mark these again: {', '.join(again)}.")


def _refuse_other_sheet(sheet: Sheet, paths: Iterable[Path]) -> None:
    """Raise before any work if every notebook that can be read is from another hand-out."""
    refusal = None
    for path in paths:
        try:
            read_hand_in(path, sheet.rubric)
            return
        except OtherSheet as error:
            refusal = printable(f"Nothing was marked. Take {path.name}: {error}", 1000)
        except OthelloError:
            continue
    if refusal:
        raise OthelloError(refusal)


def collect(folder: str, endings: tuple[str, ...]) -> dict[str, Path]:
    wanted, left_out = handed_in(files.as_path(folder), endings)
    for reason in sorted(set(left_out.values())):
        names = (printable(name, 400) for name in left_out if left_out[name] == reason)
        say(f"Left out, as {reason}: {', '.join(names)}")
    return wanted


def output_path(given: str, ending: str) -> Path:
    """Find out now, and not after all the work, whether it can be written."""
    path = files.as_path(given)
    if path.suffix.lower() != ending or path.is_dir():
        raise OthelloError(f"--out must name a {ending} file, not {given!r}.")
    files.make_folder(path.parent)
    if not os.access(path.parent, os.W_OK):
        raise OthelloError(f"Cannot write in {path.parent}: it is read-only.")
    return path


def memory_limit(options: argparse.Namespace) -> float:
    return number_between("--memory", options.memory, 500, 1e6)
