"""What a teacher sets: a lesson's exercises, its fresh problem, and any of the teacher's own."""

import shlex
from pathlib import Path
from zlib import crc32

import nbformat

from othello_course import course_copy, places
from othello_course.classroom.hand_in import Rubric
from othello_course.classroom.problems import problems_in
from othello_course.classroom.shell import names_set
from othello_lib.errors import OthelloError, check_seed
from othello_lib.files import as_path


class Sheet:
    """With a `seed` it has the lesson's fresh problem. `extra` is a teacher's file of exercises."""

    def __init__(self, lesson: str, seed: int | None = None, extra: object = None) -> None:
        self.path = places.COURSE / course_copy.find_lesson(lesson)
        self.notebook = nbformat.read(self.path, as_version=4)
        number = course_copy.number_of(self.path)
        self.options = number  # what `othello handout` and `othello mark` must be given
        self.secret = b""
        added = []
        if seed is not None:
            check_seed("--seed", seed)
            self.options += f" --seed {seed}"
            fresh = Path(__file__).with_name("fresh") / f"lesson_{number}.py"
            added += problems_in(fresh.read_bytes(), fresh.name, seed)
        if extra is not None:
            extra = as_path(extra)
            self.options += f" --extra {shlex.quote(extra.name)}"
            self.secret = course_copy.read(extra)
            added += problems_in(self.secret, extra.name, seed or 0)

        code = [cell.source for cell in self.notebook.cells if cell.cell_type == "code"]
        in_use = {"file", "total", "score", "note"} | names_set("\n".join(code))  # with the columns
        exercises = dict.fromkeys(filter(None, map(exercise_in, self.notebook.cells)))
        self.problems = {problem.name: problem for problem in added}
        for problem in added:
            if problem.name in in_use or problem.name in exercises:
                raise OthelloError(
                    f"The name {problem.name} is in use already. Give your exercise another."
                )
            exercises[problem.name] = problem.record_trials()
        tasks = "".join(problem.task for problem in added)
        self.rubric = Rubric(number, f"{number}-{crc32(tasks.encode()):08x}", code, exercises)


def has_tag(cell: nbformat.NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def exercise_in(cell: nbformat.NotebookNode) -> str | None:
    """The name of the function that this cell of a lesson leaves to the learner."""
    return cell.source.removeprefix("def ").split("(")[0] if has_tag(cell, "exercise") else None
