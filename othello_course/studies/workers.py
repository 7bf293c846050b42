"""Where a study's runs are computed: in local processes, or on a Dask cluster.

Both start the jobs in order and yield each outcome as it comes. After every second without one
they yield a few words on what they are waiting for.
"""

import multiprocessing
import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing, contextmanager, suppress
from typing import Any

import loky

from othello_course.studies.jobs import Outcome, perform
from othello_course.studies.study import Job
from othello_lib.errors import OthelloError
from othello_lib.version import __version__

TRAINING, NO_WORKER = "training", "waiting for a worker to join the cluster"
PULSE_SECONDS = 1.0
SCHEDULER_SECONDS = 20.0  # how long a scheduler may take to answer
NO_WORKER_SECONDS = 60.0  # how long a cluster may be without workers

_KEPT = "The finished runs are kept"


def default_workers() -> int:
    """One for each core that this process may use, container limits included."""
    return loky.cpu_count(only_physical_cores=True)


def in_processes(jobs: list[Job], workers: int) -> Iterator[Outcome | str]:
    """Loky's workers never import the caller's script, so it needs no `if __name__` guard."""
    # Compiled loops pile up in a worker, so loky renews it between runs. That is as it should be.
    warnings.filterwarnings("ignore", "A worker was restarted", UserWarning)
    lifeline, held_end = multiprocessing.Pipe(duplex=False)
    pool = loky.ProcessPoolExecutor(
        min(workers, len(jobs)),
        initializer=_serve,
        initargs=(lifeline,),
        # One thread for XLA: the runs are too small to share out further. And one order for
        # every set of strings, or the same code could have two fingerprints.
        env={"PJRT_NPROC": "1", "PYTHONHASHSEED": "0"},
    )
    try:
        with _ignoring_ctrl_c():
            pending = [pool.submit(perform, jobs[0])]  # this starts every worker
        pending += [pool.submit(perform, job) for job in jobs[1:]]
        while pending:
            finished, _ = wait(pending, PULSE_SECONDS, FIRST_COMPLETED)
            if not finished:
                yield TRAINING
            for future in sorted(finished, key=pending.index):
                pending.remove(future)
                yield future.result()
    except loky.BrokenProcessPool:
        raise OthelloError(
            f"A worker process died, perhaps for lack of memory. {_KEPT}: "
            "run the same command again, with fewer workers if it happens twice."
        ) from None
    finally:
        with closing(lifeline), closing(held_end):
            pool.shutdown(kill_workers=True)


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A new process inherits this. Otherwise Ctrl-C during its imports would print a traceback."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        # Nothing is ever sent. However the parent ends, the system closes its end of the pipe.
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cluster(jobs: list[Job], address: str) -> Iterator[Outcome | str]:
    """If a worker dies, the scheduler gives its job to another."""
    try:
        from distributed import Client
    except ImportError:
        raise OthelloError(
            'A scheduler needs Dask. In the course\'s folder, run: pip install -e ".[cluster]"'
        ) from None
    problem = f"Cannot reach a Dask scheduler at {address}"
    try:
        with closing(Client(address, timeout=SCHEDULER_SECONDS, set_as_default=False)) as client:
            problem = (
                f"Lost the Dask scheduler at {address}. {_KEPT}: run this again when it is back"
            )
            yield from _collect(client, jobs, address)
    except OthelloError:
        raise
    except Exception as error:  # Dask has many ways to say that a connection is gone
        raise OthelloError(f"{problem}. {type(error).__name__}: {error}") from None


def _collect(client: Any, jobs: list[Job], address: str) -> Iterator[Outcome | str]:
    pending = [
        client.submit(perform, job, priority=-order, pure=False) for order, job in enumerate(jobs)
    ]
    staffed_at = time.monotonic()
    while pending:
        future = next((future for future in pending if future.done()), None)
        if future and (outcome := _fetch(future)):
            pending.remove(future)
            future.release()  # or Dask would run it again if the worker that holds it died
            yield outcome
            continue
        time.sleep(PULSE_SECONDS)
        # The client's own methods would wait for ever on a scheduler that has stopped answering.
        if client.sync(client.scheduler.ncores, callback_timeout=SCHEDULER_SECONDS):
            staffed_at = time.monotonic()
            yield TRAINING
        elif time.monotonic() < staffed_at + NO_WORKER_SECONDS:
            yield NO_WORKER
        else:
            raise OthelloError(
                f"The cluster has had no workers for {NO_WORKER_SECONDS:g} seconds. {_KEPT}: "
                f"start one for {address} as docs/studies.md shows, and run the same command again."
            )


def _fetch(future: Any) -> Outcome | None:
    """None if the worker that had the outcome has just gone."""
    if future.status == "error":
        raise OthelloError(
            f"A run failed on the cluster: {future.exception()!r}. Check that the "
            f"scheduler and every worker have the course installed, and enough memory. {_KEPT}."
        )
    try:
        outcome = future.result(timeout=SCHEDULER_SECONDS)
    except TimeoutError:
        return None
    if outcome.record["library"] != __version__:
        raise OthelloError(
            f"A worker has version {outcome.record['library']} of the course, "
            f"and this machine has {__version__}. Install the same one everywhere."
        )
    return outcome
