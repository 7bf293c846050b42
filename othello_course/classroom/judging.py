"""Run a hand-in from the top and judge its functions. `marking` gives this a process of its own.

A function earns its mark if it is right at its check, or as last defined: that is, at the end of
the cell that last defines it, or at the end of the notebook.
"""

import ast
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from othello_course.classroom.borrowing import SHORT_CUTS, Borrowed, library_name, own_work
from othello_course.classroom.examining import AGENTS, MAKERS, PROBE_GAMES, Examiner
from othello_course.classroom.hand_in import TRAINING, HandIn
from othello_course.classroom.shell import Shell, Statement
from othello_course.exercises.source import globals_used
from othello_lib import match, probe, train
from othello_lib.learn.mistakes import explain_failure

NOT_THERE = "It is not written."
_FILLER = r"pass|\.\.\.|None|raise\b.*|(['\"]).*\1"  # the last is a docstring


class Judge:
    """Call it with `report`. That gets each "step" as it begins, and the "fault" of each task.

    A task is an exercise, or TRAINING. A step is the running of a statement, or the test of a
    function, with the count of statements so far. `stopped` says what became of the steps that
    earlier processes were stopped in.
    """

    def __init__(self, hand_in: HandIn, tasks: list[str], seconds: float, stopped: dict) -> None:
        self.hand_in = hand_in
        self.exercises = hand_in.rubric.exercises
        self.unsettled = [name for name in tasks if name not in hand_in.faults]
        self.seconds = seconds
        self.outcomes = stopped  # of the steps
        self.defined: dict = {}  # the learner's latest functions
        self.is_right_as_defined: dict = {}  # at the end of the cell that last defined it
        self.checked: list[str] = []
        self.too_soon: list = []  # the statements that lacked a name
        self.troubles: dict = {}  # what went wrong in each cell or statement, by its place
        # The second is the count at the last statement that was more than a check.
        self.count = self.last_change = 0

    def __call__(self, report: Callable) -> None:
        self.report = report
        for path, code in self.hand_in.modules.items():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(code)
        sys.path.append(os.getcwd())
        self.shell = Shell(self.hand_in.rubric.course_cells, self._check)
        self._run_notebook()
        for name in self.unsettled:
            if name == TRAINING:
                fault = self._step(name, self.count, 10, self._train)
            else:
                fault = "" if self.is_right_as_defined.get(name) else self._fault(name)
            report(fault={name: self._explained(fault)})

    def _check(self, function: Callable) -> Callable:
        self.checked.append(getattr(function, "__name__", ""))
        return function

    def _run_notebook(self) -> None:
        for number, text in enumerate(self.hand_in.cells, start=1):
            try:
                cell = self.shell.statements(text, number)
            except Exception as error:  # mostly SyntaxError, but a null byte gives ValueError
                self.troubles[f"Cell {number}"] = f"it is not Python: {error}"
            else:
                self._run_cell(cell)
        # The cells may be out of order, so what lacked a name is tried again while that helps.
        tried: list = []
        while self.too_soon != tried:
            tried, self.too_soon = self.too_soon, []
            self._run_cell(tried)

    def _run_cell(self, statements: list[Statement]) -> None:
        """Run the statements, and judge the functions that they check or define."""
        at_first = dict(self.defined)
        for statement in statements:
            if not self.unsettled or self._is_stub(statement.node):
                continue
            before = dict(self.defined)
            self.count += 1
            place = statement.place
            self.troubles[place] = self._step(place, self.count, 1, self._run, statement)
            if self.defined != before or not self.checked:
                self.last_change = self.count
            while self.checked:
                name = self.checked.pop(0)
                if name in self.unsettled and not self._fault(name):
                    self.unsettled.remove(name)
                    self.report(fault={name: ""})
        for name in self.unsettled:
            if self.defined.get(name) is not at_first.get(name):
                self.is_right_as_defined[name] = not self._fault(name)

    def _is_stub(self, node: ast.stmt) -> bool:
        """Whether it defines an exercise with no work in it, and so is no attempt."""
        return (
            isinstance(node, ast.FunctionDef)
            and node.name in self.exercises
            and all(re.fullmatch(_FILLER, ast.unparse(line)) for line in node.body)
        )

    def _run(self, statement: Statement) -> str:
        """Run the statement, and say what went wrong if it is the learner's own."""
        # Borrowing is allowed here, but compiled code must not keep what it has borrowed.
        with suppress(Borrowed), own_work(MAKERS.union(self.exercises, *SHORT_CUTS.values())):
            error = self.shell.run_statement(statement)
        for name in self.exercises:
            if callable(value := self.shell.user_ns.get(name)) and not library_name(value):
                self.defined[name] = value
        if isinstance(error, NameError):
            self.too_soon.append(statement)
        if error and statement.text not in self.shell.course:
            return explain_failure(error)  # type: ignore[arg-type]
        return ""

    def _function(self, name: str) -> Callable | None:
        """The function of this name. Neither an import nor a number displaces a learner's own."""
        self.shell.user_ns.update(self.defined)
        return value if callable(value := self.shell.user_ns.get(name)) else None

    def _fault(self, name: str) -> str:
        """What is wrong with the function as it is now, or "" if nothing is."""
        if not (function := self._function(name)):
            return NOT_THERE
        self.report(step=None)  # drawing the trials is not the learner's time
        examiner = Examiner(name, self.exercises, self.exercises[name])
        patience = 3 if examiner.is_agent else 1
        fault = self._step(name, self.last_change, patience, examiner.assert_right, function)
        if fault and (used := globals_used(function).keys() & self.exercises.keys() - {name}):
            fault += f"\nIt depends on your {', '.join(sorted(used))}."
        return fault

    def _train(self) -> str:
        """Train the lesson's agent, report its "score" against HEUR, and say how it went."""
        name, games = AGENTS[self.hand_in.rubric.lesson]
        if not (make_agent := self._function(name)):
            return NOT_THERE
        with own_work(MAKERS.union(self.exercises), make_agent):
            findings = probe(make_agent, games=max(PROBE_GAMES, 2 * games))  # some learn slowly
            run = train(make_agent, games=games, seed=0, test_against=(), progress=False)
            result = match(run.player.renamed("It"), "heur", progress=False)
        self.report(score=round(result.score, 3))
        return f"{findings}\nAfter {games:,} games: {result}."

    def _step(self, about: str, count: int, patience: int, work: Callable, *given: object) -> str:
        """The words that `work(*given)` returns or raises. No step is taken twice."""
        step = about, count
        if step not in self.outcomes:
            self.report(step=step, seconds=patience * self.seconds)
            try:
                self.outcomes[step] = work(*given) or ""
            except (Exception, Borrowed) as error:
                self.outcomes[step] = str(error) or repr(error)
            except BaseException as error:  # such as from sys.exit(), which no trial catches
                self.outcomes[step] = f"It tried to end the program, with {error!r}."
        return self.outcomes[step]

    def _explained(self, fault: str) -> str:
        """The fault, below the broken cells if it lacks a name, and without the machine's paths."""
        if fault == NOT_THERE or "NameError" in fault:
            causes = [f"{place}: {trouble}" for place, trouble in self.troubles.items() if trouble]
            fault = "\n".join([*causes[:10], fault])
        for path in sorted({*sys.path, sys.prefix, sys.base_prefix}, key=len, reverse=True):
            if len(Path(path).parts) > 1:
                fault = fault.replace(path, "…")
        return fault[:3000]
