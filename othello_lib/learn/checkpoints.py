"""Keep a run in a file as it goes, with all that it needs to go on."""

import os
from collections.abc import Callable

from othello_lib.errors import OthelloError
from othello_lib.files import as_path, write_whole
from othello_lib.learn.run import Run


def keeper(checkpoint: str | os.PathLike | None, resume: object) -> Callable[..., None]:
    """A function to call with the run so far. It writes after each test, or if told `now`."""
    if checkpoint is None:
        return lambda run, now=False: None
    path, tests = as_path(checkpoint), 0
    is_resumed = (
        isinstance(resume, str | os.PathLike) and as_path(resume).resolve() == path.resolve()
    )
    if os.path.exists(path) and not is_resumed:
        raise OthelloError(
            f"There is a {path} already. To go on from it, add resume={str(path)!r}. "
            "To start again, delete it or choose another name."
        )

    def keep(run: Run, now: bool = False) -> None:
        nonlocal tests
        if now or len(run.curve.points) > tests:
            tests = len(run.curve.points)
            write_whole(path, run.to_bytes(with_state=True))

    return keep
