"""Mark a hand-in in a process of its own, and write the feedback."""

import math
import time
from html import escape

from othello_course.classroom.hand_in import TRAINING, HandIn
from othello_course.classroom.judging import Judge
from othello_course.classroom.pages import page
from othello_course.classroom.supervising import Disturbed, Stopped, supervised

SECONDS = 30  # of computing, for one function or one statement
MEGABYTES = 2000


def mark(
    hand_in: HandIn,
    trains: bool = False,
    seconds: float = SECONDS,
    megabytes: float = MEGABYTES,
    deadline: float = math.inf,
) -> HandIn:
    """Give the hand-in its marks. If a step stops the process, a new one goes on without it."""
    if hand_in.notes:  # it is damaged, or from another hand-out
        return hand_in
    tasks = list(hand_in.rubric.exercises)
    if trains:
        tasks.append(TRAINING)
    stopped: dict = {}
    retried = []
    in_doubt: list = []  # the tasks that may have failed through no fault of their own
    while True:
        judge = Judge(hand_in, tasks, min(seconds, fair_share(deadline)), stopped)
        step = None
        try:
            for report in supervised(judge, megabytes, deadline):
                step = report.get("step")
                hand_in.faults |= report.get("fault", {})
                hand_in.score = report.get("score", hand_in.score)
            break
        except Stopped as cause:
            about = step[0] if step else "Marking"
            if not step or isinstance(cause, Disturbed):
                if step not in retried:  # the machine gets a second chance
                    retried.append(step)
                    continue
                in_doubt += [about] if about in tasks else tasks
            if (note := f"{about} {cause}.") not in hand_in.notes:
                hand_in.notes.append(note)
            if not step:
                break
            stopped[step] = f"It {cause}."
    for name in in_doubt:
        if hand_in.faults.get(name):
            del hand_in.faults[name]
    hand_in.mark_again = len(hand_in.faults) < len(tasks)
    return hand_in


def fair_share(deadline: float) -> float:
    """The time limit at which an endless agent uses a third of the time that is left.

    An agent gets three times the limit, and on half a processor that takes twice as long.
    """
    return max(5, (deadline - time.monotonic()) / 18)


def feedback(file: str, hand_in: HandIn) -> bytes:
    """A page for the learner."""
    parts = [f"<p>Lesson {hand_in.rubric.lesson}: {hand_in.verdict()}.</p>"]
    parts += [f'<p class="note">{escape(note)}</p>' for note in hand_in.notes]
    for name in hand_in.rubric.exercises:
        if name not in hand_in.faults:
            parts.append(f"<h2>{name}: not marked</h2>")
        elif fault := hand_in.faults[name]:
            parts.append(f'<h2 class="wrong">✗ {name}: 0</h2><pre>{escape(fault)}</pre>')
        else:
            parts.append(f'<h2 class="right">✓ {name}: 1</h2>')
    if words := hand_in.faults.get(TRAINING):
        parts.append(f"<h2>Your agent</h2><pre>{escape(words)}</pre>")
    return page(f"Feedback on {file}", *parts)
