"""JAX hangs in a forked process, which is what Gymnasium's "async" mode starts on Linux.

So an env in such a process keeps its games in a new interpreter.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from operator import methodcaller
from typing import Any

import cloudpickle

_IMPORTED_BY = os.getpid()


def outside_a_fork(make: Callable) -> Any:
    """`make()`, or in a forked process a stand-in for it that lives in a new interpreter."""
    return make() if os.getpid() == _IMPORTED_BY else FreshProcess(make)


class FreshProcess:
    """Forwards calls of methods to the object that `make()` gives in a new interpreter."""

    def __init__(self, make: Callable) -> None:
        self._pipe, theirs = Pipe()
        # Not multiprocessing's own Process, which a daemonic worker may not start.
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", f"from {__name__} import serve; serve()"],
                stdin=theirs.fileno(),
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        self._pipe.send_bytes(cloudpickle.dumps(make))

    def __getattr__(self, method: str) -> Callable:
        def call(*args: Any, **kwargs: Any) -> Any:
            self._pipe.send(methodcaller(method, *args, **kwargs))
            if isinstance(result := self._pipe.recv(), Exception):
                raise result
            return result

        return call

    def close(self) -> None:
        self._pipe.close()
        self._process.wait()


def serve() -> None:
    """Answer a `FreshProcess`, which is on the standard input, until it closes."""
    pipe = Connection(os.dup(0))
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        served = pipe.recv()()
        while True:
            call = pipe.recv()
            try:
                result = call(served)
            except Exception as error:
                result = error
            pipe.send(result)
