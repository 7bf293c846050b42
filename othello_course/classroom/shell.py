"""An IPython shell that runs a hand-in one statement at a time, and spares it the slow work."""

import ast
import builtins
import re
import symtable
from collections.abc import Callable
from functools import cache
from typing import NamedTuple
from unittest.mock import Mock

import jax
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import othello_lib
from othello_course import exercises
from othello_lib import toolbox

LEFT_OUT = "train", "match", "league", "probe", "reproduce", "Board", "Review"
_DEFINITIONS = ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom


class Statement(NamedTuple):
    node: ast.stmt
    text: str  # the same whatever its comments and layout
    place: str
    file: str  # the name under which tracebacks find its cell


@cache
def names_set(code: str) -> set[str]:
    """The global names that this code assigns, defines or imports."""
    symbols = symtable.symtable(code, "cell", "exec").get_symbols()
    return {each.get_name() for each in symbols if each.is_local()}


def _leave_out(*_: object, **__: object) -> None:
    raise RuntimeError("trainings, matches, boards and answer() are not run in marking")


class Shell(InteractiveShell):
    """Of the course's own statements it runs the definitions and the checks.

    The others are put off, and one is run only if some code asks for a name that it sets.

    Making one changes the library for the rest of the process: it has this `check`, and trainings,
    matches and the like raise an error.
    """

    # There is no screen, and `!` or `%pip` must not change the teacher's installation.
    enable_gui = system = getoutput = Mock()

    def __init__(self, course_cells: list[str], check: Callable) -> None:
        super().__init__(config=Config(HistoryManager={"enabled": False}))
        self.course = {each.text for cell in course_cells for each in self.statements(cell)}
        self._put_off: list[Statement] = []
        # Python looks here for a global name that it has not found.
        fallback = type("Builtins", (dict,), {"__missing__": self._catch_up})
        self.user_ns["__builtins__"] = fallback(vars(builtins))
        vars(othello_lib).update(dict.fromkeys(LEFT_OUT, _leave_out))
        for module in (exercises, toolbox):
            vars(module).update(check=check, answer=_leave_out)

    def statements(self, cell: str, number: int = 0) -> list[Statement]:
        """The top-level statements of a cell, with IPython's own syntax turned into Python."""
        cell = re.sub(r"\A\s*%%(time|capture)\b.*", "#", cell)  # these run the rest as it stands
        code = self.transform_cell(cell)
        file = self.compile.cache(code)
        return [
            Statement(node, ast.unparse(node), f"Line {node.lineno} of cell {number}", file)
            for node in ast.parse(code, "cell").body
        ]

    def run_statement(self, statement: Statement) -> BaseException | None:
        """Run it or put it off, and return the error that it raised, if any."""
        is_needed = isinstance(statement.node, _DEFINITIONS) or "check(" in statement.text
        if is_needed or statement.text not in self.course:
            return self._execute(statement)
        for name in names_set(statement.text):
            self.user_ns.pop(name, None)
        self._put_off.append(statement)
        return None

    def _execute(self, statement: Statement) -> BaseException | None:
        try:
            code = self.compile(ast.Module([statement.node], []), statement.file, "exec")
            exec(code, self.user_ns)
        except BaseException as error:
            return error
        return None

    def _catch_up(self, name: str) -> object:
        """The name's value, from the latest statement that was put off and that sets it."""
        while name not in self.user_ns and (
            setters := [each for each in self._put_off if name in names_set(each.text)]
        ):
            self._put_off.remove(setters[-1])
            with jax.core.eval_context():  # whoever asks may be in the middle of compiling
                self._execute(setters[-1])
        return self.user_ns[name]
