"""The `othello` command: its parts, their options, and its exit status."""

import argparse
import sys
from collections.abc import Callable

from othello_course.classroom.marking import MEGABYTES, SECONDS
from othello_course.commands import classroom, course, review, studies
from othello_course.review.analysis import ADVISERS
from othello_course.studies.registry import STUDIES
from othello_course.studies.workers import default_workers
from othello_lib import OthelloError, __version__
from othello_lib.play.endgame import MOST_EMPTIES


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    options, words = parser.parse_known_args(arguments)
    options.words = words
    if words and options.command is not course.start:
        parser.error(f"unrecognized arguments: {' '.join(words)}")
    try:
        options.command(options)
    except OthelloError as error:
        print(f"othello: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        return 141
    except KeyboardInterrupt:
        kept = " Finished runs are kept: the same command goes on."
        print(f"\nStopped.{kept if options.command is studies.reproduce else ''}", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    about = "Open the course, rerun its studies, review a game, or teach a class."
    parser = argparse.ArgumentParser("othello", description=about)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(function: Callable, usage: str | None = None) -> Callable:
        """Add a command with the function's name and docstring. Returns its `add_argument`."""
        text = function.__doc__ or ""
        part = commands.add_parser(
            function.__name__,
            help=text.split("\n")[0],
            description=text,
            usage=usage,
            allow_abbrev=False,
        )
        part.set_defaults(command=function)
        return part.add_argument

    lesson = "the lesson's number, such as 03 or 02a"
    workers = "how many at once (default: one for each core)"
    default = "(default: %(default)s)"

    add = command(course.start, "%(prog)s [DIR] [--copy-only] [JupyterLab's options]")
    add("--copy-only", action="store_true", help="do not open JupyterLab")

    add = command(course.reset)
    add("lesson", help=lesson)
    add("folder", nargs="?", help="the lessons (default: the copy you are in, or othello-course)")

    add = command(studies.reproduce)
    add("study", nargs="?", help=f"one of {', '.join(STUDIES)} (default: all)")
    add("--scale", type=float, default=1.0, help="shorten every run, such as to 0.01 of its length")
    add("--seeds", type=int, help="stop after this many seeds")
    add("--out", help="the folder for the runs (default: results, or results/scale-S)")
    add("--workers", type=int, help=workers)
    add("--scheduler", help="send the runs to the Dask cluster at this address")

    add = command(studies.report)
    add("study", nargs="?", help="its name, or the folder of your own (default: all with runs)")
    add("--out", help="the folder of the runs (default: the course's own runs)")
    add("--json", action="store_true", help="print JSON: each study's report under its name")

    add = command(review.review)
    add("file", help="moves, CSV, PGN, GGF, WTHOR or OBF; - for standard input")
    add("--game", type=int, help="its number in the file (default: the first good one)")
    advisers = f"players or saved agents whose choices are shown (default: {' '.join(ADVISERS)})"
    add("--adviser", action="extend", nargs="+", help=advisers)
    add("--exact", type=int, default=MOST_EMPTIES, help=f"solve this many empty squares {default}")

    handout, mark = command(classroom.handout), command(classroom.mark)
    for add in (handout, mark):
        add("lesson", help=lesson)
        add("--seed", type=int, help="add the fresh problem, with numbers from this seed")
        add("--extra", help="add the exercises of your own in this Python file")
    handout("--out", required=True, help="the folder to write it to")
    handout("--format", choices=["notebook", "nbgrader", "gradescope"])
    mark("folder", help="the notebooks, which may be in folders of their own")
    mark("--out", default="marks.csv", help=f"the CSV file for the marks {default}")
    mark("--train", action="store_true", help="also train each agent, and play it against HEUR")
    mark("--seconds", type=float, default=SECONDS, help=f"for a function {default}")
    mark("--memory", type=float, default=MEGABYTES, help=f"megabytes for a notebook {default}")
    mark("--workers", type=int, default=default_workers(), help=workers)

    add = command(classroom.league)
    add("folder", help="the entries: .npz, .onnx and .player files")
    add("--out", default="league.html", help=f"the page, with a CSV file beside it {default}")
    add("--ms", type=float, default=1, help=f"milliseconds allowed a move {default}")
    add("--memory", type=float, default=4000, help=f"megabytes for all entries {default}")
    return parser


if __name__ == "__main__":
    sys.exit(main())
