"""The training loop as an agent. It compiles itself, so that runs can share the compiled code."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.game.position import Position, to_states
from othello_lib.game.rules import State
from othello_lib.learn.agent import Agent
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.soundness import largest_weight
from othello_lib.play.player import Player
from othello_lib.tracing import Untraceable, program_hash
from othello_lib.tuned import targets
from othello_lib.tuned.exploration import EXPLORATIONS, SCHEDULES, boltzmann_chances, by_chances
from othello_lib.tuned.loop import compiled_loop, play_chunks
from othello_lib.tuned.models import first_weights, model_of, player_of
from othello_lib.tuned.own_functions import checked_formula, checked_step, tabulate_schedule
from othello_lib.tuned.papers import OWN, PaperSettings, own_functions
from othello_lib.tuned.recipe import Play, Recipe, begin

# A sigmoid is flat from about ±10. A weight of this size means that the steps overshoot wildly.
LARGEST_WEIGHT = 100.0

_SHARED_LOOP = compiled_loop()


def loop_agent(
    settings: PaperSettings, opponent: Player | None, own: Mapping[str, Any], earlier: Run | None
) -> Agent:
    """`opponent` is None for self-play. `own` has the learner's functions, by their settings."""
    recipe, key = make_recipe(settings, own), jax.random.key(np.uint32(settings.seed))
    # Code that has a learner's function in it is of no use to the next run, and must not pile up.
    advance = compiled_loop() if set(own_functions(settings)) - {"schedule"} else _SHARED_LOOP

    def init(_: jax.Array) -> tuple[Any, Play]:
        weights, finished = first_weights(settings), earlier.games if earlier else 0
        return weights, begin(recipe, weights, settings.abreast, finished)._replace(weights=None)

    def step(weights: Any, before: Play, _: jax.Array, progress: float) -> tuple[Any, Play, dict]:
        finished = int(before.finished)
        until = settings.next_test(finished)
        now = advance(recipe, opponent, before._replace(weights=weights), key, until)
        _stop_if_diverged(settings, now)
        return now.weights, now._replace(weights=None), {"games": int(now.finished) - finished}

    return Agent(None, init, step, compiled=False, plays=partial(player_of, settings))


def loop_hash(
    settings: PaperSettings, opponent: Player | None, own: Mapping, weights: Any, state: Play
) -> str:
    """A hash of what the loop computes from these weights and this state."""
    if opponent is not None and not opponent.traceable:
        raise Untraceable
    with jax.enable_x64(False):
        recipe, now = make_recipe(settings, own), state._replace(weights=weights)
        return program_hash(play_chunks, recipe, opponent, now, jax.random.key(0), 1, 1)


def make_recipe(settings: PaperSettings, own: Mapping[str, Any]) -> Recipe:
    if missing := [name for name in own_functions(settings) if name not in own]:
        raise OthelloError(f"Give your own {missing[0]} again: a run does not keep functions.")

    def chosen(name: str, usual: Callable, shape: tuple = ()) -> Callable:
        if getattr(settings, name) != OWN:
            return usual
        return checked_formula(name, own[name], tuple(inspect.signature(usual).parameters), shape)

    schedule = own["schedule"] if settings.schedule == OWN else SCHEDULES[settings.schedule]
    if settings.exploration == "epsilon-greedy":
        exploration = tabulate_schedule(schedule, settings.epsilon)
    else:
        exploration = tabulate_schedule(schedule, settings.temperature, most=1000)
    model = model_of(settings)
    signal = targets.GRADIENTS.get(settings.gradient, targets.cross_entropy_signal)
    if signal is targets.squared_error_signal and model.squash is jnp.tanh:
        signal = targets.squared_error_signal_for_tanh
    # draw + γ (v - draw) is the usual γ v, and a small reward for every move.
    towards = (1 + model.loss) / 2 if settings.discount_to == "draw" else 0.0
    return Recipe(
        games=jnp.int32(settings.games),
        learning_rate=jnp.float32(settings.learning_rate),
        discount=jnp.float32(settings.discount),
        trace_decay=jnp.float32(settings.trace_decay),
        idle_reward=jnp.float32((1 - settings.discount) * towards),
        exploration=jnp.asarray(exploration),
        openings=_starts(settings.from_openings),
        method=settings.method,
        model=model,
        rule=chosen("rule", targets.RULES[settings.method]),
        signal=chosen("gradient", signal),
        explore=EXPLORATIONS.get(settings.exploration)
        or by_chances(chosen("exploration", boltzmann_chances, (64,))),
        trace=chosen("trace", targets.accumulate_trace),
        step=checked_step(own["step"]) if settings.step == OWN else targets.tuple_step,
        learn_from_opponent=settings.learn_from_opponent,
    )


@cache
def _starts(from_openings: bool) -> State:
    """Always as many, so that both kinds share one compiled loop."""
    return to_states(openings() if from_openings else [Position()] * len(openings()))


def _stop_if_diverged(settings: PaperSettings, now: Play) -> None:
    largest = largest_weight(now.weights)
    if largest <= LARGEST_WEIGHT:  # False for NaN too
        return
    own = [name for name in own_functions(settings) if name not in ("schedule", "exploration")]
    if "rule" in own and np.asarray(now.bad_target).any():
        cause = "the rule returned NaN or infinity. Look for 0 * inf, 0 / 0 or a log of 0"
    elif own and own != ["rule"] and not np.isfinite(largest):
        cause = f"the {own[-1]} returned NaN or infinity. Look for a division by 0 or a log of 0"
    else:
        cause = (
            f"a weight grew to {largest:.3g}. The steps of {settings.abreast} games abreast are "
            f"added up, so try a learning_rate below {settings.learning_rate:g} or fewer abreast"
        )
        if own:
            cause += ", and check that your own function keeps the error between -1 and 1"
    games = max(int(now.finished), 1)
    raise Diverged(f"Training diverged within {games:,} games: {cause}.")
