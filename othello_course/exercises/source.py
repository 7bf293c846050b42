"""A function's source: the names that it reads, a copy to paste into a lesson, and edits of it."""

import ast
import dis
import inspect
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from types import CodeType, ModuleType
from typing import Any

import othello_lib.toolbox

_PUBLIC = othello_lib.toolbox, othello_lib


def globals_used(function: Callable) -> dict[str, Any]:
    """The values that a function reads from its module or notebook, by name."""
    function = inspect.unwrap(function)
    if not inspect.isfunction(function):
        return {}
    names = sorted(_names_read(function.__code__) & function.__globals__.keys())
    return {name: function.__globals__[name] for name in names}


def is_stub(function: Callable) -> bool:
    """Whether its body is only a docstring and `...`, as a lesson hands it out."""
    if not inspect.isfunction(function):
        return False
    code, blank = function.__code__, _stub.__code__
    return code.co_code == blank.co_code and code.co_consts[1:] == blank.co_consts[1:]


def _stub() -> None:
    """An exercise that has not been written yet."""
    ...


def ready_to_paste(function: Callable, already_there: Collection[str]) -> str:
    """Its source without type annotations, below the imports and constants that it uses.

    A class is imported and not copied, since JAX takes two copies for different kinds of pytree.
    """
    source, home = _without_annotations(function), inspect.unwrap(function).__globals__
    used = _names_read(compile(source, "answer", "exec")) & home.keys() - set(already_there)
    modules, borrowed, constants = [], defaultdict(list), []
    for name in sorted(used):
        value = home[name]
        if isinstance(value, ModuleType):
            alias = "" if value.__name__ == name else f" as {name}"
            modules.append(f"import {value.__name__}{alias}")
        elif offered := [each for each in _PUBLIC if getattr(each, name, ...) is value]:
            borrowed[offered[0].__name__].append(name)
        elif type(value) in (str, int, float, tuple):
            constants.append(f"{name} = {value!r}")
        else:
            has_a_home = getattr(value, "__qualname__", None) == name
            borrowed[(value if has_a_home else function).__module__].append(name)
    imports = sorted(f"from {place} import {', '.join(names)}" for place, names in borrowed.items())
    return "\n".join([*modules, *imports, *constants, "\n", source]).lstrip()


def edited(function: Callable, edit: Mapping[str, str]) -> Callable:
    """The function, with each key of `edit` replaced in its source by that key's value."""
    source, scope = inspect.getsource(function), dict(function.__globals__)
    for old, new in edit.items():
        if source.count(old) != 1:
            raise ValueError(f"{function.__name__} must have {old!r} exactly once.")
        source = source.replace(old, new)
    # Under the reference's own file name, so that it is not taken for the learner's code.
    exec(compile(source, function.__code__.co_filename, "exec"), scope)
    return scope[function.__name__]


def _without_annotations(function: Callable) -> str:
    """Its source with only the `def` lines written anew, so that the bodies keep their comments."""
    source = inspect.getsource(function)
    lines = source.splitlines(keepends=True)
    definitions = [node for node in ast.walk(ast.parse(source)) if type(node) is ast.FunctionDef]
    for each in sorted(definitions, key=lambda node: -node.lineno):
        for argument in ast.walk(each.args):
            if isinstance(argument, ast.arg):
                argument.annotation = None
        first = each.lineno - 1
        last = next(n for n in range(first, len(lines)) if lines[n].endswith(":\n"))
        head = f"{' ' * each.col_offset}def {each.name}({ast.unparse(each.args)}):\n"
        lines[first : last + 1] = [head]
    return "".join(lines)


def _names_read(code: CodeType) -> set[str]:
    steps = dis.get_instructions(code)
    own = {each.argval for each in steps if each.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    return own.union(*(_names_read(each) for each in code.co_consts if isinstance(each, CodeType)))
