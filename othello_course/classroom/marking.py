"""Mark hand-ins, each in a process of its own, and write the feedback."""

import html
import math
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any, NamedTuple

from othello_course.classroom.hand_in import HandIn, OtherSheet, read_hand_in
from othello_course.classroom.judging import TRAINING, judge
from othello_course.classroom.pages import page
from othello_course.classroom.rubric import Rubric
from othello_course.classroom.supervising import Disturbed, Stopped, supervised
from othello_lib.errors import OthelloError

TRIES = 2  # of a step that the machine disturbs


class Limits(NamedTuple):
    seconds: float = 30  # of computing, for one function or one statement
    megabytes: float = 2000
    deadline: float = math.inf  # by time.monotonic

    def seconds_now(self) -> float:
        """At most what lets an agent, on half a processor, use a third of the time that is left."""
        return min(self.seconds, max(5, (self.deadline - time.monotonic()) / (3 * 2 * 3)))


@dataclass
class Marks:
    """For each exercise that was judged, what is wrong with it, or None if it earns its mark."""

    names: list[str]
    faults: dict[str, str | None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    training: str | None = None
    score: float | None = None
    mark_again: bool = False  # the machine or the options are at fault, and not the hand-in

    @property
    def earned(self) -> dict[str, int | None]:
        return {n: int(not self.faults[n]) if n in self.faults else None for n in self.names}

    @property
    def total(self) -> int | None:
        is_whole = len(self.faults) == len(self.names)
        return sum(not fault for fault in self.faults.values()) if is_whole else None

    @property
    def verdict(self) -> str:
        return "not marked" if self.total is None else f"{self.total} of {len(self.names)}"

    def row(self, file: str, train: bool) -> dict[str, Any]:
        score, note = {"score": self.score} if train else {}, " ".join(self.notes)
        return {"file": file, **self.earned, "total": self.total, **score, "note": note}


def mark_all(
    rubric: Rubric,
    paths: Sequence[Path],
    secret: str | None,
    train: bool,
    limits: Limits,
    workers: int,
) -> Iterator[Marks]:
    """Each notebook's marks, in order. `secret` is the text of the teacher's own file."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:

        def mark_one(path: Path) -> Marks:
            marks = Marks(list(rubric.exercises))
            try:
                mark(marks, rubric, read_hand_in(path, rubric, secret), train, limits, cache)
            except OthelloError as error:
                marks.notes, marks.mark_again = [str(error)], isinstance(error, OtherSheet)
            return marks

        with ThreadPool(workers) as pool:  # unlike an executor, it does not hold up a Ctrl-C
            yield from pool.imap(mark_one, paths)


def mark(
    marks: Marks, rubric: Rubric, hand_in: HandIn, train: bool, limits: Limits, cache: str
) -> None:
    """Fill in `marks`. If a step stops the process, a new one goes on without that step."""
    known: dict[str, Any] = {}
    tries: Counter[str | None] = Counter()
    in_doubt: set[str] = set()  # the tasks that may have failed through no fault of their own
    while True:
        job = hand_in._asdict() | {"rubric": rubric, "train": train, "known": known}
        news: dict[str, Any] = {}
        try:
            job["seconds"] = limits.seconds_now()
            for news in supervised(judge, job, limits.megabytes, cache):
                if "outcome" in news:
                    known[news["step"]] = news["outcome"]
                elif news.get("task") == TRAINING:
                    marks.training, marks.score = news["fault"] or news["words"], news.get("score")
                elif "task" in news and not (news["fault"] and news["task"] in in_doubt):
                    marks.faults[news["task"]] = news["fault"]
            break
        except Stopped as cause:
            about = news.get("about")
            step = about and news["step"]
            tries[step] += 1
            is_the_learners = about and not isinstance(cause, Disturbed)
            if not is_the_learners and tries[step] < TRIES:
                continue
            if (note := f"{about or 'Marking'} {cause}.") not in marks.notes:
                marks.notes.append(note)
            if not is_the_learners:
                in_doubt.update([about] if about in [*marks.names, TRAINING] else marks.names)
            if not about:
                break
            known[news["step"]] = {"stopped": str(cause), "fault": f"It {cause}."}
    lacks_a_score = train and (marks.training is None or TRAINING in in_doubt)
    marks.mark_again = marks.total is None or lacks_a_score


def feedback(file: str, lesson: str, marks: Marks) -> bytes:
    """A page for the learner."""
    parts = [f"<p>Lesson {lesson}: {marks.verdict}.</p>"]
    parts += [f'<p class="note">{html.escape(note)}</p>' for note in marks.notes]
    headings = {1: '<h2 class="right">✓ {}: 1', 0: '<h2 class="wrong">✗ {}: 0'}
    for name, earned in marks.earned.items():
        parts.append(("<h2>{}: not marked" if earned is None else headings[earned]).format(name))
        fault = marks.faults.get(name)
        parts.append(f"</h2><pre>{html.escape(fault)}</pre>" if fault else "</h2>")
    if marks.training is not None:
        parts += ["<h2>Your agent</h2>", f"<pre>{html.escape(marks.training)}</pre>"]
    return page(f"Feedback on {file}", "\n".join(parts))
