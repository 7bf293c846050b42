"""`othello start` and `othello reset`."""

import os
import signal
import subprocess
import sys
import sysconfig
from argparse import Namespace
from itertools import pairwise
from pathlib import Path

from othello_course import course_copy
from othello_course.terminal import say
from othello_lib import OthelloError


def start(options: Namespace) -> None:
    """Copy the lessons to a folder, and open them in JupyterLab.

    No file that is there is ever changed. Without DIR it uses the copy that you are in, or else
    othello-course. Other options, such as --port 9999 or --no-browser, go to JupyterLab.
    """
    given = None
    for_jupyter = []
    for before, word in pairwise(["", *(word for word in options.words if word != "--")]):
        if word.startswith("-") or _takes_a_value(before):
            for_jupyter.append(word)
        elif given is None:
            given = word
        else:
            raise OthelloError(f"Give one folder, and not both {given} and {word}.")
    if options.copy_only and for_jupyter:
        raise OthelloError(f"--copy-only opens no JupyterLab to take {' '.join(for_jupyter)}.")

    folder = course_copy.find_folder(given)
    total = len(course_copy.lessons())
    if copied := course_copy.copy_missing(folder):
        say(f"Copied {copied} of the {total} lessons to {folder}.")
    if copied < total:
        say(f"The lessons that were in {folder} are as you left them.")
    if not options.copy_only:
        _open_jupyterlab(folder, for_jupyter)


def _takes_a_value(word: str) -> bool:
    """Whether it is an option of JupyterLab's that the next word belongs to, as --port is."""
    if not word.startswith("-") or "=" in word:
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
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command, env=variables))


def reset(options: Namespace) -> None:
    """Restore one lesson, keeping a copy of your version."""
    lesson = course_copy.find_lesson(options.lesson)
    folder = course_copy.find_folder(options.folder)
    kept = course_copy.restore(lesson, folder)
    say(f"{folder / lesson} is as the course gives it.")
    if kept:
        say(f"Your version is now {kept}.")
        say("If the lesson is open in JupyterLab, choose File > Reload Notebook from Disk.")
