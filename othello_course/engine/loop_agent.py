"""The training loop as an agent. It compiles itself, so that runs can share the compiled code."""

from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.engine import targets
from othello_course.engine.exploration import EXPLORATIONS, SCHEDULES
from othello_course.engine.loop import advance, play_chunks
from othello_course.engine.loop_state import LoopConfig, LoopState, begin
from othello_course.engine.models import first_weights, model_of, player_of
from othello_course.engine.papers import PaperSettings
from othello_course.tracing import program_hash
from othello_lib.game.openings import openings
from othello_lib.game.position import Position, to_states
from othello_lib.game.rules import State
from othello_lib.learn.agent import Agent
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.soundness import largest_weight
from othello_lib.play.player import Player

# A sigmoid is flat from about ±10. A weight of this size means that the steps overshoot wildly.
LARGEST_WEIGHT = 100.0

SCHEDULE_POINTS = 1000


def loop_agent(settings: PaperSettings, opponent: Player | None, earlier: Run | None) -> Agent:
    """`opponent` is None for self-play."""
    config, key = make_config(settings), jax.random.key(np.uint32(settings.seed))

    def init(_: jax.Array) -> tuple[Any, LoopState]:
        weights, finished = first_weights(settings), earlier.games if earlier else 0
        return weights, begin(config, weights, settings.abreast, finished)._replace(weights=None)

    def step(
        weights: Any, before: LoopState, _: jax.Array, progress: float
    ) -> tuple[Any, LoopState, dict]:
        finished = int(before.finished)
        until = settings.next_test(finished)
        now = advance(config, opponent, before._replace(weights=weights), key, until)
        _stop_if_diverged(settings, now)
        return now.weights, now._replace(weights=None), {"games": int(now.finished) - finished}

    def hash_of_step(weights: Any, state: LoopState) -> str:
        """For a study's fingerprint, which cannot trace a step that compiles its own loop."""
        with jax.enable_x64(False):
            now = state._replace(weights=weights)
            return program_hash(play_chunks, config, opponent, now, key, 1, 1)

    if opponent is None or opponent.traceable:
        step.program_hash = hash_of_step  # type: ignore[attr-defined]
    return Agent(None, init, step, compiled=False, plays=partial(player_of, settings))


def make_config(settings: PaperSettings) -> LoopConfig:
    schedule = SCHEDULES[settings.schedule]
    start = settings.epsilon if settings.exploration == "epsilon-greedy" else settings.temperature
    exploration = [schedule(start, n / SCHEDULE_POINTS) for n in range(SCHEDULE_POINTS)]
    model = model_of(settings)
    signal = targets.GRADIENTS[settings.gradient]
    if signal is targets.squared_error_signal and model.squash is jnp.tanh:
        signal = targets.squared_error_signal_for_tanh
    # draw + γ (v - draw) is the usual γ v, and a small reward for every move.
    towards = (1 + model.lowest) / 2 if settings.discount_to == "draw" else 0.0
    return LoopConfig(
        games=jnp.int32(settings.games),
        learning_rate=jnp.float32(settings.learning_rate),
        discount=jnp.float32(settings.discount),
        trace_decay=jnp.float32(settings.trace_decay),
        idle_reward=jnp.float32((1 - settings.discount) * towards),
        exploration=jnp.asarray(np.array(exploration, np.float32)),
        openings=_starts(settings.from_openings),
        method=settings.method,
        model=model,
        signal=signal,
        explore=EXPLORATIONS[settings.exploration],
        learn_from_opponent=settings.learn_from_opponent,
    )


@cache
def _starts(from_openings: bool) -> State:
    """Always as many, so that both kinds share one compiled loop."""
    return to_states(openings() if from_openings else [Position()] * len(openings()))


def _stop_if_diverged(settings: PaperSettings, now: LoopState) -> None:
    largest = largest_weight(now.weights)
    if largest <= LARGEST_WEIGHT:  # False for NaN too
        return
    raise Diverged(
        f"Training diverged within {max(int(now.finished), 1):,} games: a weight grew to "
        f"{largest:.3g}. The steps of {settings.abreast} parallel games are added up, so try a "
        f"learning_rate below {settings.learning_rate:g} or fewer abreast."
    )
