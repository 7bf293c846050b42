"""From settings to a trained agent: run the loop in chunks, and test and watch in between."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.game.openings import openings
from othello_lib.game.position import Position, to_states
from othello_lib.game.rules import State
from othello_lib.learn.run import Curve, Diverged, Run
from othello_lib.play.player import Player
from othello_lib.tuned import targets as rules
from othello_lib.tuned.catalogue import first_weights
from othello_lib.tuned.exploration import EXPLORATIONS, SCHEDULES, by_chances
from othello_lib.tuned.loop import advance
from othello_lib.tuned.methods import METHODS
from othello_lib.tuned.own_functions import checked_formula, checked_step, tabulate_schedule
from othello_lib.tuned.recipe import Numbers, Progress, Recipe, begin
from othello_lib.tuned.setting_checks import OWN, own_functions
from othello_lib.tuned.settings import Settings

# A sigmoid is flat from about ±10. A weight of this size means that the steps overshoot wildly.
LARGEST_WEIGHT = 100.0


def training(
    settings: Settings,
    opponent: Player | None,
    testers: Sequence[Player],
    own: dict[str, Callable] | None,
) -> Iterator[Run]:
    """Train, and yield the run so far after every chunk and every test.

    `opponent` is None for self-play. `own` holds the learner's functions, by their settings' names.
    """
    recipe, numbers = prepare(settings, own or {})
    run = Run(settings, first_weights(settings), 0, Curve())
    now = begin(recipe, run.weights, settings.abreast)
    key = jax.random.key(np.uint32(settings.seed))
    yield run
    for test_at in settings.test_points():
        while run.games < test_at:
            now = advance(recipe, numbers, opponent, now, key, until=test_at)
            _stop_if_diverged(settings, now, run)
            run = replace(run, weights=now.weights, games=int(now.finished))
            yield run
        run = run.tested(test_at, testers)
        yield run


def prepare(settings: Settings, own: dict[str, Callable]) -> tuple[Recipe, Numbers]:
    schedule = own["schedule"] if settings.schedule == OWN else SCHEDULES[settings.schedule]
    if settings.exploration == "epsilon-greedy":
        exploration = tabulate_schedule(schedule, settings.epsilon)
    else:
        exploration = tabulate_schedule(schedule, settings.temperature, most=1000)
    recipe = _recipe(settings, own)
    # draw + γ (v - draw) is the usual γ v, and a small reward for every move.
    towards = (1 + recipe.model.loss) / 2 if settings.discount_to == "draw" else 0.0
    return recipe, Numbers(
        idle_reward=jnp.float32((1 - settings.discount) * towards),
        games=jnp.int32(settings.games),
        learning_rate=jnp.float32(settings.learning_rate),
        discount=jnp.float32(settings.discount),
        trace_decay=jnp.float32(settings.trace_decay),
        exploration=jnp.asarray(exploration),
        openings=_starts(settings.from_openings),
    )


def _recipe(settings: Settings, own: dict[str, Callable]) -> Recipe:
    method = METHODS[settings.method]
    model = method.model(settings)

    def chosen(name: str, usual: Callable | None, *arguments: str, shape: tuple = ()) -> Callable:
        if usual is None or getattr(settings, name) == OWN:
            return checked_formula(name, own[name], arguments, shape)
        return usual

    signal = rules.GRADIENTS.get(settings.gradient)
    if signal is rules.squared_error_signal and model.squash is jnp.tanh:
        signal = rules.squared_error_signal_for_tanh
    explore = EXPLORATIONS.get(settings.exploration) or by_chances(
        chosen("exploration", None, "values", "legal", "temperature", shape=(64,))
    )
    trace = chosen("trace", rules.accumulate_trace, "trace", "slope", "discount", "decay")
    step = checked_step(own["step"]) if settings.step == OWN else rules.tuple_step
    return Recipe(
        model=model,
        rule=chosen("rule", method.rule, "reward", "discount", *method.rule_needs),
        rule_needs=method.rule_needs,
        signal=chosen("gradient", signal, "value", "target"),
        explore=explore,
        update=method.update,
        trace=trace if "trace" in method.options else None,
        step=step if model.active else None,
        learn_from_opponent=settings.learn_from_opponent,
    )


@cache
def _starts(from_openings: bool) -> State:
    """Always as many, so that both kinds share one compiled loop."""
    return to_states(openings() if from_openings else [Position()] * len(openings()))


def _stop_if_diverged(settings: Settings, now: Progress, before: Run) -> None:
    largest = np.max([np.abs(np.asarray(array)).max() for array in jax.tree.leaves(now.weights)])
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
    raise Diverged(f"Training diverged within {games:,} games: {cause}.", before)
