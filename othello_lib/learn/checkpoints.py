"""Keep a run in a file as it goes, with all that it needs to go on."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from othello_lib.errors import OthelloError
from othello_lib.files import as_path, write_whole
from othello_lib.learn.run import Run


@contextmanager
def checkpointing(
    checkpoint: str | os.PathLike | None, resume: object
) -> Iterator[Callable[..., None]]:
    """Gives a function to call with the run so far. It writes after each test, or if told `now`.

    No other training can use the file meanwhile.
    """
    if checkpoint is None:
        yield lambda run, now=False: None
        return
    path, tests = as_path(checkpoint), 0

    def keep(run: Run, now: bool = False) -> None:
        nonlocal tests
        if now or len(run.curve.points) > tests:
            tests = len(run.curve.points)
            write_whole(path, run.to_bytes(with_state=True))

    with _locked(path):
        is_resumed = (
            isinstance(resume, str | os.PathLike) and as_path(resume).resolve() == path.resolve()
        )
        if os.path.exists(path) and not is_resumed:
            raise OthelloError(
                f"There is a {path} already. To go on from it, add resume={str(path)!r}. "
                "To start again, delete it or choose another name."
            )
        yield keep


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold the file's lock. The system frees it if the process is killed."""
    real = path.resolve()
    if not real.parent.is_dir():
        raise OthelloError(f"Cannot save {path}: there is no folder {path.parent}.")
    lock = filelock.FileLock(real.with_name(f".{real.name}.lock"))
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise OthelloError(
            f"Another training is writing to {path}. Stop it, or choose another name."
        ) from None
    except OSError as error:
        raise OthelloError(f"Cannot save {path}: {error.strerror}.") from None
    try:
        yield
    finally:
        with suppress(OSError):  # Windows deletes no open file, and there `release` does it
            os.unlink(lock.lock_file)
        lock.release()
