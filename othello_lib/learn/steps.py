"""Take an agent's steps: one in plain Python, or many in one compiled loop.

The loop is traced anew for every run, because a variable that the step reads may have changed. But
the seed, the run's length and the float settings are its arguments. So another rate traces to the
same program, which JAX then finds in its cache.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from othello_lib.compiling import RUNS_ONCE, WIDE_VECTORS
from othello_lib.errors import NeedsPython
from othello_lib.learn.agent import Agent
from othello_lib.learn.other_env import OtherEnv
from othello_lib.learn.remaking import Remakable


class TrainState(NamedTuple):
    """All that a step changes."""

    weights: Any
    state: Any
    steps: Any
    counts: dict[str, Any]  # of games, and of moves if the run's length is in those
    idle: Any  # steps since the count last rose
    sums: dict[str, Any]  # of the log's other entries, since the last point of their curves


class Chunk(NamedTuple):
    """Some steps of a run, and where they stop."""

    seed: Any
    length: Any  # of the run
    time_progress: Any = 0.0
    last_step: Any = 0
    last_count: Any = 0
    most_idle: Any = 0


def start(agent: Agent, unit: str, chunk: Chunk) -> tuple[TrainState, Callable | None]:
    """The first state, and if the agent can be compiled, `advance(chunk, now)`."""
    if not agent.compiled:
        return first_state(agent, unit, chunk.seed), None
    if isinstance(agent, Remakable) and (
        traced := agent.with_most_floats(partial(_traced, agent.remake, unit, chunk))
    ):
        begin, advance = traced
        now = begin(chunk)
    else:
        now = first_state(agent, unit, chunk.seed)
        advance = jax.jit(partial(take_steps, agent), compiler_options=WIDE_VECTORS)
        try:
            now = _in_later_types(agent, chunk, now)
        except NeedsPython:
            return now, None
    if not isinstance(agent.env, OtherEnv):
        return now, advance
    # The env's note of illegal actions commits the loop's results to their device. Arguments that
    # are not committed too would have it compiled again.
    commit = partial(jax.device_put, device=jax.devices()[0])
    return commit(now), lambda chunk, now: advance(chunk, commit(now))


def first_state(agent: Agent, unit: str, seed: Any) -> TrainState:
    """Training before its first step."""
    weights, state = agent.init(_first_key(seed))
    return TrainState(weights, state, 0, {"games": 0, unit: 0}, 0, {})


def take_step(agent: Agent, chunk: Chunk, now: TrainState) -> TrainState:
    """Call the agent's step once, and add its log to the counts and sums."""
    progress = _done(now.counts) / chunk.length
    in_jax = isinstance(progress, jax.Array)
    whole, real, larger = (jnp.int32, jnp.float32, jnp.maximum) if in_jax else (int, float, max)
    key, progress = _step_key(chunk.seed, now.steps), larger(progress, chunk.time_progress)
    weights, state, log = agent.step(now.weights, now.state, key, progress)
    counts = {name: so_far + whole(log[name]) for name, so_far in now.counts.items()}
    idle = (now.idle + 1) * (_done(counts) <= _done(now.counts))
    sums = {name: now.sums.get(name, 0) + real(log[name]) for name in log if name not in counts}
    return TrainState(weights, state, now.steps + 1, counts, idle, now.sums | sums)


def take_steps(agent: Agent, chunk: Chunk, now: TrainState) -> TrainState:
    """Take a chunk's steps, in a loop that can be compiled."""
    return jax.lax.while_loop(partial(goes_on, chunk), partial(take_step, agent, chunk), now)


def goes_on(chunk: Chunk, now: TrainState) -> Any:
    has_steps_left, is_short = now.steps < chunk.last_step, _done(now.counts) < chunk.last_count
    return has_steps_left & is_short & (now.idle < chunk.most_idle)


def _done(counts: dict) -> Any:
    return counts.get("moves", counts["games"])


def _traced(remake: Callable, unit: str, chunk: Chunk, floats: dict[str, float]) -> tuple:
    """The functions that give the first state and take many steps, with these floats."""

    @jax.jit(compiler_options=RUNS_ONCE)
    def begin(floats: dict, chunk: Chunk) -> TrainState:
        agent = remake(floats)
        return _in_later_types(agent, chunk, first_state(agent, unit, chunk.seed))

    @jax.jit(compiler_options=WIDE_VECTORS)
    def advance(floats: dict, chunk: Chunk, now: TrainState) -> TrainState:
        return take_steps(remake(floats), chunk, now)

    advance.trace(floats, chunk, begin.eval_shape(floats, chunk))  # to fail now, if at all
    return partial(begin, floats), partial(advance, floats)


def _in_later_types(agent: Agent, chunk: Chunk, now: TrainState) -> TrainState:
    """The first state in the types that a step gives it."""
    later = jax.eval_shape(partial(take_step, agent), chunk, now)
    now = now._replace(sums=dict.fromkeys(later.sums, 0))
    return jax.tree.map(lambda first, then: jnp.asarray(first, then.dtype), now, later)


@jax.jit
def _first_key(seed: Any) -> jax.Array:
    return jax.random.split(jax.random.key(seed))[0]


@jax.jit
def _step_key(seed: Any, steps: Any) -> jax.Array:
    return jax.random.fold_in(jax.random.split(jax.random.key(seed))[1], steps)
