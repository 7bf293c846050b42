"""Train any agent: take its steps in short chunks, and test and watch in between.

The harness owns no part of a method. Compiled code cannot be interrupted or report on itself, so
it has to come back often.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import WIDE_VECTORS
from othello_lib.errors import NeedsPython, OthelloError
from othello_lib.learn.agent import Agent, player_maker
from othello_lib.learn.run import Run
from othello_lib.learn.saving import NamedArrays, filled
from othello_lib.learn.settings import Settings
from othello_lib.learn.soundness import (
    MOST_IDLE_STEPS,
    check_games_move_on,
    fault_in,
    first_nan,
    snapshot,
)
from othello_lib.play.player import Player

CHUNK_SECONDS = 0.1
LOG_POINTS = 100


class TrainState(NamedTuple):
    """All that a step changes."""

    weights: Any
    state: Any
    steps: Any
    counts: dict[str, Any]  # of games, and of moves if the run's length is in those
    idle: Any  # steps since the count last rose
    sums: dict[str, Any]  # of the log's other entries, since the last point of their curves


def training(
    agent: Agent, settings: Settings, testers: Sequence[Player], earlier: Run | None = None
) -> Iterator[Run]:
    """Yield the run so far: at the start, after every chunk and after every test.

    With an `earlier` run, go on from there. Any error has the last sound run as its `run`.
    """
    first_key, key = jax.random.split(jax.random.key(np.uint32(settings.seed)))
    now = first_state(settings, *agent.init(first_key))
    step = partial(take_step, agent, settings, key)
    now, advance = _compiled(step, settings, now) if agent.compiled else (now, None)
    run = Run(settings, None, player_maker(agent), None if agent.plays else agent.network)
    if earlier is not None:
        now = _going_on(now, earlier)
        run = replace(run, curve=earlier.curve, logs=earlier.logs)
    run = _at(run, now)
    yield run

    chunk, logged_at = 1, run.steps
    log_every = -(-settings.length // LOG_POINTS)
    try:
        for test_at in _tests_to_come(run):
            while run.done < test_at:
                log_at = min((run.done // log_every + 1) * log_every, settings.length)
                until, began, before = min(test_at, log_at), time.monotonic(), now
                if advance:
                    now = jax.block_until_ready(advance(now, run.steps + chunk, until))
                while not advance and _goes_on(settings, run.steps + chunk, until, now):
                    now = step(now)
                if time.monotonic() - began > CHUNK_SECONDS:
                    chunk = max(chunk // 2, 1)
                elif now.steps == run.steps + chunk:
                    chunk *= 2

                if fault := fault_in(agent, now):
                    if advance:  # once more, a step at a time, to find the last that was sound
                        now = before
                        while not fault_in(agent, after := advance(now, int(now.steps) + 1, until)):
                            now = after
                        fault = (
                            first_nan(partial(step, now), after) or fault_in(agent, after) or fault
                        )
                    raise fault
                check_games_move_on(agent, before, now)
                run = _at(run, now)
                if run.done >= log_at and now.sums:
                    run, logged_at = _logged(run, now.sums, run.steps - logged_at), run.steps
                    now = now._replace(sums=dict.fromkeys(now.sums, np.float32(0)))
                yield run
            run = run.tested(test_at, testers)
            yield run
    except Exception as error:
        is_later = now.steps > run.steps and not fault_in(agent, now)
        error.run = _at(run, now) if is_later else run  # type: ignore[attr-defined]
        raise


def _tests_to_come(run: Run) -> list[int]:
    """A run that goes on may have gone past some. Only the latest of those can still be made."""
    points = [at for at in run.settings.test_points() if at > max(run.curve.points, default=-1)]
    return [at for at in points if at < run.done][-1:] + [at for at in points if at >= run.done]


def first_state(settings: Settings, weights: Any, state: Any) -> TrainState:
    """Training before its first step."""
    return TrainState(weights, state, 0, {"games": 0, settings.unit: 0}, 0, {})


def take_step(agent: Agent, settings: Settings, key: jax.Array, now: TrainState) -> TrainState:
    """Call the agent's step once, and add its log to the counts and sums."""
    progress = now.counts[settings.unit] / settings.length
    weights, state, log = agent.step(now.weights, now.state, _fold_in(key, now.steps), progress)
    whole, real = (jnp.int32, jnp.float32) if isinstance(progress, jax.Array) else (int, float)
    counts = {unit: so_far + whole(log[unit]) for unit, so_far in now.counts.items()}
    idle = (now.idle + 1) * (counts[settings.unit] <= now.counts[settings.unit])
    sums = {name: now.sums.get(name, 0) + real(log[name]) for name in log if name not in counts}
    return TrainState(weights, state, now.steps + 1, counts, idle, now.sums | sums)


_fold_in = jax.jit(jax.random.fold_in)


def _goes_on(settings: Settings, last_step: Any, until: Any, now: TrainState) -> Any:
    return (
        (now.steps < last_step) & (now.counts[settings.unit] < until) & (now.idle < MOST_IDLE_STEPS)
    )


def _compiled(
    step: Callable, settings: Settings, now: TrainState
) -> tuple[TrainState, Callable | None]:
    """The first state in the types that a step gives it, and a function that takes many steps.

    It is compiled anew for every run, because a variable that the step reads may have changed.
    """
    try:
        later = jax.eval_shape(step, now)
    except NeedsPython:
        return now, None
    now = now._replace(sums=dict.fromkeys(later.sums, 0))
    now = jax.tree.map(lambda first, then: jnp.asarray(first, then.dtype), now, later)

    def advance(now: TrainState, last_step: int, until: int) -> TrainState:
        return jax.lax.while_loop(partial(_goes_on, settings, last_step, until), step, now)

    return now, jax.jit(advance, compiler_options=WIDE_VECTORS)


def _going_on(fresh: TrainState, earlier: Run) -> TrainState:
    """A run that was saved without its state goes on with a fresh one."""

    def fitted(blank: Any, kept: Any, what: str) -> Any:
        if isinstance(fresh.steps, jax.Array) or isinstance(kept, NamedArrays):
            return filled(blank, kept, what)
        return snapshot(kept)  # in plain Python it may have grown, as a table does

    state = fresh.state
    try:
        weights = fitted(fresh.weights, earlier.weights, "weights")
        if earlier.state is not None:
            state = fitted(state, earlier.state, "state's arrays")
    except OthelloError as error:
        raise OthelloError(f"The run {earlier.name} does not fit this agent. {error}") from None
    counts = {unit: zero + getattr(earlier, unit) for unit, zero in fresh.counts.items()}
    return TrainState(weights, state, fresh.steps + earlier.steps, counts, fresh.idle, fresh.sums)


def _at(run: Run, now: TrainState) -> Run:
    counts: dict[str, Any] = {unit: int(count) for unit, count in now.counts.items()}
    weights = snapshot(now.weights)
    return replace(run, weights=weights, state=now.state, steps=int(now.steps), **counts)


def _logged(run: Run, sums: dict[str, Any], steps: int) -> Run:
    """An entry that was not in the log from the start has NaN for the time before."""
    point = {"games": run.games} | {name: float(total) / steps for name, total in sums.items()}
    unknown = [float("nan")] * len(run.logs.get("games", []))
    return replace(run, logs={name: [*run.logs.get(name, unknown), point[name]] for name in point})
