"""A short text that changes whenever what a run computes does, in whoever's code.

It is a hash of the traced programs of training and of play. A method that cannot be traced is
trained briefly, and the result is hashed.
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

import cloudpickle
import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.position import Position, to_states
from othello_lib.learn.agent import player_maker
from othello_lib.learn.harness import first_state, take_step
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.settings import Settings
from othello_lib.learn.soundness import contents
from othello_lib.play.player import Player, choose_moves
from othello_lib.tracing import Untraceable, data_hash, program_hash
from othello_lib.trainer import plan_for

TRACED, TRAINED = "traced-", "trained-"  # how a fingerprint begins
SHORTEST, LONGEST = 100, 2_000  # the brief training, in games or moves


def fingerprint(settings: Settings, own: Mapping[str, Any]) -> str:
    """It is the same for every seed. `own` has what the settings cannot hold."""
    settings = replace(settings, seed=0)
    own = cloudpickle.loads(cloudpickle.dumps(own))  # a copy, since a method may keep a table
    try:
        return TRACED + _traced(settings, own)
    except (Untraceable, OthelloError):  # a real fault shows again in the training
        return TRAINED + _trained(settings, own)


def is_comparable(code: str) -> bool:
    """Whether a stored run's `code` is such a fingerprint."""
    return code.startswith((TRACED, TRAINED))


def _traced(settings: Settings, own: Mapping[str, Any]) -> str:
    agent, _, testers, _ = plan_for(settings, own)
    key = jax.random.key(0)
    if hasattr(agent.step, "program_hash"):  # it compiles its own loop
        start = agent.init(key)
        training = agent.step.program_hash(*start)
    elif agent.compiled:

        def first_step(key: jax.Array) -> Any:
            first = jax.tree.map(jnp.asarray, first_state(settings, *agent.init(key)))
            return first, take_step(agent, settings, key, first)

        training = program_hash(first_step, key)
        start = agent.init(key)
    else:
        raise Untraceable
    players = player_maker(agent)(start[0]), *testers
    return data_hash(training, *map(_player_hash, players))


def _player_hash(player: Player) -> str:
    """A hash of how the player chooses its moves, whatever its name."""
    if not player.traceable:
        raise Untraceable
    states = to_states([Position(size=player.size)])
    return program_hash(choose_moves, player, states, jnp.zeros(1, jnp.float32))


def _trained(settings: Settings, own: Mapping[str, Any]) -> str:
    """A tenth of the run within limits, and longer until the weights have begun to change."""
    length = int(np.clip(settings.length // 10, SHORTEST, LONGEST))
    while True:
        length = min(length, settings.length)
        runs = plan_for(settings.shortened(length, length), own).runs()
        first = next(runs)
        try:
            last = deque(runs, maxlen=1).pop()
        except Diverged as error:
            return _run_hash(error.run)
        if length == settings.length or _weights_hash(last) != _weights_hash(first):
            return _run_hash(last)
        length *= 4


def _run_hash(run: Run) -> str:
    return data_hash(_weights_hash(run), run.steps, *run.curve.scores.values())


def _weights_hash(run: Run) -> str:
    numbers = Number, np.generic, np.ndarray, jax.Array
    return data_hash(*(each for each in contents(run.weights) if isinstance(each, numbers)))
