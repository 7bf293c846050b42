"""Where the lessons and the stored results are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the course inside the package. A clone has it beside the package.
COURSE = _PACKAGE / "course" if (_PACKAGE / "course" / "data").is_dir() else _PACKAGE.parent
DATA = COURSE / "data"
