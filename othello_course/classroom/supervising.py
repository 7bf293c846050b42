"""Run other people's work in a process of its own, with limits on time and memory.

This guards against accidents. It is no sandbox: the process may do whatever its user may.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

import psutil

TO_START = 120.0  # seconds
IDLE = 0.01  # a process that gets less than this share of a processor is not computing
_KEPT_VARIABLES = "SYSTEMROOT", "LD_LIBRARY_PATH"  # Python may not start without them
_OWN_FOLDER = "HOME", "USERPROFILE", "TMPDIR", "TEMP"
# SIGHUP, SIGINT, SIGKILL and SIGTERM; a kill on Windows; and 1 is also a failure of our own code.
_ENDED_FROM_OUTSIDE = -1, -2, -9, -15, 1, 15


class Stopped(Exception):
    """The process did not finish. The message says why, as in "ran out of time"."""


class Disturbed(Stopped):
    """The machine is at fault, and not the work, so another try may well succeed."""


def supervised(
    work: Callable[..., Iterator[dict]], arguments: dict[str, Any], megabytes: float, cache: str
) -> Generator[dict[str, Any], None, None]:
    """Whatever `work(**arguments)` yields. "seconds" in one is the time allowed until the next.

    Time is counted as computing, so a busy machine only takes longer. The process starts in an
    empty folder, without the caller's environment variables. Those with the same `cache` folder
    share what they compile.
    """
    with ExitStack() as stack:
        try:
            folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            process = psutil.Popen(
                [sys.executable, "-P", "-m", __name__, work.__module__, work.__name__],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=folder,
                env=_variables(folder, cache),
                start_new_session=True,
            )
            stack.enter_context(process)
            stack.callback(_kill, process)
            with open(process.stdin.fileno(), "wb", closefd=False) as orders:
                orders.write(json.dumps(arguments).encode() + b"\n")
        except OSError as error:
            raise Disturbed(f"could not be started: {error.strerror}") from None
        yield from _follow(process, megabytes)


def _variables(folder: str, cache: str) -> dict[str, str]:
    private = {os.getcwd()} - {str(Path(__file__).parents[2])}  # unless the library is in it
    imports = [path for path in map(os.path.abspath, sys.path) if path not in private]
    return {
        **{name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ},
        **dict.fromkeys(_OWN_FOLDER, folder),
        "PYTHONPATH": os.pathsep.join(imports),
        "PJRT_NPROC": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "JAX_PLATFORMS": "cpu",
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": cache,
        "JAX_COMPILATION_CACHE_DIR": cache,
        "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
    }


def _kill(process: psutil.Process) -> None:
    for each in _family(process):
        with suppress(psutil.Error):
            each.kill()


def _follow(process: psutil.Popen, megabytes: float) -> Iterator[dict[str, Any]]:
    lines: SimpleQueue[bytes] = SimpleQueue()
    # On a copy of the pipe, which can stay open while the process is cleared away.
    pipe = os.fdopen(os.dup(process.stdout.fileno()), "rb")
    threading.Thread(target=_pass_on, args=(pipe, lines), daemon=True).start()
    allowed, began, progress, progressed_at = TO_START, 0.0, 0.0, time.monotonic()
    while True:
        line = None
        with suppress(Empty):
            line = lines.get(timeout=0.1)
        if line == b"":
            raise _why_it_ended(process)
        # The whole family counts, since on Windows a launcher starts the real Python.
        family = _family(process)
        seconds, memory = _usage(family)
        if memory > megabytes * 1e6:
            raise Stopped(f"used more than {megabytes:,g} MB of memory")
        if line:
            if (news := json.loads(line)) is None:
                return
            yield news
            allowed, began = news.get("seconds", TO_START), seconds
        if seconds - began > allowed:
            raise Stopped(f"did not finish within its time limit of {allowed:.0f} s")
        if line or seconds - progress > IDLE * allowed:
            progress, progressed_at = seconds, time.monotonic()
        elif time.monotonic() - progressed_at > allowed:
            raise _why_it_stalled(family, allowed)


def _why_it_ended(process: psutil.Popen) -> Stopped:
    with suppress(psutil.TimeoutExpired):
        if process.wait(timeout=10) in _ENDED_FROM_OUTSIDE:
            return Disturbed("was ended from outside, as when memory runs out, or Python failed")
    return Stopped("ended the process, or crashed it")


def _why_it_stalled(family: list[psutil.Process], seconds: float) -> Stopped:
    with suppress(psutil.Error):
        if all(each.status() == psutil.STATUS_SLEEPING for each in family):
            return Stopped(f"did nothing but wait for its time limit of {seconds:.0f} s")
    return Disturbed(f"got next to no processor time for {seconds:.0f} s")


def _pass_on(pipe: IO[bytes], lines: SimpleQueue) -> None:
    with pipe:
        for line in pipe:
            lines.put(line if line.endswith(b"\n") else b"")
    lines.put(b"")


def _family(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return []


def _usage(processes: list[psutil.Process]) -> tuple[float, int]:
    """Seconds of computing, and bytes of memory."""
    seconds, memory = 0.0, 0
    for each in processes:
        with suppress(psutil.Error):
            seconds += sum(each.cpu_times()[:2])
            memory += each.memory_info().rss
    return seconds, memory


def _serve(module: str, name: str) -> None:
    # The work gets no keyboard and no screen, so that it cannot garble the pipes.
    orders, news = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    arguments = json.loads(orders.readline())

    def end_with_the_supervisor() -> None:
        orders.read()
        os._exit(1)

    threading.Thread(target=end_with_the_supervisor, daemon=True).start()
    for each in getattr(import_module(module), name)(**arguments):
        print(json.dumps(each), file=news, flush=True)
    print("null", file=news, flush=True)
    end_with_the_supervisor()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
