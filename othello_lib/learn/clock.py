"""How long a run has trained, and how much of its budget of seconds that is."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


class Clock:
    """The smaller of wall time and CPU time, counted only while it is `running`.

    On a busy machine the first runs ahead, and on many cores the second.
    """

    def __init__(self, budget: float, used: float = 0.0) -> None:
        self.budget, self.used_before = budget or np.inf, used
        self.used = np.full(2, used)
        self.compiled_at = 0.0  # until it is known

    @contextmanager
    def running(self) -> Iterator[None]:
        began = _now()
        yield
        self.used += _now() - began

    @property
    def seconds(self) -> float:
        return float(self.used.min())

    @property
    def is_up(self) -> bool:
        return self.seconds >= self.budget

    @property
    def progress(self) -> float:
        """From 0 to 1, over the time that was left once the first steps had been compiled."""
        times = self.compiled_at or self.seconds, self.budget
        return float(np.interp(self.seconds, times, (self.used_before / self.budget, 1)))


def _now() -> np.ndarray:
    return np.array([time.monotonic(), time.process_time()])
