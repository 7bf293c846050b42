"""The files that a class has handed in."""

import os
from pathlib import Path

from othello_lib.errors import OthelloError


def handed_in(folder: Path, endings: tuple[str, ...]) -> tuple[dict[str, Path], list[str]]:
    """The files with these endings by their names within the folder, and the names of the rest.

    What Jupyter, a Mac or an editor hides there is neither.
    """

    def refuse(error: OSError) -> None:
        raise OthelloError(f"Cannot read the folder {error.filename}: {error.strerror}.")

    found: dict[str, Path] = {}
    for place, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if name[0] != "." and name != "__MACOSX"]
        paths = (Path(place, name) for name in names if name[0] != ".")
        found |= {path.relative_to(folder).as_posix(): path for path in paths}
    wanted = {name: found[name] for name in sorted(found) if name.lower().endswith(endings)}
    if not wanted:
        raise OthelloError(f"There is no {' or '.join(endings)} file in {folder}.")
    return wanted, sorted(found.keys() - wanted.keys())
