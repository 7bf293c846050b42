"""Keep a run with all that it needs to go on: as it trains, and when something stops it."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from othello_lib.errors import OthelloError
from othello_lib.files import as_path, write_whole
from othello_lib.learn.run import Run

_stopped: Run | None = None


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


def stopped_run() -> Run:
    """The run so far of the latest `ol.train` that an interrupt or an error stopped on the way."""
    if _stopped is None:
        raise OthelloError("No training has been stopped on the way.")
    return _stopped


def keep_stopped(run: Run, cause: BaseException, needs_a_file: bool) -> str:
    """Keep the run for `stopped_run` and as the exception's `run`. Returns how to get it.

    A script ends here and its memory with it, so there a run that `needs_a_file` gets one.
    """
    global _stopped
    _stopped = cause.run = run  # type: ignore[attr-defined]
    of_all = f" of {run.settings.length:,}" if run.settings.count else ""
    message = (
        f"Stopped after {run.done:,}{of_all} {run.settings.unit}. "
        "The agent is kept. To get it: run = ol.stopped_run()"
    )
    if needs_a_file and not hasattr(sys, "ps1"):
        with suppress(OthelloError, OSError):
            content = run.to_bytes(with_state=True)
            path = Path(tempfile.mkdtemp(prefix="othello-")) / "stopped.npz"
            write_whole(path, content)
            message += f"\nIt is also in {path}, for ol.load_run or resume=."
    return message
