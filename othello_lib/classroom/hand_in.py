"""A learner's notebook as statements, of which only those that an answer needs are ever run.

So the lesson's trainings cost nothing, and a broken cell harms only what depends on it.
"""

import ast
import json
import linecache
import re
import symtable
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

from othello_lib.errors import OthelloError
from othello_lib.learn.mistakes import explain_failure

LARGEST_FILE = 50_000_000
CELL = "<cell "  # how the file names of a learner's code begin
_FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef
_DEFINITIONS = (*_FUNCTIONS, ast.Import, ast.ImportFrom)


class Statement(NamedTuple):
    cell: int
    node: ast.stmt
    sets: set[str]
    reads: set[str]


class Built(NamedTuple):
    """What came of running all that one name needs."""

    namespace: dict[str, Any]
    needs: set[str]
    troubles: list[str]


def read_notebook(path: Path) -> tuple[list[str], Any]:
    """The text of each cell, which is empty unless it is code, and the hand-out's stamp."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise ValueError(f"it is larger than {LARGEST_FILE // 10**6} MB")
        notebook = json.loads(path.read_bytes())
        cells = [c["source"] if c["cell_type"] == "code" else "" for c in notebook["cells"]]
        return list(map("".join, cells)), notebook.get("metadata", {}).get("othello_sheet")
    except OSError as error:
        raise OthelloError(f"The file cannot be read: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise OthelloError(f"The file is damaged, or is no notebook: {cause}.") from None


class HandIn:
    def __init__(self, cells: list[str]) -> None:
        self._statements: list[Statement] = []
        self._unreadable: dict[str, str] = {}  # a name that a broken cell would have set, and why
        for number, text in enumerate(cells, start=1):
            try:
                self._statements += _statements(number, text)
            except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
                cause = f"Cell {number} is not Python: {error}.".replace(f"{CELL}{number}>, ", "")
                names = re.findall(r"(?m)^(?:def |class )?\s*(\w+) *[(=:]", text)
                imports = re.findall(r"\w+", " ".join(re.findall(r"\bimport\b.*", text)))
                self._unreadable |= dict.fromkeys(names + imports, cause)
        defining = (s.sets for s in self._statements if isinstance(s.node, _DEFINITIONS))
        self._defined: set[str] = set().union(*defining)

    def why_missing(self, name: str) -> str | None:
        if any(not _is_stub(each.node) for each in self._statements if name in each.sets):
            return None
        if name in self._unreadable:
            return self._unreadable[name]
        return "It is not written." if name in self._defined else f"The notebook has no {name}."

    def build(self, name: str) -> Built:
        """Run, in a fresh namespace, the statements that this name depends on."""
        last_cell = max(each.cell for each in self._setters(name))
        needs, waiting, wanted = {name, "*"}, [name, "*"], set()
        while waiting:
            setters = self._setters(waiting.pop())
            # The lesson may use a name again further down, but a function that is mended counts.
            in_time = [s for s in setters if s.cell <= last_cell or isinstance(s.node, _FUNCTIONS)]
            for statement in in_time or setters:
                wanted.add(statement.node)
                waiting += statement.reads - needs
                needs |= statement.reads
        namespace = {"__name__": "__main__", "display": print}
        failed = _run([each for each in self._statements if each.node in wanted], namespace)
        unread = [n for n in sorted(needs) if n in self._unreadable and self.why_missing(n)]
        broken = dict.fromkeys(self._unreadable[each] for each in unread)
        return Built(namespace, needs, [*broken, *failed])

    def _setters(self, name: str) -> list[Statement]:
        is_data = name not in self._defined
        found = [
            each
            for each in self._statements
            if name in each.sets or (is_data and name in each.reads and name in _altered(each.node))
        ]
        return [each for each in found if not _is_stub(each.node)] or found


def names_in(node: ast.AST) -> tuple[set[str], set[str]]:
    """The global names that this code sets, and those that it reads."""

    def globals_of(scope: symtable.SymbolTable) -> set[str]:
        own = {name.get_name() for name in scope.get_symbols() if name.is_global()}
        return own.union(*map(globals_of, scope.get_children()))

    top = symtable.symtable(ast.unparse(node), "cell", "exec")
    sets = {
        name.get_name() for name in top.get_symbols() if name.is_assigned() or name.is_imported()
    }
    if isinstance(node, ast.ImportFrom) and node.names[0].name == "*":
        sets.add("*")
    reads = {name.get_name() for name in top.get_symbols() if name.is_referenced()}
    return sets, reads.union(*map(globals_of, top.get_children()))


def _statements(cell: int, text: str) -> list[Statement]:
    text = re.sub(r"\A\s*%%(time|capture)\b.*", "", text)  # these run the rest as it stands
    text, file = TransformerManager().transform_cell(text), f"{CELL}{cell}>"
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    nodes = ast.parse(text, file).body
    return [Statement(cell, node, *names_in(node)) for node in nodes if not _is_check(node)]


def _run(statements: list[Statement], namespace: dict[str, Any]) -> list[str]:
    """What went wrong. One that lacks a name is tried again, as the cells may be out of order."""
    troubles, too_soon = {}, []
    for each in statements:
        try:
            exec(compile(ast.Module([each.node], []), f"{CELL}{each.cell}>", "exec"), namespace)
        except (Exception, SystemExit) as error:
            where = f"Line {each.node.lineno} of cell {each.cell}"
            troubles[each.node] = f"{where} failed: {explain_failure(error)}."  # type: ignore[arg-type]
            if isinstance(error, NameError):
                too_soon.append(each)
    if 0 < len(too_soon) < len(statements):
        for each in too_soon:
            del troubles[each.node]
        return [*troubles.values(), *_run(too_soon, namespace)]
    return list(troubles.values())


def _is_check(node: ast.stmt) -> bool:
    """`f = check(f)`, which would put the library's answer in the place of a wrong one."""
    is_one = isinstance(node, ast.Assign)
    return is_one and bool(re.fullmatch(r"(\w+) = ([\w.]+\.)?check\(\1\)", ast.unparse(node)))


def _is_stub(node: ast.stmt) -> bool:
    def is_filler(line: ast.stmt) -> bool:
        is_words = isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
        return is_words or isinstance(line, ast.Pass | ast.Raise)

    return isinstance(node, ast.FunctionDef) and all(map(is_filler, node.body))


def _altered(node: ast.AST) -> Iterator[str]:
    """The names whose values this may change, as by `a[0] = 1`, `a.append(1)` or `fill(a)`."""
    if isinstance(node, _FUNCTIONS):
        return
    parts: list[ast.expr] = []
    if isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
        parts = [node]
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        parts = [node.value.func, *node.value.args]
    for part in parts:
        while isinstance(part, ast.Subscript | ast.Attribute):
            part = part.value
        if isinstance(part, ast.Name):
            yield part.id
    for child in ast.iter_child_nodes(node):
        yield from _altered(child)
