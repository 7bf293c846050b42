"""What one method changes in another, from their files in `agents/`."""

import difflib
import inspect
import re
from types import ModuleType

from othello_course.text import Text


def what_changed(before: ModuleType, after: ModuleType) -> Text:
    """A diff of two of `othello_lib.agents`: their steps, and the functions that wire those in."""
    diff = difflib.unified_diff(_step_and_wiring(before), _step_and_wiring(after), n=0)
    lines = list(diff)[3:]  # without its heading
    shown = "\n".join("..." if line.startswith("@@") else line for line in lines)
    return Text(f"```diff\n{shown}\n```")


def _step_and_wiring(module: ModuleType) -> list[str]:
    """The lines of its last two functions."""
    functions = re.findall(r"(?ms)^def .*?(?=\n\n\n|\n\Z)", inspect.getsource(module))
    return "\n".join(functions[-2:]).splitlines()
