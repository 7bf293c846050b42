"""`othello handout`, `othello mark` and `othello league`."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.pool import ThreadPool
from pathlib import Path

from othello_course.classroom import for_gradescope, marking
from othello_course.classroom.class_league import ENDINGS, ClassLeague
from othello_course.classroom.examining import AGENTS
from othello_course.classroom.folders import handed_in
from othello_course.classroom.hand_in import HandIn
from othello_course.classroom.league_page import league_page
from othello_course.course_copy import write
from othello_course.games.csv_files import save_csv
from othello_course.games.games import counted, printable
from othello_course.places import make_folder
from othello_course.terminal import say
from othello_lib.errors import OthelloError, number_between, whole_number
from othello_lib.files import as_path

THERE_ALREADY = "{} is there already. Move it, or choose another --out."


def handout(options: Namespace) -> None:
    """Write a lesson without its outputs and answers."""
    import nbformat  # here, because it takes as long to import as all that other commands need

    from othello_course.classroom import handout as notebooks
    from othello_course.classroom.sheet import Sheet

    sheet = Sheet(options.lesson, options.seed, options.extra)
    path = as_path(options.out) / sheet.path.name
    notebook = notebooks.handout(sheet)
    advice = f"To mark it: othello mark {sheet.options} DIR"
    contents = {}
    if options.format == "nbgrader":
        notebook = notebooks.for_nbgrader(sheet)
        advice = "It holds the solutions. Hand out what `nbgrader generate_assignment` makes of it."
    elif options.format == "gradescope":
        packed = for_gradescope.autograder_zip(path.name, sheet.rubric)
        contents[path.with_name("autograder.zip")] = packed
        advice = "The notebook is for the learners, and the zip is for Gradescope alone."
    contents[path] = f"{nbformat.writes(notebook)}\n".encode()
    for path, content in contents.items():
        if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == content):
            raise OthelloError(THERE_ALREADY.format(path))
    for path, content in contents.items():
        write(path, content)
        say(f"Wrote {path}.")
    say(advice)


def mark(options: Namespace) -> None:
    """Mark a folder of notebooks.

    Marking runs the learners' code with your rights. It is no sandbox.
    """
    from othello_course.classroom.sheet import Sheet  # which imports nbformat

    sheet = Sheet(options.lesson, options.seed, options.extra)
    seconds = number_between("--seconds", options.seconds, 1, 3600)
    megabytes = number_between("--memory", options.memory, 500, 1e6)
    workers = whole_number("--workers", options.workers, 1, 1024)
    if options.train and sheet.rubric.lesson not in AGENTS:
        raise OthelloError(f"It has no agent to train. These lessons do: {', '.join(AGENTS)}.")
    paths = handed_in(as_path(options.folder), (".ipynb",))
    hand_ins = {name: HandIn(path, sheet.rubric, sheet.secret) for name, path in paths.items()}
    refusals = [f"{name}: {each.notes[0]}" for name, each in hand_ins.items() if each.mark_again]
    if refusals and all(each.notes for each in hand_ins.values()):
        raise OthelloError(printable(f"Nothing was marked. Take {refusals[0]}", 1000))

    mark_one = partial(marking.mark, trains=options.train, seconds=seconds, megabytes=megabytes)
    # Unlike an executor, a pool does not hold up a Ctrl-C.
    with _new_file(options.out, ".csv") as table, ThreadPool(workers) as pool:
        pages = table.with_name(f"{table.stem}-feedback")
        if os.path.lexists(pages):
            raise OthelloError(THERE_ALREADY.format(pages))
        say(
            f"{counted(len(paths), 'notebook')} to mark. Marking runs the learners' code with your "
            "rights. It is no sandbox."
        )
        rows = []
        for name, hand_in in zip(paths, pool.imap(mark_one, hand_ins.values()), strict=True):
            write(pages / Path(name).with_suffix(".html"), marking.feedback(name, hand_in))
            score = {"score": hand_in.score} if options.train else {}
            note = " ".join(hand_in.notes)
            rows.append({"file": name, **hand_in.marks(), **score, "note": note})
            save_csv(rows, table)  # each time, so that an interrupt loses none
            say(printable(f"{name}: {hand_in.verdict()}. {note}", 600))
    say(f"The marks are in {table}, and a page of feedback for each learner is in {pages}.")
    if again := [printable(name, 400) for name in paths if hand_ins[name].mark_again]:
        raise OthelloError(f"Some marks are left empty. Mark these again: {', '.join(again)}.")


def league(options: Namespace) -> None:
    """Rate a folder of agents, and write a web page."""
    milliseconds = number_between("--ms", options.ms, 0.001, 1e3)
    megabytes = number_between("--memory", options.memory, 500, 1e6)
    entries = handed_in(as_path(options.folder), ENDINGS)
    with (
        _new_file(options.out, ".html") as page,
        _new_file(page.with_suffix(".csv"), ".csv") as table,
    ):
        held = ClassLeague(entries, milliseconds, megabytes)
        write(page, league_page(held))
        save_csv(held.rows, table)
    for row in held.rated:
        flag = row["plays_like"] and f"  (plays like {row['plays_like']})"
        say(f"{row['place']:3} {round(row['elo']):6}  {printable(row['player'] + flag, 600)}")
    for name, cause in held.forfeits.items():
        say(printable(f"{name} forfeits. {cause}", 600))
    say(f"The league is in {page} and {table}.")


@contextmanager
def _new_file(given: object, ending: str) -> Iterator[Path]:
    """Claim a file's name before the work, so that no earlier result is lost. Empty, it goes."""
    path = as_path(given)
    if path.suffix.lower() != ending:
        raise OthelloError(f"--out must name a {ending} file, not {given!r}.")
    make_folder(path.parent)
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        raise OthelloError(THERE_ALREADY.format(path)) from None
    except OSError as error:
        raise OthelloError(f"Cannot save {path}: {error.strerror}.") from None
    try:
        yield path
    finally:
        with suppress(OSError):
            if not path.stat().st_size:
                path.unlink()
