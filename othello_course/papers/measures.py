"""Figures that a paper reports under a protocol of its own, measured on a run's final agent."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from othello_course.engine.models import model_of
from othello_course.engine.targets import discounted_returns
from othello_course.papers import Measure
from othello_course.studies.jobs import finish
from othello_lib import Player, Position, Run, openings, player
from othello_lib.game.bitboards import bitboard, count
from othello_lib.game.final_rewards import score
from othello_lib.game.rules import State
from othello_lib.learn.methods import as_method
from othello_lib.play.match import each_twice, play_games, play_match
from othello_lib.play.player import evaluate_moves
from othello_lib.play.search import CORNERS

# A player, or the arguments that train one with the measured run's own seed and length.
Rival = str | dict


def match_score(
    meaning: str,
    *rivals: Rival,
    rounds: int = 1,
    from_start: bool = False,
    wins: bool = False,
    sides: int = 2,
    only: Sequence = (),
) -> Measure:
    """The mean score against these players, from the standard openings or from the start.

    With `wins`, a draw counts for nothing. With `sides=1`, the agent only moves first.
    """

    def of(run: Run) -> float:
        starts, times = ([Position()] * rounds, 1) if from_start else (openings(), rounds)
        matches = (
            play_match(run.player, _rival(each, run), starts, times, _rng(run)) for each in rivals
        )
        points = np.array([match.results[..., :sides] for match in matches])
        return float(np.mean(points == 1 if wins else points))

    return Measure(meaning, of, only)


def disc_score(meaning: str, *rivals: Rival, only: Sequence = ()) -> Measure:
    """The agent's share of the final discs, in two games from the start with each player."""

    def of(run: Run) -> float:
        starts = each_twice((Position(),))
        ends = (play_games(run.player, _rival(each, run), starts, _rng(run)) for each in rivals)
        return float(
            np.mean([np.mean(count(x.mine)[:2] / count(x.mine | x.theirs)[:2]) for x in ends])
        )

    return Measure(meaning, of, only)


def share_of_corners(against: str, run: Run) -> float:
    """How much of the four corners the agent holds after 472 games with this player."""
    rng = np.random.default_rng(run.settings.seed)
    final = play_games(run.player, player(against), each_twice(openings()), rng)
    return float(np.mean(count(final.mine & bitboard(CORNERS)))) / 4


def overestimate(run: Run) -> float:
    """A Q-learner's value of the moves that it plays, less the return that they really bring.

    It plays 472 games at its best against its training opponent, as its values assume.
    """
    settings: Any = run.settings
    turns = []

    def note(states: State, moves: Any) -> None:
        values = np.vstack([evaluate_moves(run.player, states), np.full(len(moves), np.nan)])
        turns.append(values[np.asarray(moves), np.arange(len(moves))])  # NaN for a pass

    opponent = run.player if settings.opponent == "self" else player(settings.opponent)
    rng = np.random.default_rng(settings.seed)
    final = play_games(run.player, opponent, each_twice(openings()), rng, note)
    # Values are from 0 to 1. Discounting shrinks towards a draw where a loss is worth -1.
    zero = 0.5 if model_of(settings).lowest or settings.discount_to == "draw" else 0.0
    errors = []
    for values, points in zip(np.transpose(turns), score(final).tolist(), strict=True):
        played = values[~np.isnan(values)] - zero
        errors.append(played - discounted_returns(points - zero, len(played), settings.discount))
    return float(np.concatenate(errors).mean())


def _rival(against: Rival, run: Run) -> Player:
    if isinstance(against, str):
        return player(against)
    given: dict = against | {"seed": run.settings.seed, run.settings.unit: run.settings.length}
    return _trained(as_method(given.pop("method"), given).settings())


@lru_cache(1)  # a study measures more than one thing against the same agent
def _trained(settings: Any) -> Player:
    return finish(settings, {"test_against": ()})[0].player


def _rng(run: Run) -> np.random.Generator:
    return np.random.default_rng([run.settings.seed, run.settings.length + 2])
