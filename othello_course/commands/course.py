"""`othello start` and `othello reset`."""

import argparse
import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

from othello_course import course_copy
from othello_course.terminal import say

WHERE = f"the lessons' folder (default: the one you are in, or else {course_copy.USUAL_FOLDER})"


def add_commands(commands: argparse._SubParsersAction) -> None:
    # Most of its options are JupyterLab's, which argparse would refuse. With a prefix that nobody
    # can type, they all arrive as plain words, for `_start` to sort out.
    about = "copy the lessons to a folder, and open them in JupyterLab"
    start = commands.add_parser("start", help=about, add_help=False, prefix_chars="\0")
    start.set_defaults(command=_start)
    start.add_argument("words", nargs=argparse.REMAINDER)

    reset = commands.add_parser("reset", help="restore one lesson, keeping a copy of your version")
    reset.set_defaults(command=_reset)
    reset.add_argument("lesson", metavar="NN", help="the lesson's number, such as 03 or 02a")
    reset.add_argument("folder", nargs="?", metavar="DIR", help=WHERE)


def _start(options: argparse.Namespace) -> None:
    parser = argparse.ArgumentParser(
        prog="othello start",
        description="Copy the lessons and open the first. No file that is there is ever changed.",
        epilog="Other options, such as --port 9999 or --no-browser, go to JupyterLab.",
        allow_abbrev=False,
    )
    parser.add_argument("folder", nargs="?", metavar="DIR", help=WHERE)
    parser.add_argument("--copy-only", action="store_true", help="do not open JupyterLab")
    ours, for_jupyter = _sort_out(options.words)
    chosen = parser.parse_args(ours)
    if chosen.copy_only and for_jupyter:
        parser.error(f"--copy-only opens no JupyterLab to take {' '.join(for_jupyter)}")

    folder = course_copy.find_folder(chosen.folder)
    copied, total = len(course_copy.copy_missing(folder)), len(course_copy.lessons())
    if copied:
        say(f"Copied {copied} of the {total} lessons to {folder}.")
    if copied < total:
        say(f"The lessons that were in {folder} are as you left them.")
    if not chosen.copy_only:
        _open_jupyterlab(folder, for_jupyter)


def _sort_out(words: list[str]) -> tuple[list[str], list[str]]:
    """Our own arguments, and JupyterLab's. In `--port 9999`, 9999 is not a folder."""
    ours: list[str] = []
    for_jupyter: list[str] = []
    before = ""
    for word in words:
        if word.startswith("-"):
            is_ours = word in ("-h", "--help", "--copy-only")
        else:
            is_ours = before in ours or not _takes_a_value(before)
        if word != "--":
            (ours if is_ours else for_jupyter).append(word)
        before = word
    return ours, for_jupyter


def _takes_a_value(word: str) -> bool:
    if not word.startswith("-") or word == "--" or "=" in word:
        return False
    from jupyterlab.labapp import LabApp  # slow, and seldom needed

    return word.lstrip("-") not in LabApp.flags


def _open_jupyterlab(folder: Path, arguments: list[str]) -> None:
    """From here on Ctrl-C and the exit status are JupyterLab's business."""
    command = [
        *(sys.executable, "-P", "-m", "jupyterlab"),  # -P: a learner's random.py is not Python's
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab/tree/{course_copy.lessons()[0].as_posix()}",
        *arguments,
    ]
    variables = os.environ | {
        # Otherwise a "python3" kernel left by some other project may be chosen over ours.
        "JUPYTER_PREFER_ENV_PATH": "1",
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ.get("PATH", os.defpath),
    }
    if os.name == "posix":
        os.execve(sys.executable, command, variables)  # which also frees the memory that JAX took
    signal.signal(signal.SIGINT, lambda number, frame: None)
    sys.exit(subprocess.call(command, env=variables))


def _reset(options: argparse.Namespace) -> None:
    lesson, folder = (
        course_copy.find_lesson(options.lesson),
        course_copy.find_folder(options.folder),
    )
    kept = course_copy.restore(lesson, folder)
    say(f"{folder / lesson} is as the course gives it.")
    if kept:
        say(f"Your version is now {kept}.")
        say("If the lesson is open in JupyterLab, choose File > Reload Notebook from Disk.")
