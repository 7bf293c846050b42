"""What a function's source needs from around it, and a copy that can stand in a lesson."""

import ast
import dis
import inspect
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from types import CodeType, ModuleType
from typing import Any

import othello_lib.toolbox


def globals_used(function: Callable) -> dict[str, Any]:
    """The values that a function reads from its module or notebook, by name."""
    function = inspect.unwrap(function)
    if not inspect.isfunction(function):
        return {}
    names = sorted(_names_read(function.__code__) & function.__globals__.keys())
    return {name: function.__globals__[name] for name in names}


def ready_to_paste(function: Callable, already_there: Collection[str]) -> str:
    """Its source without type annotations, below the imports and constants that it uses."""
    public = [othello_lib.toolbox, othello_lib]
    source, home = _without_annotations(function), inspect.unwrap(function).__globals__
    used = _names_read(compile(source, "answer", "exec")) & home.keys() - set(already_there)
    modules, borrowed, constants = [], defaultdict(list), []
    for name, value in ((name, home[name]) for name in sorted(used)):
        if isinstance(value, ModuleType):
            alias = "" if value.__name__ == name else f" as {name}"
            modules.append(f"import {value.__name__}{alias}")
        elif offered := [each for each in public if getattr(each, name, ...) is value]:
            borrowed[offered[0].__name__].append(name)
        elif type(value) in (str, int):
            constants.append(f"{name} = {value!r}")
        else:
            borrowed[function.__module__].append(name)
    imports = [f"from {module} import {', '.join(names)}" for module, names in borrowed.items()]
    return "\n".join([*modules, *imports, *constants, "\n", source]).lstrip()


def edited(function: Callable, edit: Mapping[str, str]) -> Callable:
    """The function, with each key of `edit` replaced in its source by that key's value."""
    source, scope = inspect.getsource(function), dict(function.__globals__)
    for old, new in edit.items():
        if source.count(old) != 1:
            raise ValueError(f"{function.__name__} must have {old!r} exactly once.")
        source = source.replace(old, new)
    exec(compile(source, function.__code__.co_filename, "exec"), scope)
    return scope[function.__name__]


def _without_annotations(function: Callable) -> str:
    """Only the heads are written anew, so that the bodies keep their comments."""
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
