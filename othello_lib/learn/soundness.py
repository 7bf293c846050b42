"""Notice that training has gone wrong, and keep a copy of the weights from before it did."""

from collections.abc import Callable, Iterator
from copy import copy, deepcopy
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.learn.agent import Agent
from othello_lib.learn.game_batch import GameBatch
from othello_lib.learn.mistakes import line_in
from othello_lib.learn.other_env import OtherEnv
from othello_lib.learn.run import Diverged

LARGEST_WEIGHT = 1e6
MOST_IDLE_STEPS = 2_000


def most_idle_steps(agent: Agent) -> int:
    """How many steps may pass without a finished game. Early episodes can be long."""
    if not isinstance(agent.env, OtherEnv):
        return MOST_IDLE_STEPS
    return max(10 * MOST_IDLE_STEPS, 20 * getattr(agent.env, "max_steps", 0))


def fault_in(agent: Agent, now: Any) -> OthelloError | None:
    """Why training cannot go on from this state, if it cannot."""
    when, largest = _when(now), largest_weight(now.weights)
    if not largest <= LARGEST_WEIGHT:
        size = "became NaN" if np.isnan(largest) else f"grew to {largest:.3g}"
        return Diverged(
            f"Training diverged {when}: a weight {size}. Try a lower learning rate, and check "
            f"that every target lies in the range of the values.{line_in(agent.step, 'update')}"
        )
    if any(
        np.asarray(each.illegal).any()
        for each in contents(now.state)
        if isinstance(each, GameBatch)
    ):
        return OthelloError(
            f"The agent played an illegal move {when}. Every move, the random ones too, must be "
            f"one that env.legal(games) allows.{line_in(agent.step, '.step(')}"
        )
    if isinstance(agent.env, OtherEnv):
        was_illegal, action = np.asarray(agent.env.illegal_action[...])
        if was_illegal:
            return OthelloError(
                f"The agent played the illegal action {action} {when}. Every action, the random "
                f"ones too, must be one that env.legal allows.{line_in(agent.step, '.step(')}"
            )
    if int(now.idle) >= most_idle_steps(agent):
        return OthelloError(
            f"The agent has finished no game in {int(now.idle):,} steps. Its policy never ends "
            "one, or its step fails to return the new games or to count them in log['games']."
            + line_in(agent.step)
        )
    return None


def check_games_move_on(agent: Agent, before: Any, now: Any) -> None:
    """A finished game that is never restarted would be counted again at every step."""
    then, held = ([g for g in contents(m.state) if isinstance(g, GameBatch)] for m in (before, now))
    if held and int(now.counts["games"]) > int(before.counts["games"]) and len(then) == len(held):
        pairs = zip(then, held, strict=True)
        if all(not np.asarray(b.legal).any() and np.array_equal(a.mine, b.mine) for a, b in pairs):
            raise OthelloError(
                "The agent's games are all over, and it counts them again and again. env.step "
                f"starts new ones, but env.after does not.{line_in(agent.step, '.after(')}"
            )


def first_nan(failing_step: Callable[[], Any], after: Any) -> Diverged | None:
    """The error that names the line on which a step first makes a NaN, if `after` has one."""
    try:
        if np.isnan(largest_weight(after.weights)):
            with jax.debug_nans(True):
                failing_step()
    except OthelloError as origin:
        return Diverged(f"Training diverged {_when(after)}: a weight became NaN. {origin}")
    return None


def _when(now: Any) -> str:
    return f"in step {int(now.steps):,}, after {int(now.counts['games']):,} games"


def largest_weight(weights: Any) -> float:
    """NaN if any is. Whole numbers, such as counts of visits, are not weights."""
    numbers = [
        each if isinstance(each, float) else np.abs(np.asarray(each)).max(initial=0)
        for each in contents(weights)
        if isinstance(each, float) or jnp.issubdtype(getattr(each, "dtype", int), jnp.floating)
    ]
    return float(np.abs(numbers).max(initial=0))


def snapshot(tree: Any) -> Any:
    """A copy that later steps cannot change. What never changes is shared, such as JAX's arrays."""

    def copied(part: Any) -> Any:
        if not isinstance(part, dict):
            return part if isinstance(part, jax.Array) else deepcopy(part)
        table = copy(part)
        for key in [key for key, value in part.items() if not isinstance(value, int | float)]:
            table[key] = snapshot(part[key])
        return table

    return jax.tree.map(copied, tree, is_leaf=lambda part: isinstance(part, dict))


def contents(tree: Any) -> Iterator[Any]:
    """The leaves, without sorting a table as JAX would. A batch of games is one leaf."""
    for each in jax.tree.leaves(tree, lambda part: isinstance(part, (dict, GameBatch))):
        yield from contents(list(each.values())) if isinstance(each, dict) else [each]
