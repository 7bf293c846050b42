"""The paper's two linear methods as agents. A step is a spell of play, and perhaps a fit."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.engine.lspi.fitting import SampleSet, fit
from othello_course.engine.lspi.samples import Samples, from_watching, join
from othello_course.engine.lspi.self_play import MOVES_A_SPELL, Spell, first_spell, play_spell
from othello_course.engine.models import player_of
from othello_course.engine.papers import MOVES_A_GAME, PaperSettings
from othello_course.engine.perceptrons import random_arrays
from othello_lib.game.batches import select
from othello_lib.game.position import Position
from othello_lib.learn.agent import Agent
from othello_lib.learn.linear import SHAPES, linear_player
from othello_lib.learn.run import Run
from othello_lib.play.match import play_match
from othello_lib.play.player import Player

SPREAD = 0.01  # of the first weights. The features are counts of up to 64, and values lie in ±1.


class Gathered(NamedTuple):
    spell: Spell
    clone: jax.Array  # the weights of the opponent in self-play
    samples: Samples
    done: int


def linear_agent(
    settings: PaperSettings,
    opponent: Player | None,
    source: Player | Samples | None,
    earlier: Run | None,
) -> Agent:
    """`opponent` is None for a clone of the agent. `source` is a player to watch, or samples."""
    rng, kept = np.random.default_rng(settings.seed), SampleSet()
    td_plays = settings.method == "td-features" or settings.samples == "td"
    playing = _random_weights(rng, "td-features" if td_plays else "lspi")
    first = _random_weights(rng, "lspi") if settings.samples == "td" else playing
    if earlier and settings.samples != "td":
        playing = earlier.weights
    spell = first_spell(playing, jax.random.key(np.uint32(settings.seed)))
    supplied = nothing = select(spell.samples, slice(0))
    supply: Any = from_watching(source, rng) if isinstance(source, Player) else iter([source])

    def init(_: jax.Array) -> tuple[Any, Gathered]:
        return first, Gathered(spell, playing["linear"], nothing, earlier.moves if earlier else 0)

    def step(weights: Any, state: Gathered, _: jax.Array, progress: float) -> tuple:
        nonlocal supplied
        spell, clone, samples, before = state
        test_at = settings.next_test(before)
        done = min(before - before % MOVES_A_SPELL + MOVES_A_SPELL, test_at)
        moves, spell_is_over = done - before, done % MOVES_A_SPELL == 0
        if source is None:
            rate = settings.learning_rate if td_plays else None
            rival = opponent or linear_player("clone", clone)
            spell = play_spell(spell, rival, moves, before, settings.moves, rate)
            new, games = select(spell.samples, slice(moves)), int(spell.games - state.spell.games)
        else:
            while len(supplied.moves) < done:
                supplied = join([supplied, next(supply)])
            new = select(supplied, slice(before, done))
            games = done // MOVES_A_GAME - before // MOVES_A_GAME

        if settings.method == "td-features":
            weights = spell.weights
        else:
            samples = join([samples, new])
            kept.add(select(samples, slice(len(kept.rewards), None)))
            # A fit starts afresh, so only one that plays on or is tested needs to be made.
            plays_on = settings.samples == "own" and spell_is_over
            if plays_on or done == test_at:
                weights = _fitted(kept, settings, done)
            if plays_on:
                spell = spell._replace(weights=weights)
        if spell_is_over and source is None and not opponent and _wins_both(spell.weights, clone):
            clone = spell.weights["linear"]
        return weights, Gathered(spell, clone, samples, done), {"games": games, "moves": moves}

    return Agent(None, init, step, compiled=False, plays=partial(player_of, settings))


def _random_weights(rng: np.random.Generator, method: str) -> dict[str, jax.Array]:
    return {"linear": random_arrays(rng, SPREAD, SHAPES[method])[0]}


def _fitted(kept: SampleSet, settings: PaperSettings, done: int) -> dict[str, jax.Array]:
    first = _random_weights(np.random.default_rng([settings.seed, done]), "lspi")["linear"]
    solved = fit(kept, np.asarray(first), settings.iterations)
    return {"linear": jnp.asarray(solved.reshape(first.shape), jnp.float32)}


def _wins_both(weights: dict[str, jax.Array], clone: jax.Array) -> bool:
    """The paper's tournament: one game with each colour from the start, with no random moves."""
    players = linear_player("agent", weights["linear"]), linear_player("clone", clone)
    return play_match(*players, [Position()], 1, np.random.default_rng(0)).wins == 2
