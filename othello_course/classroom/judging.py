"""Run a hand-in from the top and judge its functions. `marking` gives this a process of its own.

A function earns its mark if it is right at its check, or as last defined: that is, at the end of
the cell that last defines it, or at the end of the notebook.
"""

import ast
import os
import sys
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from othello_course.classroom.borrowing import SHORT_CUTS, library_name, watching_for
from othello_course.classroom.examining import AGENTS, Examiner, trained
from othello_course.classroom.rubric import Rubric
from othello_course.classroom.shell import LeftOut, Shell, Statement, marking_shell, statements
from othello_lib.learn.mistakes import explain_failure

TRAINING = "The training"
News = dict[str, Any]


def judge(
    rubric: list,
    cells: list[str],
    modules: dict[str, str],
    train: bool,
    seconds: float,
    known: dict[str, News],
) -> Iterator[News]:
    """News of each "step" as it begins, of its "outcome", and of each "task" once it is settled.

    `known` has the outcomes of the steps that an earlier process finished, or was stopped in.
    """
    for name, text in modules.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(text.encode("latin-1"))
    sys.path.append(os.getcwd())
    checked: list[str] = []

    def check(function: Callable) -> Callable:
        checked.append(getattr(function, "__name__", ""))
        return function

    work = Rubric(*rubric)
    with marking_shell(work.course_cells, check) as shell:
        run = _Run(work, shell, checked, seconds, known)
        yield from run.from_the_top(cells, train)
        for name in [name for name in work.exercises if name not in run.earned]:
            yield from run.settle(name)
        if train:
            yield from run.train()


@dataclass
class _Run:
    rubric: Rubric
    shell: Shell
    checked: list[str]
    seconds: float
    known: dict[str, News]
    earned: set[str] = field(default_factory=set)
    defined: dict[str, Callable] = field(default_factory=dict)  # the learner's latest functions
    right_as_defined: dict[str, Callable] = field(default_factory=dict)
    troubles: dict[str, str] = field(default_factory=dict)  # by place
    examiners: dict[str, Examiner] = field(default_factory=dict)
    moment: str = ""  # the last statement that may have changed a verdict

    def from_the_top(self, cells: list[str], to_the_end: bool) -> Iterator[News]:
        too_soon: list[Statement] = []
        for number, text in enumerate(cells, start=1):
            try:
                cell = statements(number, text)
            except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
                self.troubles[f"Cell {number}"] = f"is not Python: {error}"
                continue
            too_soon += yield from self._run(cell, attempt=0)
            if len(self.earned) == len(self.rubric.exercises) and not to_the_end:
                return
        # The cells may be out of order, so what lacked a name is tried again while that helps.
        waiting = 0
        while len(too_soon) != waiting:
            waiting = len(too_soon)
            too_soon = yield from self._run(too_soon, attempt=waiting)

    def settle(self, name: str) -> Iterator[News]:
        is_right = name in self.defined and self.right_as_defined.get(name) is self.defined[name]
        fault = None if is_right else (yield from self._fault(name))
        yield {"task": name, "fault": fault and self._with_causes(fault)}

    def train(self) -> Iterator[News]:
        name, games = AGENTS[self.rubric.lesson]
        outcome = {"fault": f"There is no {name} to train."}
        if make_agent := self._function(name):
            outcome = yield from self._step(
                TRAINING, 10, lambda: trained(make_agent, games, self.rubric.exercises)
            )
        fault = outcome["fault"] and self._with_causes(outcome["fault"])
        yield outcome | {"task": TRAINING, "fault": fault}

    def _run(self, cell: list[Statement], attempt: int) -> Generator[News, None, list[Statement]]:
        """Run these statements, judge what they check or define, and return those too soon."""
        at_first, too_soon = dict(self.defined), []
        for statement in cell:
            if _is_stub(statement.node, self.rubric):
                continue
            before, step = dict(self.defined), f"{statement.place}:{statement.node.col_offset}"
            if step in self.known:
                self.troubles[statement.place] = self.known[step]["stopped"]
                continue
            yield {"step": step, "about": statement.place, "seconds": self.seconds}
            if isinstance(self._execute(statement), NameError):
                too_soon.append(statement)
            if self.defined != before or not self.checked:
                self.moment = f"{step}, attempt {attempt}"
            while self.checked:
                name = self.checked.pop(0)
                if name in self.defined.keys() - self.earned and not (yield from self._fault(name)):
                    self.earned.add(name)
                    yield {"task": name, "fault": None}
        for name, function in list(self.defined.items()):
            is_new = function is not at_first.get(name) and name not in self.earned
            if is_new and not (yield from self._fault(name)):
                self.right_as_defined[name] = function
        return too_soon

    def _execute(self, statement: Statement) -> BaseException | None:
        # The watch keeps compiled code from hiding what it has borrowed.
        with watching_for(set(self.rubric.exercises).union(*SHORT_CUTS.values())):
            error = self.shell.run_statement(statement)
        self.troubles.pop(statement.place, None)
        if error and not isinstance(error, LeftOut) and not self.shell.is_the_courses(statement):
            self.troubles[statement.place] = f"failed: {explain_failure(error)}"  # type: ignore[arg-type]
        for name in self.rubric.exercises:
            if callable(value := self.shell.user_ns.get(name)) and not library_name(value):
                self.defined[name] = value
        return error

    def _function(self, name: str) -> Callable | None:
        """The function of this name. Neither an import nor a number displaces a learner's own."""
        self.shell.user_ns.update(self.defined)
        return value if callable(value := self.shell.user_ns.get(name)) else None

    def _fault(self, name: str) -> Generator[News, None, str | None]:
        if not (function := self._function(name)):
            return "It is not written."
        if name not in self.examiners:
            yield {}  # drawing the trials is not the learner's time
            exercises = self.rubric.exercises
            self.examiners[name] = Examiner(name, exercises, exercises[name])
        examiner = self.examiners[name]
        patience = 3 if examiner.is_agent else 1
        outcome = yield from self._step(name, patience, lambda: {"fault": examiner.fault(function)})
        return outcome["fault"]

    def _step(
        self, about: str, patience: int, work: Callable[[], News]
    ) -> Generator[News, None, News]:
        step = f"{about} after {self.moment}"
        if step not in self.known:
            yield {"step": step, "about": about, "seconds": patience * self.seconds}
            self.known[step] = work()
            yield {"step": step, "outcome": self.known[step]}
        return self.known[step]

    def _with_causes(self, fault: str) -> str:
        """The fault, below the broken cells if it lacks a name, and without the machine's paths."""
        if fault.startswith(("It is not written", "There is no")) or "NameError" in fault:
            causes = [f"{place} {trouble}." for place, trouble in self.troubles.items()]
            fault = "\n".join([*causes[:10], fault])
        for path in sorted({*sys.path, sys.prefix, sys.base_prefix}, key=len, reverse=True):
            fault = fault.replace(path, "…") if len(Path(path).parts) > 1 else fault
        return fault[:3000]


def _is_stub(node: ast.stmt, rubric: Rubric) -> bool:
    """Whether it defines an exercise with no work in it, and so is no attempt."""

    def is_filler(line: ast.stmt) -> bool:
        is_words = isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
        return is_words or isinstance(line, ast.Pass | ast.Raise)

    is_exercise = isinstance(node, ast.FunctionDef) and node.name in rubric.exercises
    return is_exercise and all(map(is_filler, node.body))  # type: ignore[attr-defined]
