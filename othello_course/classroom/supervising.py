"""Run other people's work in a process of its own, with limits on time and memory.

This guards against accidents. It is no sandbox: the process may do whatever its user may.
"""

import atexit
import math
import os
import pickle
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from subprocess import DEVNULL
from typing import TextIO

import psutil

TO_START = 120  # seconds
IDLE = 0.01  # a process that gets less than this share of a processor is not computing
# SIGHUP, SIGINT, SIGKILL and SIGTERM; a kill on Windows; and 1 is also a failure of our own code.
_ENDED_FROM_OUTSIDE = -1, -2, -9, -15, 1, 15


class Stopped(Exception):
    """The process did not finish. The message says why, as in "ran out of time"."""


class Disturbed(Stopped):
    """The machine is at fault, and not the work, so another try may well succeed."""


def supervised(work: Callable, megabytes: float, deadline: float = math.inf) -> Iterator[dict]:
    """Call `work(report)` in a new process, and yield the keywords of each call of `report`.

    A keyword "seconds" gives the time allowed until the next report. It is counted as computing,
    so a busy machine only takes longer. Only the `deadline` is by the clock, `time.monotonic`.
    The process starts in a folder of its own, without the caller's environment variables.
    """
    try:
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            Path(folder, ".reports").open("w+") as reports,
        ):
            Path(folder, ".job").write_bytes(pickle.dumps((work, megabytes, os.getpid())))
            with psutil.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=DEVNULL,
                stdout=DEVNULL,
                stderr=DEVNULL,
                cwd=folder,
                env=_environment(folder),
                start_new_session=True,
            ) as process:
                try:
                    yield from _follow(process, reports, megabytes, deadline)
                finally:
                    _ask_family(process, psutil.Process.kill)
    except OSError as error:
        raise Disturbed(f"could not be started: {error.strerror}") from None


def _environment(folder: str) -> dict[str, str]:
    """The variables for a process whose home is this folder."""
    private = {os.getcwd()} - {str(Path(__file__).parents[2])}  # unless the packages are in it
    imports = [path for path in map(os.path.abspath, sys.path) if path not in private]
    needed_to_start = os.environ.keys() & {"SYSTEMROOT", "LD_LIBRARY_PATH"}
    return {
        **{name: os.environ[name] for name in needed_to_start},
        **dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "TEMP"], folder),
        "PYTHONPATH": os.pathsep.join(imports),
        "PJRT_NPROC": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "JAX_PLATFORMS": "cpu",
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": _cache_folder(),
        "JAX_COMPILATION_CACHE_DIR": _cache_folder(),
        "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
    }


@cache
def _cache_folder() -> str:
    """The folder in which this program's processes share what they compile. It goes at exit."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _follow(
    process: psutil.Popen, reports: TextIO, megabytes: float, deadline: float
) -> Iterator[dict]:
    """Yield the process's reports until it has finished, or raise `Stopped`."""
    allowed = TO_START
    step_began = progress = 0.0  # in seconds of computing
    progressed_at = time.monotonic()
    unread = ""
    while time.monotonic() < deadline:
        time.sleep(0.1)
        status = process.poll()
        seconds = sum(_ask_family(process, lambda each: sum(each.cpu_times()[:2])))
        memory = sum(_ask_family(process, _megabytes))
        *lines, unread = (unread + reports.read()).split("\n")
        for line in lines:
            report = pickle.loads(bytes.fromhex(line))  # it can do no more than the process could
            if not report:
                return
            yield report
            allowed = report.get("seconds", TO_START)
            step_began = seconds
        if status in _ENDED_FROM_OUTSIDE:
            raise Disturbed("was ended from outside, as when memory runs out, or Python failed")
        if status is not None:
            raise Stopped("ended the process, or crashed it")
        if memory > megabytes:
            raise Stopped(f"used more than {megabytes:,g} MB of memory")
        if seconds - step_began > allowed:
            raise Stopped(f"did not finish within its time limit of {allowed:.0f} s")
        if lines or seconds - progress > IDLE * allowed:
            progress = seconds
            progressed_at = time.monotonic()
        elif time.monotonic() - progressed_at > allowed:
            if set(_ask_family(process, psutil.Process.status)) == {psutil.STATUS_SLEEPING}:
                raise Stopped(f"did nothing but wait for its time limit of {allowed:.0f} s")
            raise Disturbed(f"got next to no processor time for {allowed:.0f} s")
    raise Disturbed("ran out of time")


def _ask_family(process: psutil.Process, question: Callable) -> list:
    """`question` of the process and all its descendants. On Windows it may be just a launcher."""
    answers = []
    with suppress(psutil.Error):
        for each in [*process.children(recursive=True), process]:
            with suppress(psutil.Error):
                answers.append(question(each))
    return answers


def _megabytes(process: psutil.Process) -> float:
    return process.memory_info().rss / 1e6


def _serve() -> None:
    """Do the job in the current folder. An empty report says that it is done."""
    work, megabytes, supervisor = pickle.loads(Path(".job").read_bytes())

    def end_with_the_supervisor() -> None:
        with suppress(psutil.Error):
            psutil.Process(supervisor).wait()
        os._exit(1)

    def report(**keywords: object) -> None:
        while _megabytes(psutil.Process()) > megabytes:
            time.sleep(1)  # to be stopped in the step that took the memory, and not in the next
        print(pickle.dumps(keywords).hex(), file=reports, flush=True)

    threading.Thread(target=end_with_the_supervisor, daemon=True).start()
    with open(".reports", "a") as reports:
        work(report)
        report()
    end_with_the_supervisor()  # which first kills whatever the work has left running


if __name__ == "__main__":
    _serve()
