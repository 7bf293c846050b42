"""The samples of a run of the LSPI study, which stores only its scores. Lesson 08 refits them."""

import jax
import numpy as np

from othello_lib.game.position import Position
from othello_lib.learn.linear import SHAPES, linear_player
from othello_lib.play.match import play_match
from othello_lib.studies import lspi
from othello_lib.tuned.lspi.fitting import SampleSet
from othello_lib.tuned.lspi.linear_agent import SPREAD
from othello_lib.tuned.lspi.self_play import MOVES_A_SPELL, first_spell, play_spell
from othello_lib.tuned.perceptrons import random_arrays


def samples_of_td(seed: int) -> SampleSet:
    """All that `on-td-20k` learns from with this seed: TD's games against its clone."""
    settings, kept = lspi.STUDY.settings("on-td-20k", seed), SampleSet()
    (first,) = random_arrays(np.random.default_rng(seed), SPREAD, SHAPES["td-features"])
    spell = first_spell({"linear": first}, jax.random.key(np.uint32(seed)))
    clone = linear_player("clone", first)
    for done in range(0, settings.length, MOVES_A_SPELL):
        rate = settings.stored()["learning_rate"]
        spell = play_spell(spell, clone, MOVES_A_SPELL, done, settings.length, rate)
        kept.add(spell.samples)
        agent = linear_player("clone", spell.weights["linear"])
        if play_match(agent, clone, [Position()], 1, np.random.default_rng(0)).wins == 2:
            clone = agent
    return kept
