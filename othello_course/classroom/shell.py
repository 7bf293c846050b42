"""An IPython shell that runs a hand-in one statement at a time, and spares it the slow work."""

import ast
import builtins
import os
import re
import symtable
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple, NoReturn
from unittest.mock import patch

import jax
from IPython.core.inputtransformer2 import TransformerManager
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import othello_lib
from othello_course import exercises as teach
from othello_lib import api, toolbox

_LEFT_OUT = "train", "match", "league", "probe", "reproduce", "Board", "Review", "answer"
_DEFINITIONS = ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom


class LeftOut(Exception):
    """Raised in place of a training, a match or the like."""


class Statement(NamedTuple):
    cell: int
    node: ast.stmt
    source: str  # padded, so that it keeps its line numbers

    @property
    def place(self) -> str:
        return f"Line {self.node.lineno} of cell {self.cell}"


def statements(cell: int, text: str) -> list[Statement]:
    """The top-level statements of a cell, with IPython's own syntax turned into Python."""
    text = re.sub(r"\A\s*%%(time|capture)\b.*", "#", text)  # these run the rest as it stands
    text = TransformerManager().transform_cell(text)
    lines, found = text.split("\n"), []
    for node in ast.parse(text, f"cell {cell}").body:
        first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
        above = ["#"] * (first - 1) + lines[first - 1 : node.lineno - 1]
        source = "\n".join([*above, ast.get_source_segment(text, node) or ""])
        found.append(Statement(cell, node, source))
    return found


def names_set(code: str) -> set[str]:
    symbols = symtable.symtable(code, "cell", "exec").get_symbols()
    return {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}


class Shell(InteractiveShell):
    """Of the course's own statements it runs the definitions and the checks.

    The others are put off, and one is run only if some code asks for a name that it sets.
    """

    def __init__(self, course_cells: list[str]) -> None:
        super().__init__(ipython_dir=os.getcwd(), config=Config(HistoryManager={"enabled": False}))
        self._course = {ast.dump(s.node) for text in course_cells for s in statements(0, text)}
        self._put_off: list[tuple[Statement, set[str]]] = []
        # Python looks here for a global name that it has not found.
        fallback = type("Builtins", (dict,), {"__missing__": lambda _, name: self._catch_up(name)})
        self.user_ns["__builtins__"] = fallback(vars(builtins))

    def is_the_courses(self, statement: Statement) -> bool:
        return ast.dump(statement.node) in self._course

    def run_statement(self, statement: Statement) -> BaseException | None:
        """Run it or put it off, and return the error that it raised, if any."""
        is_needed = isinstance(statement.node, _DEFINITIONS) or "check(" in statement.source
        if is_needed or not self.is_the_courses(statement):
            result = self.run_cell(statement.source, silent=True)
            return result.error_before_exec or result.error_in_exec
        names = names_set(statement.source)
        for name in names:
            self.user_ns.pop(name, None)
        self._put_off.append((statement, names))
        return None

    def _catch_up(self, name: str) -> Any:
        while name not in self.user_ns:
            setters = [each for each in self._put_off if name in each[1]]
            if not setters:
                raise KeyError(name)
            self._put_off.remove(setters[-1])
            with jax.core.eval_context():  # whoever asks may be in the middle of compiling
                self.run_cell(setters[-1][0].source, silent=True)
        return self.user_ns[name]

    def _do_nothing(self, *_: Any, **__: Any) -> Any:
        """There is no screen, and `!` or `%pip` must not change the teacher's installation."""

    showtraceback = enable_gui = system = getoutput = _do_nothing


@contextmanager
def marking_shell(course_cells: list[str], check: Callable) -> Iterator[Shell]:
    """A shell in which the library has this `check`, and trainings and matches raise `LeftOut`."""

    def leave_out(*_: Any, **__: Any) -> NoReturn:
        raise LeftOut("trainings, matches, boards and answer() are not run in marking")

    with ExitStack() as stack:
        for name, stand_in in (dict.fromkeys(_LEFT_OUT, leave_out) | {"check": check}).items():
            for module in (othello_lib, api, teach, toolbox):
                if hasattr(module, name):
                    stack.enter_context(patch.object(module, name, stand_in))
        shell = Shell(course_cells)
        stack.callback(shell.cleanup)
        yield shell
