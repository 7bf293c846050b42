"""How many games each file in agents/ plays in the time of `methods`: python -m tools.pace

Run it on one core, as in `taskset -c 0`, with the others as busy as a study's workers keep them.
"""

import time

from othello_course.papers import methods
from othello_course.studies.plans import plan_for
from othello_course.studies.study import Study

WARM_UP_SECONDS, TIMED_SECONDS = 2.0, 6.0


def seconds_to_train(study: Study, condition: str) -> float:
    """Processor time, without compiling or tests. A loop keeps its pace, so a sample will do."""
    settings = study.settings(condition)
    own = study.arguments(condition) | {"test_against": ()}
    marks: list[tuple[float, int]] = []
    for _ in range(2):  # a run that is over within the sample was mostly compiling the first time
        marks.clear()
        for run in plan_for(settings, own).runs():
            if run.done:
                marks.append((time.process_time(), run.done))
            if marks and marks[-1][0] - marks[0][0] > WARM_UP_SECONDS + TIMED_SECONDS:
                warm = next(mark for mark in marks if mark[0] - marks[0][0] > WARM_UP_SECONDS)
                return settings.length * (marks[-1][0] - warm[0]) / (run.done - warm[1])
    return settings.length * (marks[-1][0] - marks[0][0]) / (marks[-1][1] - marks[0][1])


if __name__ == "__main__":
    study = methods.STUDY
    for name, given in study.conditions.items():
        games = methods.SECONDS * given["games"] / seconds_to_train(study, name)
        print(f"{name}: {float(f'{games:.2g}'):,.0f} games", flush=True)
