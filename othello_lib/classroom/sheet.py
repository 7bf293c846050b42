"""What a teacher sets: a lesson's exercises, its fresh problem, and any of the teacher's own."""

import ast
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from zlib import crc32

import nbformat

from othello_lib import course_copy, files
from othello_lib.classroom.hand_in import names_in
from othello_lib.classroom.problems import Problem, problems_in
from othello_lib.errors import OthelloError
from othello_lib.teach import EXERCISES
from othello_lib.teach.exercise import Exercise

FRESH = Path(__file__).with_name("fresh")


@dataclass(frozen=True)
class Sheet:
    """Plain data, so that another process or another machine can make the same exercises.

    With a `seed` it has the lesson's fresh problem. `extra` is the text of a teacher's file.
    """

    lesson: str
    seed: int | None = None
    extra: str | None = None
    extra_file: str = "extra.py"

    @property
    def path(self) -> Path:
        return files.COURSE / course_copy.find_lesson(self.lesson)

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
    def stamp(self) -> str:
        """A hand-out carries this, so that marking notices another lesson, seed or file."""
        tasks = "".join(problem.task for problem in self.problems.values())
        return f"{self.number}-{crc32(tasks.encode()):08x}"

    def _names_in_use(self) -> set[str]:
        """The columns of the marks, and what the lesson's own cells define."""
        code = [cell.source for cell in self.notebook().cells if cell.cell_type == "code"]
        return {"file", "total", "score"} | names_in(ast.parse("\n".join(code)))[0]


def exercise_in(cell: nbformat.NotebookNode) -> str | None:
    """The name of the function that this cell of a lesson leaves to the learner."""
    is_stub = "exercise" in cell.metadata.get("tags", [])
    return cell.source.removeprefix("def ").split("(")[0] if is_stub else None
