"""From settings to a trained agent: run the loop in chunks, and test and watch in between."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.game.position import to_states
from othello_lib.game.rules import State
from othello_lib.learn.exploration import SCHEDULES
from othello_lib.learn.loop import Numbers, Progress, Recipe, advance, begin
from othello_lib.learn.methods import METHODS
from othello_lib.learn.models import MODELS
from othello_lib.learn.network import random_weights
from othello_lib.learn.own_functions import checked_formula, tabulate_schedule
from othello_lib.learn.rules import GRADIENTS
from othello_lib.learn.run import Curve, Run
from othello_lib.learn.settings import OWN, Settings
from othello_lib.play.match import play_match
from othello_lib.play.player import Player

# A sigmoid is flat from about ±10. A weight of this size means that the steps overshoot wildly.
LARGEST_WEIGHT = 100.0


class Diverged(OthelloError):
    """Training blew up. `run` holds the agent from just before it did."""

    run: Run


def training(
    settings: Settings,
    opponent: Player | None,
    testers: Sequence[Player],
    own: dict[str, Callable] | None = None,
) -> Iterator[Run]:
    """Train, and yield the run so far after every chunk and every test.

    `opponent` is None for self-play. `own` holds the learner's "rule", "gradient" or "schedule".
    """
    recipe, numbers = prepare(settings, own or {})
    weights = random_weights(settings.seed, settings.hidden, recipe.model.outputs)
    now, key = begin(weights, settings.abreast), jax.random.key(np.uint32(settings.seed))
    run = Run(settings, weights, 0, Curve())
    yield run
    for test_at in settings.test_points():
        while run.games < test_at:
            now = advance(recipe, numbers, opponent, now, key, until=test_at)
            _stop_if_diverged(now, run)
            run = replace(run, weights=now.weights, games=int(now.finished))
            yield run
        luck = np.random.default_rng([settings.seed, test_at])
        matches = [play_match(run.player, tester, openings(), 1, luck) for tester in testers]
        run = replace(
            run, curve=run.curve.extended(test_at, {m.opponent: m.score for m in matches})
        )
        yield run


def prepare(settings: Settings, own: dict[str, Callable]) -> tuple[Recipe, Numbers]:
    method = METHODS[settings.method]
    rule, signal = method.rule, GRADIENTS.get(settings.gradient)
    if settings.rule == OWN:
        rule = checked_formula("rule", own["rule"], ("reward", "discount", *method.rule_needs))
    if signal is None:
        signal = checked_formula("gradient", own["gradient"], ("value", "target"))
    schedule = own["schedule"] if settings.schedule == OWN else SCHEDULES[settings.schedule]
    model = MODELS[method.model]
    return Recipe(model, rule, method.rule_needs, signal, settings.learn_from_opponent), Numbers(
        games=jnp.int32(settings.games),
        learning_rate=jnp.float32(settings.learning_rate),
        discount=jnp.float32(settings.discount),
        epsilons=jnp.asarray(tabulate_schedule(schedule, settings.epsilon)),
        openings=_opening_states(),
    )


@cache
def _opening_states() -> State:
    return to_states(openings())


def _stop_if_diverged(now: Progress, before: Run) -> None:
    largest = np.max([np.abs(np.asarray(array)).max() for array in now.weights])
    if largest <= LARGEST_WEIGHT:  # False for NaN too
        return
    settings = before.settings
    if settings.rule == OWN and np.asarray(now.bad_target).any():
        cause = "the rule returned NaN or infinity. Look for 0 * inf, 0 / 0 or a log of 0"
    elif settings.gradient == OWN and not np.isfinite(largest):
        cause = "the gradient returned NaN or infinity. Look for a division by 0 or a log of 0"
    else:
        cause = (
            f"a weight grew to {largest:.3g}. The steps of {settings.abreast} games abreast are "
            f"added up, so try a learning_rate below {settings.learning_rate:g} or fewer abreast"
        )
        if OWN in (settings.rule, settings.gradient):
            cause += ", and check that your own function keeps the error between -1 and 1"
    error = Diverged(f"Training diverged within {max(int(now.finished), 1):,} games: {cause}.")
    error.run = before
    raise error
