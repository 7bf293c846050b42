"""Time `othello mark` and `othello league` for a class, on two cores, beside the plain ways."""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import jax
import nbformat
from nbclient import NotebookClient

import othello_lib as ol
from othello_course.classroom.handout import handout
from othello_course.classroom.sheet import Sheet, exercise_in
from othello_course.exercises import EXERCISES
from othello_course.exercises.source import ready_to_paste
from othello_lib.agents import q, td

SHEET = Sheet("04")  # two training steps to compile, and a whole agent to probe


@contextmanager
def timed(what: str) -> Iterator[None]:
    began, used = time.perf_counter(), sum(os.times()[:4])
    yield
    seconds, computing = time.perf_counter() - began, sum(os.times()[:4]) - used
    print(f"{what:64}{seconds:6.0f} s, and {computing:.0f} s of processor time", flush=True)


def hand_in(number: int) -> nbformat.NotebookNode:
    """All right, which takes longest. A negligible term keeps any two from sharing their code."""
    notebook, tiny = handout(SHEET), 1e-20 * (number + 1)
    for cell in notebook.cells:
        if name := exercise_in(cell):
            source = ready_to_paste(EXERCISES[name].reference, SHEET.rubric.exercises)
            if "1 - progress" in source:
                source = source.replace("1 - progress", f"1 - progress + {tiny}")
            elif not name.startswith("make_"):  # an agent differs through its step
                source = source.replace("return ", f"return {tiny} + ")
            cell.source = source
    return notebook


def othello(*words: str | Path, table: Path) -> list[dict[str, str]]:
    command = [sys.executable, "-m", "othello_course.commands.cli", *words]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))


def marking(folder: Path, learners: int) -> bool:
    for number in range(learners):
        nbformat.write(hand_in(number), folder / f"{number}.ipynb")
    with timed(f"{learners} hand-ins, by othello mark"):
        marks = folder.parent / "marks.csv"
        rows = othello("mark", "04", folder, "--out", marks, table=marks)
    return [row["total"] for row in rows] == [str(len(SHEET.rubric.exercises))] * learners


def whole_notebook(folder: Path, learners: int) -> bool:
    with timed("One hand-in of lesson 04, run whole by nbclient"):
        NotebookClient(hand_in(0), resources={"metadata": {"path": folder}}).execute()
    return True


def league(folder: Path, learners: int) -> bool:
    """Every other entry values afterstates, which is about nine times the work of a Q-network."""
    for first, (method, outputs) in enumerate([(q, "moves"), (td, "board")]):
        network = ol.MLP(hidden=(128,), outputs=outputs)
        run = ol.train(method.make_agent, network=network, games=1, test_against=(), progress=False)
        for number in range(first, learners, 2):
            weights = network.init(jax.random.key(number))
            replace(run, weights=weights).save(folder / f"{number}.npz")
    with timed("Ten entries, by ol.league"):
        ol.league(sorted(folder.iterdir())[:10], progress=False)
    with timed(f"{learners} entries of 128 hidden units, by othello league"):
        page = folder.parent / "league.html"
        rows = othello("league", folder, "--out", page, table=page.with_suffix(".csv"))
    return sum(bool(row["place"]) for row in rows) == learners + 1


def main() -> int:
    parts = {"mark": marking, "notebook": whole_notebook, "league": league}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.classroom", description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--learners", type=int, default=60, help="(default: %(default)s)")
    options, sound = parser.parse_args(), True
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    for name in [options.only] if options.only else parts:
        with tempfile.TemporaryDirectory() as folder:
            (handed_in := Path(folder, "in")).mkdir()
            if not parts[name](handed_in, options.learners):
                print("But some sound work was refused.")
                sound = False
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
