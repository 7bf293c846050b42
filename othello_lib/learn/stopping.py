"""Keep the agent of a training that an interrupt or an error has stopped."""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from othello_lib.errors import OthelloError
from othello_lib.files import write_whole
from othello_lib.learn.run import Run

_stopped: Run | None = None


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
    of_all = f" of {run.settings.length:,}" if run.settings.games or run.settings.moves else ""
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
