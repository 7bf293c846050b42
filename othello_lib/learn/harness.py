"""Train any agent: take its steps in short chunks, and test and watch in between.

The harness owns no part of a method. Compiled code cannot be interrupted or report on itself, so
it has to come back often.
"""

import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.learn.agent import Agent
from othello_lib.learn.clock import Clock
from othello_lib.learn.other_env import OtherEnv
from othello_lib.learn.run import Run, untrained_run
from othello_lib.learn.saving import NamedArrays, filled
from othello_lib.learn.settings import Settings
from othello_lib.learn.soundness import (
    check_games_move_on,
    fault_in,
    first_nan,
    most_idle_steps,
    snapshot,
)
from othello_lib.learn.steps import Chunk, TrainState, goes_on, start, take_step
from othello_lib.play.player import Player

CHUNK_SECONDS = 0.1
LOG_POINTS = 100
TIMED_TESTS = 10  # after the first, in a run that has no `test_every`


class Plan(NamedTuple):
    """A run that is ready to start, or to go on from an `earlier` one."""

    agent: Agent
    settings: Settings
    testers: Sequence[Player]
    earlier: Run | None

    def runs(self) -> Iterator[Run]:
        """Train, and yield the run so far: at the start, after every chunk and after every test.

        Any error has the last sound run as its `run`.
        """
        agent, settings, testers, earlier = self
        clock = Clock(settings.seconds, earlier.seconds if earlier else 0.0)
        chunk = Chunk(np.uint32(settings.seed), settings.length, most_idle=most_idle_steps(agent))
        with clock.running():
            now, advance = start(agent, settings.unit, chunk)
        run = untrained_run(agent, settings, None)
        if earlier is not None:
            now = _going_on(now, earlier)
            run = replace(run, curve=earlier.curve, logs=earlier.logs)
        run = _at(run, now, clock)
        yield run

        size, logged_at, test_at, is_timed = 1, run.steps, _first_test(run), False
        log_every = -(-settings.length // LOG_POINTS)
        try:
            while test_at is not None:
                if run.done >= test_at or is_timed or clock.is_up:
                    point, is_timed = min(test_at, run.done), False
                    run = run.tested(point, testers)
                    is_last = point == settings.length or (clock.is_up and point == run.done)
                    test_at = None if is_last else settings.next_test(point)
                    yield run
                    continue

                log_at = min((run.done // log_every + 1) * log_every, settings.length)
                chunk = chunk._replace(
                    time_progress=clock.progress,
                    last_step=run.steps + size,
                    last_count=min(test_at, log_at),
                )
                with clock.running():
                    began, before = time.monotonic(), now
                    if advance:
                        now = jax.block_until_ready(advance(chunk, now))
                    while not advance and goes_on(chunk, now):
                        now = take_step(agent, chunk, now)
                    if time.monotonic() - began > CHUNK_SECONDS:
                        size = max(size // 2, 1)
                    elif int(now.steps) == chunk.last_step:
                        size *= 2
                    if fault := fault_in(agent, now):
                        if advance:
                            now, fault = _first_fault(agent, advance, chunk, before, fault)
                        raise fault
                    check_games_move_on(agent, before, now)
                clock.compiled_at = clock.compiled_at or clock.seconds

                run = _at(run, now, clock)
                is_timed = not settings.test_every and _passed(TIMED_TESTS, chunk, clock)
                if now.sums and (run.done >= log_at or _passed(LOG_POINTS, chunk, clock)):
                    run, logged_at = _logged(run, now.sums, run.steps - logged_at), run.steps
                    now = now._replace(sums=dict.fromkeys(now.sums, np.float32(0)))
                yield run
        except Exception as error:
            is_later = now.steps > run.steps and not fault_in(agent, now)
            error.run = _at(run, now, clock) if is_later else run  # type: ignore[attr-defined]
            raise


def _first_test(run: Run) -> int | None:
    """A run that goes on may have gone past some tests. Only the latest can still be made."""
    settings, points, times = run.settings, run.curve.points, run.curve.seconds
    if not points:
        return 0
    if points[-1] >= settings.length or (times and 0 < settings.seconds <= times[-1]):
        return None
    return max(settings.next_test(points[-1]), settings.last_test_before(run.done))


def _passed(marks: int, chunk: Chunk, clock: Clock) -> bool:
    """Whether the clock passed one of so many evenly spaced marks during the chunk."""
    return int(marks * clock.progress) > int(marks * chunk.time_progress)


def _first_fault(
    agent: Agent, advance: Callable, chunk: Chunk, now: TrainState, fault: OthelloError
) -> tuple[TrainState, OthelloError]:
    """Take the chunk again, a step at a time. Returns the last sound state and the next's fault."""
    if isinstance(agent.env, OtherEnv):
        agent.env.illegal_action[...] = np.array([0, 0])
    for step in range(now.steps, chunk.last_step):
        after = advance(chunk._replace(last_step=step + 1), now)
        if found := fault_in(agent, after):
            return now, first_nan(partial(take_step, agent, chunk, now), after) or found
        now = after
    return now, fault


def _going_on(fresh: TrainState, earlier: Run) -> TrainState:
    """A run that was saved without its state goes on with a fresh one."""

    def fitted(blank: Any, kept: Any, what: str) -> Any:
        try:
            if isinstance(fresh.steps, jax.Array) or isinstance(kept, NamedArrays):
                return filled(blank, kept, what)
            return snapshot(kept)  # in plain Python it may have grown, as a table does
        except OthelloError as error:
            if not getattr(kept, "is_outdated", False):
                raise OthelloError(
                    f"The run {earlier.name} does not fit this agent. {error}"
                ) from None
        warnings.warn(
            f"{earlier.name} was saved by an earlier version of its method. It goes on from its "
            "weights, with new games and a new optimiser state.",
            stacklevel=5,
        )
        return blank

    weights, state = fitted(fresh.weights, earlier.weights, "weights"), fresh.state
    if earlier.state is not None:
        state = fitted(state, earlier.state, "state's arrays")
    counts = {unit: zero + getattr(earlier, unit) for unit, zero in fresh.counts.items()}
    return TrainState(weights, state, fresh.steps + earlier.steps, counts, fresh.idle, fresh.sums)


def _at(run: Run, now: TrainState, clock: Clock) -> Run:
    counts: dict[str, Any] = {unit: int(count) for unit, count in now.counts.items()}
    weights, steps = snapshot(now.weights), int(now.steps)
    return replace(
        run, weights=weights, state=now.state, steps=steps, seconds=clock.seconds, **counts
    )


def _logged(run: Run, sums: dict[str, Any], steps: int) -> Run:
    """An entry that was not in the log from the start has NaN for the time before."""
    point = {"games": run.games} | {name: float(total) / steps for name, total in sums.items()}
    unknown = [float("nan")] * len(run.logs.get("games", []))
    return replace(run, logs={name: [*run.logs.get(name, unknown), point[name]] for name in point})
