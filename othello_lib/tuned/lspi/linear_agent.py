"""From settings to a trained linear agent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.game.batches import select
from othello_lib.game.position import Position
from othello_lib.learn.linear import SHAPES, linear_player
from othello_lib.learn.run import Curve, Diverged, Run
from othello_lib.play.match import play_match
from othello_lib.play.player import Player
from othello_lib.tuned.lspi.fitting import SampleSet, fit
from othello_lib.tuned.lspi.samples import Samples, from_watching, join
from othello_lib.tuned.lspi.self_play import MOVES_A_SPELL, first_spell, play_spell
from othello_lib.tuned.lspi.settings import MOVES_A_GAME, LinearSettings
from othello_lib.tuned.perceptrons import random_arrays

SPREAD = 0.01  # of the first weights. The features are counts of up to 64, and values lie in ±1.


def linear_training(
    settings: LinearSettings,
    opponent: Player | None,
    testers: Sequence[Player],
    source: Player | Samples | None,
) -> Iterator[Run]:
    """Train, and yield the run so far after every spell and every test.

    `opponent` is None for a clone of the agent. `source` is a player to watch, or recorded samples.
    """
    luck = np.random.default_rng(settings.seed)
    td_plays = settings.method == "td-features" or settings.samples == "td"
    weights = _random_weights(luck, "td-features" if td_plays else "lspi")
    spell = first_spell(weights, jax.random.key(np.uint32(settings.seed)))
    clone = linear_player("clone", weights["linear"])
    if settings.samples == "td":
        weights = _random_weights(luck, "lspi")
    rate = settings.learning_rate if td_plays else None
    supply = _Supply(source, luck) if source is not None else None
    run, kept = Run(settings, weights, 0, Curve()), SampleSet()
    yield run
    for test_at in settings.test_points():
        while run.done < test_at:
            moves = min(MOVES_A_SPELL - run.done % MOVES_A_SPELL, test_at - run.done)
            done, weights = run.done + moves, run.weights
            if supply:
                samples, games = supply.take(moves), done // MOVES_A_GAME
            else:
                spell = play_spell(spell, opponent or clone, moves, run.done, settings.moves, rate)
                samples, games = select(spell.samples, slice(moves)), int(spell.games)
                _stop_if_diverged(spell.weights, run)
            spell_is_over = done % MOVES_A_SPELL == 0
            if settings.method == "td-features":
                weights = spell.weights
            else:
                kept.add(samples)
                # A fit starts afresh, so only one that plays on or is tested needs to be made.
                plays_on = settings.samples == "own" and spell_is_over
                if plays_on or done == test_at:
                    weights = _fitted(kept, settings, done)
                if plays_on:
                    spell = spell._replace(weights=weights)
            if spell_is_over and not (supply or opponent) and _wins_both(spell.weights, clone):
                clone = linear_player("clone", spell.weights["linear"])
            run = replace(run, weights=weights, games=games, moves=done)
            yield run
        run = run.tested(test_at, testers)
        yield run


class _Supply:
    """Samples that the agent did not play itself, in whatever portions are asked for."""

    def __init__(self, source: Player | Samples, luck: np.random.Generator) -> None:
        self.more = from_watching(source, luck) if isinstance(source, Player) else iter([source])
        self.left = next(self.more)

    def take(self, moves: int) -> Samples:
        while len(self.left.moves) < moves:
            self.left = join([self.left, next(self.more)])
        taken, self.left = select(self.left, slice(moves)), select(self.left, slice(moves, None))
        return taken


def _random_weights(luck: np.random.Generator, method: str) -> dict[str, jax.Array]:
    return {"linear": random_arrays(luck, SPREAD, SHAPES[method])[0]}


def _fitted(kept: SampleSet, settings: LinearSettings, done: int) -> dict[str, jax.Array]:
    first = _random_weights(np.random.default_rng([settings.seed, done]), "lspi")["linear"]
    solved = fit(kept, np.asarray(first), settings.iterations)
    return {"linear": jnp.asarray(solved.reshape(first.shape), jnp.float32)}


def _wins_both(weights: dict[str, jax.Array], clone: Player) -> bool:
    """The paper's tournament: one game with each colour from the start, with no random moves."""
    agent = linear_player("agent", weights["linear"])
    return play_match(agent, clone, [Position()], 1, np.random.default_rng(0)).wins == 2


def _stop_if_diverged(weights: dict[str, Any], before: Run) -> None:
    if not np.abs(weights["linear"]).max() < 1e6:
        raise Diverged(
            f"Training diverged within {before.done + MOVES_A_SPELL:,} moves. "
            f"Try a learning_rate below {before.settings.learning_rate:g}.",
            before,
        )
