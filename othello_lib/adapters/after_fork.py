"""JAX hangs in a forked process, which is what Gymnasium's "async" mode starts on Linux.

So an env in such a process keeps its games in a new interpreter.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, Pipe
from typing import Any

import cloudpickle

_IMPORTED_BY = os.getpid()
_SERVE = f"from {__name__} import serve; serve()"


def is_forked() -> bool:
    return os.getpid() != _IMPORTED_BY


class FreshProcess:
    """Forwards calls of methods to the object that `make()` gives in a new interpreter."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._pipe, theirs = Pipe()
        # Not multiprocessing's own Process, which a daemonic worker may not start.
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _SERVE],
                stdin=theirs.fileno(),
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        self._pipe.send_bytes(cloudpickle.dumps(make))

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._call, method)

    def _call(self, method: str, *args: Any, **kwargs: Any) -> Any:
        self._pipe.send((method, args, kwargs))
        if isinstance(result := self._pipe.recv(), Exception):
            raise result
        return result

    def close(self) -> None:
        self._pipe.close()
        self._process.wait()


def serve() -> None:
    """Answer a `FreshProcess`, which is on the standard input, until it closes."""
    pipe = Connection(os.dup(0))
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        served = pipe.recv()()
        while True:
            method, args, kwargs = pipe.recv()
            try:
                result = getattr(served, method)(*args, **kwargs)
            except Exception as error:
                result = error
            pipe.send(result)
