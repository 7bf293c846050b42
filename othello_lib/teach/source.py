"""What a function's source needs from around it, and a copy that can stand in a lesson."""

import ast
import dis
import inspect
from collections.abc import Callable, Collection
from types import CodeType, ModuleType
from typing import Any


def globals_used(function: Callable) -> dict[str, Any]:
    """The values that a function reads from its module or notebook, by name."""
    function = inspect.unwrap(function)
    if not inspect.isfunction(function):
        return {}
    names = sorted(_names_read(function.__code__) & function.__globals__.keys())
    return {name: function.__globals__[name] for name in names}


def ready_to_paste(function: Callable, already_there: Collection[str]) -> str:
    """Its source without type annotations, below the imports and constants that it uses."""
    modules, tools, constants = [], [], []
    for name, value in globals_used(function).items():
        if isinstance(value, ModuleType):
            modules.append(f"import {value.__name__} as {name}".replace(f"{name} as {name}", name))
        elif isinstance(value, str):
            constants.append(f'{name} = "{value}"')
        elif name not in already_there:
            tools.append(name)
    imports = [f"from othello_lib.toolbox import {', '.join(tools)}"] if tools else []
    needs = "\n".join([*modules, *imports, *constants])

    source = inspect.getsource(function)
    (definition,) = ast.parse(source).body
    assert isinstance(definition, ast.FunctionDef)
    for argument in (*definition.args.args, *definition.args.kwonlyargs):
        argument.annotation = None
    body = "".join(source.splitlines(keepends=True)[definition.body[0].lineno - 1 :])
    return f"{needs}\n\n\ndef {definition.name}({ast.unparse(definition.args)}):\n{body}".lstrip()


def _names_read(code: CodeType) -> set[str]:
    own = {each.argval for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL"}
    return own.union(*(_names_read(each) for each in code.co_consts if isinstance(each, CodeType)))
