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
from contextlib import suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import IO, Any

import psutil

TO_START = 120.0  # seconds
WAITING = 4  # time is counted as computing, but sleeping may take only this many times as long


class Stopped(Exception):
    """The process did not finish. The message says why, as in "ran out of time"."""


def supervised(
    work: Callable[..., Iterator[dict]], arguments: dict[str, Any], megabytes: float, cache: str
) -> Generator[dict[str, Any], None, None]:
    """Whatever `work(**arguments)` yields. "seconds" in one is the time allowed until the next.

    Processes with the same `cache` folder share what they compile.
    """
    variables = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "PJRT_NPROC": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "JAX_PLATFORMS": "cpu",
        "MPLBACKEND": "agg",
        "JAX_COMPILATION_CACHE_DIR": os.environ.get("JAX_COMPILATION_CACHE_DIR", cache),
        "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
    }
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        psutil.Popen(
            [sys.executable, "-P", "-m", __name__, work.__module__, work.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=folder,
            env=variables,
            start_new_session=True,
        ) as process,
    ):
        try:
            process.stdin.write(json.dumps(arguments).encode() + b"\n")
            process.stdin.flush()
            yield from _follow(process, megabytes)
        finally:
            for each in _family(process):
                with suppress(psutil.Error):
                    each.kill()


def _follow(process: psutil.Popen, megabytes: float) -> Iterator[dict[str, Any]]:
    lines: SimpleQueue[bytes] = SimpleQueue()
    # On a copy of the pipe, which can stay open while the process is cleared away.
    pipe = os.fdopen(os.dup(process.stdout.fileno()), "rb")
    threading.Thread(target=_pass_on, args=(pipe, lines), daemon=True).start()
    allowed, began, computed = TO_START, time.monotonic(), 0.0
    while True:
        with suppress(Empty):
            if not (line := lines.get(timeout=0.05)):
                raise Stopped("ended the process, or crashed it")
            if (news := json.loads(line)) is None:
                return
            yield news
            allowed, began = news.get("seconds", TO_START), time.monotonic()
            computed = _usage([process])[0]
            continue
        seconds, memory = _usage(_family(process))
        if memory > megabytes * 1e6:
            raise Stopped(f"used more than {megabytes:,g} MB of memory")
        if max(seconds - computed, (time.monotonic() - began) / WAITING) > allowed:
            raise Stopped(f"did not finish within its time limit of {allowed:.0f} s")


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
