"""The files that a class has handed in."""

import os
from pathlib import Path

from othello_lib.errors import OthelloError


def handed_in(folder: Path, endings: tuple[str, ...]) -> tuple[dict[str, Path], dict[str, str]]:
    """The files with these endings, and why each other thing is left out, by name in the folder.

    Links are followed.
    """
    wanted: dict[str, Path] = {}
    left_out: dict[str, str] = {}

    def visit(place: Path, above: set[Path]) -> None:
        try:
            paths = sorted(place.iterdir())
        except OSError as error:
            raise OthelloError(f"Cannot read the folder {place}: {error.strerror}.") from None
        if not paths:
            left_out[place.relative_to(folder).as_posix()] = "an empty folder"
        for path in paths:
            name = path.relative_to(folder).as_posix()
            if path.name.startswith(".") or path.name == "__MACOSX":
                left_out[name] = "hidden"
            elif os.path.isdir(path) and path.resolve() in above:
                left_out[name] = "a link to a folder above it"
            elif os.path.isdir(path):
                visit(path, above | {path.resolve()})
            elif name.lower().endswith(endings):
                wanted[name] = path
            else:
                left_out[name] = "of another kind" if os.path.exists(path) else "a broken link"

    top = Path(os.path.realpath(folder))
    visit(folder, {top, *top.parents})
    if not wanted:
        raise OthelloError(f"There is no {' or '.join(endings)} file in {folder}.")
    return dict(sorted(wanted.items())), left_out
