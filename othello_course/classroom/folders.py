"""The files that a class has handed in."""

import os
from collections import defaultdict
from pathlib import Path

from othello_course.games.games import printable
from othello_course.terminal import say
from othello_lib import OthelloError

_WANTED = "wanted"


def handed_in(folder: Path, endings: tuple[str, ...]) -> dict[str, Path]:
    """The whole paths of the files with these endings, by their names in the folder.

    Links are followed. It prints why each other thing is left out.
    """
    names = defaultdict(list)  # by their kind

    def visit(path: Path, above: set[Path]) -> None:
        real = Path(os.path.realpath(path))
        if above and (path.name.startswith(".") or path.name == "__MACOSX"):
            kind = "hidden"
        elif above and not os.path.isdir(path):
            kind = "of another kind" if os.path.exists(path) else "a broken link"
            if path.name.lower().endswith(endings):
                kind = _WANTED
        elif real in above:
            kind = "a link to a folder above it"
        elif paths := sorted(path.iterdir()):
            for each in paths:
                visit(each, above | {real, *real.parents})
            return
        else:
            kind = "an empty folder"
        names[kind].append(path.relative_to(folder).as_posix())

    try:
        visit(folder, set())
    except OSError as error:
        raise OthelloError(f"Cannot read the folder {error.filename}: {error.strerror}.") from None
    if _WANTED not in names:
        raise OthelloError(f"There is no {' or '.join(endings)} file in {folder}.")
    for kind in sorted(names.keys() - {_WANTED}):
        say(f"Left out, as {kind}: {', '.join(printable(name, 400) for name in names[kind])}")
    return {name: folder.absolute() / name for name in sorted(names[_WANTED])}
