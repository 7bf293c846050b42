"""What one method changes in another, from their pages in `agents/`."""

import difflib
import inspect
from types import ModuleType

from othello_course.text import Text


def what_changed(before: ModuleType, after: ModuleType) -> Text:
    """The lines in which two of `othello_lib.agents` differ, leaving out their titles and names."""
    old, new = (inspect.getsource(page).splitlines()[1:-1] for page in (before, after))
    _, _, _, *lines = difflib.unified_diff(old, new, n=0, lineterm="")
    shown = "\n".join("..." if line.startswith("@@") else line for line in lines)
    return Text(f"```diff\n{shown}\n```")
