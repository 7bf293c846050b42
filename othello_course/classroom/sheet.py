"""What a teacher sets: a lesson's exercises, its fresh problem, and any of the teacher's own."""

import shlex
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from zlib import crc32

import nbformat

from othello_course import course_copy, places
from othello_course.classroom.problems import Problem, problems_in
from othello_course.classroom.rubric import Rubric, record_trials
from othello_course.classroom.shell import names_set
from othello_course.exercises import EXERCISES
from othello_course.exercises.exercise import Exercise
from othello_lib.errors import OthelloError

FRESH = Path(__file__).with_name("fresh")


@dataclass(frozen=True)
class Sheet:
    """With a `seed` it has the lesson's fresh problem. `extra` is a teacher's file, as text."""

    lesson: str
    seed: int | None = None
    extra: str | None = None
    extra_file: str = "extra.py"

    @property
    def path(self) -> Path:
        return places.COURSE / course_copy.find_lesson(self.lesson)

    @property
    def number(self) -> str:
        return course_copy.number_of(self.path)

    def notebook(self) -> nbformat.NotebookNode:
        return nbformat.read(self.path, as_version=4)

    @cached_property
    def problems(self) -> dict[str, Problem]:
        """The exercises that the lesson does not have."""
        found = []
        if self.seed is not None:
            fresh = (FRESH / f"lesson_{self.number}.py").read_text(encoding="utf-8")
            found += problems_in(fresh, "<fresh problem>", self.seed)
        if self.extra is not None:
            found += problems_in(self.extra, self.extra_file, self.seed or 0)
        names = [problem.exercise.reference.__name__ for problem in found]
        for name in names:
            if name in self._names_in_use() or names.count(name) > 1:
                raise OthelloError(
                    f"The name {name} is in use already. Give your exercise another."
                )
        return dict(zip(names, found, strict=True))

    @cached_property
    def exercises(self) -> dict[str, Exercise]:
        stubs = filter(None, map(exercise_in, self.notebook().cells))
        added = {name: problem.exercise for name, problem in self.problems.items()}
        return {name: EXERCISES[name] for name in stubs} | added

    @property
    def options(self) -> str:
        """What `othello handout` and `othello mark` must be given for this sheet."""
        seed = [] if self.seed is None else ["--seed", str(self.seed)]
        extra = [] if self.extra is None else ["--extra", self.extra_file]
        return shlex.join([self.number, *seed, *extra])

    @cached_property
    def rubric(self) -> Rubric:
        tasks = "".join(problem.task for problem in self.problems.values())
        stamp = f"{self.number}-{crc32(tasks.encode()):08x}"
        recorded = {name: record_trials(each.exercise) for name, each in self.problems.items()}
        return Rubric(self.number, stamp, self._code(), dict.fromkeys(self.exercises) | recorded)

    def _code(self) -> list[str]:
        return [cell.source for cell in self.notebook().cells if cell.cell_type == "code"]

    def _names_in_use(self) -> set[str]:
        """The columns of the marks, and what the lesson's own cells define."""
        return {"file", "total", "score", "note"} | names_set("\n".join(self._code()))


def exercise_in(cell: nbformat.NotebookNode) -> str | None:
    """The name of the function that this cell of a lesson leaves to the learner."""
    is_stub = "exercise" in cell.metadata.get("tags", [])
    return cell.source.removeprefix("def ").split("(")[0] if is_stub else None
