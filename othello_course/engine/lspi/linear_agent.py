"""The paper's two linear methods as agents. A step is a rollout, and perhaps a fit."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.engine.lspi.fitting import SampleSet, fit
from othello_course.engine.lspi.players import SHAPES, linear_player
from othello_course.engine.lspi.samples import Samples, from_watching, join
from othello_course.engine.lspi.self_play import ROLLOUT_MOVES, Rollout, first_rollout, roll_out
from othello_course.engine.models import player_of
from othello_course.engine.papers import MOVES_A_GAME, PaperSettings
from othello_lib.game.batches import select
from othello_lib.game.position import Position
from othello_lib.learn.agent import Agent
from othello_lib.learn.run import Run
from othello_lib.play.match import play_match
from othello_lib.play.player import Player


class LinearState(NamedTuple):
    """What the agent carries from step to step. The fields' names are keys in checkpoints."""

    spell: Rollout
    clone: jax.Array  # the weights of the opponent in self-play
    samples: Samples
    done: int  # moves


def linear_agent(
    settings: PaperSettings,
    opponent: Player | None,
    source: Player | Samples | None,
    earlier: Run | None,
) -> Agent:
    """TD on features, or LSPI.

    `opponent` is None for a clone of the agent. `source` is a player to watch, or samples.
    """
    rng, sample_set = np.random.default_rng(settings.seed), SampleSet()
    is_td, on_td_samples = settings.method == "td-features", settings.samples == "td"
    td_rate = settings.learning_rate if is_td or on_td_samples else None
    playing = _random_weights(rng, "td-features" if on_td_samples else settings.method)
    first = _random_weights(rng, "lspi") if on_td_samples else playing
    if earlier and not on_td_samples:
        playing = earlier.weights
    start = first_rollout(playing, jax.random.key(np.uint32(settings.seed)))
    supplied = nothing = select(start.samples, slice(0))
    supply: Any = from_watching(source, rng) if isinstance(source, Player) else iter([source])

    def init(_: jax.Array) -> tuple:
        done = earlier.moves if earlier else 0
        return first, LinearState(start, playing["linear"], nothing, done)

    def step(weights: Any, state: LinearState, _: jax.Array, progress: float) -> tuple:
        nonlocal supplied
        rollout, clone, samples, before = state
        test_at, end = settings.next_test(before), before - before % ROLLOUT_MOVES + ROLLOUT_MOVES
        done = min(end, test_at)
        if source is None:
            rival = opponent or linear_player("clone", clone)
            rollout = roll_out(rollout, rival, done - before, before, settings.moves, td_rate)
            new = select(rollout.samples, slice(done - before))
            games = int(rollout.games - state.spell.games)
        else:
            while len(supplied.moves) < done:
                supplied = join([supplied, next(supply)])
            new = select(supplied, slice(before, done))
            games = done // MOVES_A_GAME - before // MOVES_A_GAME

        if is_td:
            weights = rollout.weights
        else:
            samples = join([samples, new])
            sample_set.add(select(samples, slice(len(sample_set.basis), None)))
            # A fit starts afresh, so only one that plays on or is tested needs to be made.
            plays_on = settings.samples == "own" and done == end
            if plays_on or done == test_at:
                guess = _random_weights(np.random.default_rng([settings.seed, done]), "lspi")
                solved = fit(sample_set, np.asarray(guess["linear"]), settings.iterations)
                weights = {"linear": jnp.float32(solved.reshape(2, -1))}
            if plays_on:
                rollout = rollout._replace(weights=weights)
        playing = rollout.weights["linear"]
        if done == end and source is None and not opponent and _wins_both(playing, clone):
            clone = playing
        log = {"games": games, "moves": done - before}
        return weights, LinearState(rollout, clone, samples, done), log

    return Agent(None, init, step, compiled=False, plays=partial(player_of, settings))


def _random_weights(rng: np.random.Generator, method: str) -> dict:
    """Small weights: the features are counts of up to 64, and values lie in ±1."""
    return {"linear": jnp.float32(rng.uniform(-0.01, 0.01, SHAPES[method]))}


def _wins_both(weights: jax.Array, clone: jax.Array) -> bool:
    """The paper's tournament: one game with each colour from the start, with no random moves."""
    players = linear_player("agent", weights), linear_player("clone", clone)
    return play_match(*players, [Position()], 1, np.random.default_rng(0)).wins == 2
