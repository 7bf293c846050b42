"""Mark hand-ins, each in a process of its own, and write the feedback."""

import html
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any, NamedTuple

from othello_lib.classroom.judging import AGENTS, RUN, judge
from othello_lib.classroom.pages import page
from othello_lib.classroom.sheet import Sheet
from othello_lib.classroom.supervising import Stopped, supervised
from othello_lib.errors import OthelloError


class Limits(NamedTuple):
    seconds: float = 30  # of computing, for one function
    megabytes: float = 2000


@dataclass
class Marks:
    """For each exercise, what is wrong with it, or None if it has earned its mark."""

    faults: dict[str, str | None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what the teacher should know as well
    training: str | None = None
    score: float | None = None

    @property
    def total(self) -> int:
        return sum(fault is None for fault in self.faults.values())

    def row(self, file: str) -> dict[str, Any]:
        earned = {name: int(fault is None) for name, fault in self.faults.items()}
        trained = {} if self.training is None else {"score": self.score}
        return {"file": file, **earned, "total": self.total, **trained}


def mark_all(
    sheet: Sheet, paths: Sequence[Path], train: bool, limits: Limits, workers: int
) -> Iterator[Marks]:
    """Each notebook's marks, in order."""
    if train and sheet.number not in AGENTS:
        raise OthelloError(
            f"Lesson {sheet.number} has no agent to train. These have one: {', '.join(AGENTS)}."
        )
    tasks = [*sheet.exercises, *([RUN] if train else [])]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:

        def mark_one(path: Path) -> Marks:
            return mark(Marks(), sheet, str(path.absolute()), tasks, limits, cache)

        with ThreadPool(workers) as pool:  # unlike an executor, it does not hold up a Ctrl-C
            yield from pool.imap(mark_one, paths)


def mark(
    marks: Marks, sheet: Sheet, notebook: Any, tasks: Sequence[str], limits: Limits, cache: str
) -> Marks:
    """Fill in `marks`. If a task stops the process, a new process goes on with the next."""
    left = list(tasks)

    def record(fault: str | None, words: str = "", score: float | None = None) -> None:
        if (task := left.pop(0)) == RUN:
            marks.training, marks.score = fault or words, score and round(score, 3)
        else:
            marks.faults[task] = fault

    while left:
        job = {"sheet": asdict(sheet), "notebook": notebook, "tasks": left}
        has_begun, ruin = False, ""
        try:
            for news in supervised(
                judge, job | {"seconds": limits.seconds}, limits.megabytes, cache
            ):
                has_begun, ruin = has_begun or "seconds" in news, news.get("unreadable", "")
                if "task" in news:
                    record(news["fault"], news.get("words", ""), news.get("score"))
                if "note" in news and news["note"] not in marks.notes:
                    marks.notes.append(news["note"])
        except Stopped as cause:
            if not has_begun:
                ruin = f"Opening the notebook {cause}."
            elif left:
                marks.notes.append(f"{left[0]} {cause}.")
                record(f"It {cause}.")
        if ruin:
            marks.notes.append(ruin)
            while left:
                record("It could not be judged.")
    return marks


def feedback(file: str, sheet: Sheet, marks: Marks) -> bytes:
    """A page for the learner."""
    parts = [f"<p>Lesson {sheet.number}: {marks.total} of {len(marks.faults)} marks.</p>"]
    parts += [f'<p class="note">{html.escape(note)}</p>' for note in marks.notes]
    for name, fault in marks.faults.items():
        heading = f'class="wrong">✗ {name}: 0' if fault else f'class="right">✓ {name}: 1'
        parts += [f"<h2 {heading}</h2>", f"<pre>{html.escape(fault)}</pre>" if fault else ""]
    if marks.training is not None:
        parts += ["<h2>Your agent</h2>", f"<pre>{html.escape(marks.training)}</pre>"]
    return page(f"Feedback on {file}", "\n".join(parts))
