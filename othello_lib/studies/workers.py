"""Where a study's runs are computed: in local processes, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Generator, Sequence

import loky

from othello_lib.errors import OthelloError
from othello_lib.studies.records import Outcome, perform
from othello_lib.studies.study import Job
from othello_lib.version import __version__


def default_workers() -> int:
    """One for each core that this process may use, container limits included."""
    return loky.cpu_count(only_physical_cores=True)


def in_processes(jobs: Sequence[Job], workers: int) -> Generator[Outcome, None, None]:
    """Start the jobs in order, and yield each outcome as it comes."""
    pool = loky.ProcessPoolExecutor(
        min(workers, len(jobs)),
        initializer=_serve,
        initargs=(os.getpid(),),
        env={"PJRT_NPROC": "1"},  # XLA's thread count: the runs are too small to share out further
    )
    try:
        for future in loky.as_completed([pool.submit(perform, job) for job in jobs]):
            yield future.result()
    except loky.BrokenProcessPool:
        raise OthelloError(
            "A worker process died, perhaps for lack of memory. The finished runs are kept: "
            "run the same command again, with fewer workers if it happens twice."
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    born_to = os.getppid() if os.name == "nt" else parent  # Windows puts a launcher in between

    def watch() -> None:
        while os.getppid() == born_to:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cluster(jobs: Sequence[Job], address: str) -> Generator[Outcome, None, None]:
    """The same on Dask. If a worker dies, the scheduler gives its job to another."""
    try:
        import distributed
    except ImportError:
        raise OthelloError(
            "A scheduler needs Dask. In the course's folder, run: pip install -e '.[cluster]'"
        ) from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OthelloError(f"Cannot reach a Dask scheduler at {address}: {error}") from None

    with client:
        futures = [
            client.submit(perform, job, priority=-order, pure=False)
            for order, job in enumerate(jobs)
        ]
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                raise OthelloError(
                    f"A run failed on the cluster: {type(error).__name__}: {error}. The scheduler "
                    "and every worker need the course installed. The finished runs are kept."
                ) from None
            if outcome.record["library"] != __version__:
                raise OthelloError(
                    f"A worker has version {outcome.record['library']} of the course, "
                    f"and this machine has {__version__}. Install the same one everywhere."
                )
            yield outcome
