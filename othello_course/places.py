"""Where the lessons and the stored results are, and how a folder is made."""

from pathlib import Path

from othello_lib.errors import OthelloError

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the course inside the package. A clone has it beside the package.
COURSE = _PACKAGE / "course" if (_PACKAGE / "course" / "data").is_dir() else _PACKAGE.parent
DATA = COURSE / "data"


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
        cause = "a file is in the way" if in_the_way else error.strerror
        raise OthelloError(f"Cannot make the folder {folder}: {cause}.") from error
