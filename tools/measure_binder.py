"""Go through the lessons as on Binder: python -m tools.measure_binder [03 04]

One server, one core and 2 GB. Each lesson's kernel is left open, as a learner leaves it.
It needs Linux, and fails if a cell fails or the memory ever passes the limit.
"""

import os
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import psutil

from tools.local_server import ON_BINDER, Server, serve
from tools.run_lessons import chosen_lessons, peak_memory

LIMIT = 2 * 2**30


def measure(server: Server, lesson: Path) -> tuple[float, float, int]:
    """Seconds of waiting and of computing, and the peak bytes of the server and all kernels."""
    cells = nbformat.read(lesson, as_version=4).cells
    process, done = psutil.Process(server.pid), threading.Event()
    began, computed = time.monotonic(), computing_time(process)
    with ThreadPoolExecutor() as pool:
        peak = pool.submit(peak_memory, process, done)
        try:
            server.run(lesson.name, *(cell.source for cell in cells if cell.cell_type == "code"))
        finally:
            done.set()
    return time.monotonic() - began, computing_time(process) - computed, peak.result()


def computing_time(process: psutil.Process) -> float:
    """Of the process and its descendants, the living and the finished."""
    return sum(sum(each.cpu_times()[:4]) for each in (process, *process.children(recursive=True)))


def main(numbers: list[str]) -> None:
    if sys.platform != "linux":
        sys.exit("Binder runs Linux, and so must this measurement.")
    lessons, peaks = chosen_lessons(numbers), []
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    as_on_binder = {"MEM_LIMIT": str(LIMIT), "JAX_ENABLE_COMPILATION_CACHE": "false"}
    print("| Lesson | Waiting, s | Computing, s | Peak of all processes, MB | Kernels open |")
    print("|---|--:|--:|--:|--:|", flush=True)
    with (
        tempfile.TemporaryDirectory() as home,
        tempfile.TemporaryDirectory() as folder,
        serve(Path(home), Path(folder), ON_BINDER, as_on_binder) as server,
    ):
        for lesson in lessons:
            waiting, computing, peak = measure(server, lesson)
            figures = (
                f"{waiting:.0f} | {computing:.0f} | {peak / 1e6:.0f} | {len(server.running())}"
            )
            print(f"| {lesson.stem} | {figures} |", flush=True)
            peaks.append(peak)
    if max(peaks) > LIMIT:
        sys.exit(f"That is over the limit of {LIMIT / 1e6:.0f} MB.")


if __name__ == "__main__":
    main(sys.argv[1:])
