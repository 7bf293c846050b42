"""Check a path, and write a file whole or not at all."""

import os
import uuid
from pathlib import Path

from othello_lib.errors import OthelloError


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or not str(path).strip() or "\0" in str(path):
        raise OthelloError(f"Expected the name of a file or folder, not {path!r}.")
    return Path(os.path.expanduser(path))


def write_whole(path: Path, content: bytes) -> None:
    """Write beside `path`, then rename. Whatever goes wrong, an older file there stays whole."""
    path = Path(os.path.realpath(path)) if os.path.islink(path) else path  # keep the link a link
    partial = path.parent / f".{uuid.uuid4().hex}.partial"
    try:
        try:
            with partial.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(partial, path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        cause = (
            error.strerror if os.path.isdir(path.parent) else f"there is no folder {path.parent}"
        )
        raise OthelloError(f"Cannot save {path}: {cause or error}.") from error
