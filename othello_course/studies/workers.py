"""Where a study's runs are computed: in local processes, or on a Dask cluster.

Each is a context manager that gives a function of a list of jobs. That starts them in order and
yields each outcome as it comes, or after a second without one a few words on what it waits for.
"""

import multiprocessing
import os
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager, suppress
from signal import SIG_IGN, SIGINT, getsignal, signal
from threading import RLock, Thread, current_thread, main_thread
from typing import Any

import loky
from tqdm import tqdm

from othello_course.studies.jobs import Outcome, perform
from othello_course.studies.study import Job
from othello_lib import OthelloError, __version__

TRAINING, NO_WORKER = "training", "waiting for a worker to join the cluster"
PULSE_SECONDS = 1.0
SCHEDULER_SECONDS = 20.0  # how long a scheduler may take to answer
NO_WORKER_SECONDS = 60.0  # how long a cluster may be without workers

_KEPT = "The finished runs are kept"


def default_workers() -> int:
    """One for each core that this process may use, container limits included."""
    return loky.cpu_count(only_physical_cores=True)


@contextmanager
def in_processes(workers: int) -> Iterator[Callable]:
    """Loky's workers never import the caller's script, so it needs no `if __name__` guard."""
    # Compiled loops pile up in a worker, so loky renews it between runs. That is as it should be.
    warnings.filterwarnings("ignore", "A worker was restarted")
    lifeline, held_end = multiprocessing.Pipe(duplex=False)
    # One thread for XLA: the runs are too small to share out further. And one order for every set
    # of strings, or the same code could have two fingerprints.
    env = {"PJRT_NPROC": "1", "PYTHONHASHSEED": "0"}
    pool = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=[lifeline], env=env)

    def outcomes(jobs: list[Job]) -> Iterator:
        with _ignoring_ctrl_c():  # the first job starts every worker
            pending = [pool.submit(perform, job) for job in jobs]
        for future in _as_finished(pending):
            yield future.result() if future else TRAINING

    with lifeline, held_end:
        try:
            yield outcomes
        except loky.BrokenProcessPool:
            raise OthelloError(
                f"A worker process died, perhaps for lack of memory. {_KEPT}: "
                "run the same command again, with fewer workers if it happens twice."
            ) from None
        finally:
            pool.shutdown(kill_workers=True)


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A new process inherits this. Otherwise Ctrl-C during its imports would print a traceback."""
    handler = getsignal(SIGINT)
    if handler is None or current_thread() is not main_thread():
        yield
        return
    signal(SIGINT, SIG_IGN)
    try:
        yield
    finally:
        signal(SIGINT, handler)


def _serve(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal(SIGINT, SIG_IGN)
    tqdm.set_lock(RLock())  # its own is a semaphore, which a killed worker would leave behind

    def watch() -> None:
        # Nothing is ever sent. However the parent ends, the system closes its end of the pipe.
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    Thread(target=watch, daemon=True).start()


@contextmanager
def on_cluster(address: str) -> Iterator[Callable]:
    """If a worker dies, the scheduler gives its job to another."""
    try:
        from distributed import Client
    except ImportError:
        raise OthelloError(
            'A scheduler needs Dask. In the course\'s folder, run: pip install -e ".[cluster]"'
        ) from None

    def outcomes(jobs: list[Job]) -> Iterator:
        submit, staffed_at = client.get_executor(pure=False).submit, time.monotonic()
        for future in _as_finished(
            [submit(perform, job, priority=-n) for n, job in enumerate(jobs)]
        ):
            if future:
                yield _from_afar(future)
            # The client's own methods would wait for ever on a scheduler that does not answer.
            elif client.sync(client.scheduler.ncores, callback_timeout=SCHEDULER_SECONDS):
                staffed_at = time.monotonic()
                yield TRAINING
            elif time.monotonic() < staffed_at + NO_WORKER_SECONDS:
                yield NO_WORKER
            else:
                raise OthelloError(
                    f"The cluster has had no workers for {NO_WORKER_SECONDS:g} seconds. {_KEPT}: "
                    f"start one for {address} as docs/studies.md shows, and run this again."
                )

    problem = f"Cannot reach a Dask scheduler at {address}"
    try:
        with closing(Client(address, timeout=SCHEDULER_SECONDS, set_as_default=False)) as client:
            problem = f"Lost the Dask scheduler at {address}. {_KEPT}: run this again later"
            yield outcomes
    except OthelloError:
        raise
    except Exception as error:  # Dask has many ways to say that a connection is gone
        raise OthelloError(f"{problem}. {type(error).__name__}: {error}") from None


def _as_finished(pending: list) -> Iterator:
    """Each future as it finishes, and None after every second in which none does."""
    while pending:
        finished = wait(pending, PULSE_SECONDS, FIRST_COMPLETED).done
        if not finished:
            yield None
        for future in sorted(finished, key=pending.index):
            pending.remove(future)  # or Dask would run it again if the worker that has it died
            yield future


def _from_afar(future: Future) -> Outcome:
    """The outcome of a job that has finished on a cluster."""
    if error := future.exception():
        raise OthelloError(
            f"A run failed on the cluster: {error!r}. Check that the scheduler and every worker "
            f"have the course installed, and enough memory. {_KEPT}."
        )
    if (version := future.result().record["library"]) != __version__:
        raise OthelloError(
            f"A worker has version {version} of the course, and this machine has {__version__}. "
            "Install the same one everywhere."
        )
    return future.result()
