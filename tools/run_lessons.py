"""Run lessons from a fresh kernel and store their outputs: python -m tools.run_lessons [02a 03]"""

import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from nbclient import NotebookClient

from othello_course import course_copy
from othello_lib.errors import OthelloError
from othello_lib.show.progress import UNSTORED

ROOT = Path(__file__).resolve().parent.parent
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def execute(notebook: nbformat.NotebookNode, folder: Path) -> str:
    """Run every cell in `folder`, and drop what works only beside a running kernel.

    Returns what it cost: the processor time of the kernel and its workers, and their memory.
    """
    client = NotebookClient(
        notebook,
        timeout=1200,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
    )
    with client.setup_kernel():
        kernel = psutil.Process(client.km.provisioner.pid)  # type: ignore[union-attr]
        with ThreadPoolExecutor() as pool:
            done = threading.Event()
            peak = pool.submit(peak_memory, kernel, done)
            try:
                for number, cell in enumerate(notebook.cells):
                    client.execute_cell(cell, number, client.code_cells_executed + 1)
            finally:
                done.set()
        cost = f"{sum(kernel.cpu_times()[:4]):.0f} s of computing, {peak.result() / 1e6:.0f} MB"
    for cell in notebook.cells:
        if cell.cell_type == "code":
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET_VIEW, None)
            cell.outputs = [
                output
                for output in cell.outputs
                if output.get("data") != {} and UNSTORED not in output.get("metadata", {})
            ]
    return cost


def peak_memory(kernel: psutil.Process, done: threading.Event) -> int:
    """Bytes, with the libraries that its processes share counted once, as a container does."""
    peak = 0
    while not done.wait(0.1):
        with suppress(psutil.NoSuchProcess):
            family = [kernel, *kernel.children(recursive=True)]
            sizes = [process.memory_info() for process in family]
            shared = [getattr(size, "shared", 0) for size in sizes]  # only Linux says
            peak = max(peak, sum(size.rss for size in sizes) - sum(shared) + max(shared))
    return peak


def chosen_lessons(numbers: list[str]) -> list[Path]:
    """These lessons, in the course's order. With no numbers, all of them."""
    try:
        chosen = set(map(course_copy.find_lesson, numbers)) or course_copy.lessons()
    except OthelloError as error:
        sys.exit(str(error))
    return [ROOT / lesson for lesson in sorted(chosen)]


def main(numbers: list[str]) -> None:
    for path in chosen_lessons(numbers):
        notebook = nbformat.read(path, as_version=4)
        with tempfile.TemporaryDirectory() as folder:  # so that it finds nothing from earlier runs
            cost = execute(notebook, Path(folder))
        nbformat.write(notebook, path)
        print(f"{path.name}: {cost}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
