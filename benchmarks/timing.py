"""How a piece of work is timed against the peer."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any, NamedTuple

import jax


class Check(NamedTuple):
    """Whether the work was really done. Speed counts for nothing if it was not."""

    passed: bool
    words: str

    def __str__(self) -> str:
        return self.words if self.passed else f"FAILED: {self.words}"


class Work(NamedTuple):
    """`run(seed)` does `amount` of something, usually games."""

    amount: float
    run: Callable[[int], Any]
    warm_up: Callable[[], Any]  # as little as will compile all that `run` needs
    check: Callable[[Any], Check] = lambda result: Check(True, "")
    compiles_each_time: bool = False


class Comparison(NamedTuple):
    speed: float
    peer_speed: float
    ratio: float
    compile_seconds: float
    check: Check


def timed(function: Callable, *arguments: Any) -> tuple[float, Any]:
    began = time.process_time()
    result = jax.block_until_ready(function(*arguments))
    return time.process_time() - began, result


def speed_of(work: Work, seed: int = 0) -> float:
    return work.amount / timed(work.run, seed)[0]


def compare(work: Work, peer: Work, repeats: int) -> Comparison:
    """A machine's pace drifts, so each timing lies between two of the peer. Gives the medians."""
    jax.clear_caches()  # or a row would seem to compile faster after another
    timed(peer.warm_up)
    first, again = timed(work.warm_up)[0], timed(work.warm_up)[0]
    compile_seconds = first if work.compiles_each_time else first - again
    peer_speeds, speeds, ratios, results = [speed_of(peer)], [], [], []
    for seed in range(repeats):
        seconds, result = timed(work.run, seed)
        results.append(result)
        speeds.append(work.amount / seconds)
        peer_speeds.append(speed_of(peer, seed + 1))
        ratios.append(speeds[-1] / median(peer_speeds[-2:]))
    check = min(map(work.check, results), key=lambda check: check.passed)
    return Comparison(median(speeds), median(peer_speeds), median(ratios), compile_seconds, check)


def in_batches(play: Callable, batch: int, games: int) -> Work:
    """`play(key, batch)`, as many times as it takes."""

    def keys(seed: int) -> list:
        return list(jax.random.split(jax.random.key(seed), games // batch))

    def run(seed: int) -> list:
        return [play(key, batch) for key in keys(seed)]

    return Work(games, run, lambda: play(keys(0)[0], batch))
