"""Figures that a paper reports under a protocol of its own, measured on a run's final agent."""

from collections import deque
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from othello_course.engine.models import model_of
from othello_course.engine.papers import PaperSettings, paper_settings
from othello_course.engine.targets import discounted_returns
from othello_lib.game.bitboards import Move, bitboard, count
from othello_lib.game.openings import openings
from othello_lib.game.position import Position
from othello_lib.game.rules import State, score
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.settings import Settings
from othello_lib.play.match import each_twice, play_games, play_match
from othello_lib.play.player import Player, evaluate_moves
from othello_lib.play.search import CORNERS
from othello_lib.roster import player
from othello_lib.trainer import plan_for

# A player, or the settings that train one with the measured run's own seed and length.
Rival: TypeAlias = str | dict[str, Any]


def results(run: Run, against: Rival, rounds: int, from_openings: bool) -> np.ndarray:
    """The points of each game, as `Match.results` has them."""
    starts, rounds = (openings(), rounds) if from_openings else ([Position()] * rounds, 1)
    return play_match(run.player, _rival(against, run), starts, rounds, _rng(run)).results


def share_won(against: str, rounds: int, from_openings: bool, run: Run) -> float:
    """Wins only, with both colours: a draw counts for nothing."""
    return float(np.mean(results(run, against, rounds, from_openings) == 1))


def share_won_as_black(against: str, games: int | None, run: Run) -> float:
    """In so many games from the start, or with None in one from each opening."""
    return float(np.mean(results(run, against, games or 1, games is None)[..., 0] == 1))


def mean_score(against: tuple[Rival, ...], from_openings: bool, run: Run) -> float:
    """One round against each of these players."""
    return float(np.mean([results(run, name, 1, from_openings) for name in against]))


def disc_score(against: tuple[Rival, ...], run: Run) -> float:
    """The agent's share of the final discs, in two games from the start with each player."""
    starts = each_twice((Position(),))
    ends = (play_games(run.player, _rival(each, run), starts, _rng(run)) for each in against)
    return float(np.mean([np.mean(count(x.mine)[:2] / count(x.mine | x.theirs)[:2]) for x in ends]))


def _rival(against: Rival, run: Run) -> Player:
    if isinstance(against, str):
        return player(against)
    same: dict[str, Any] = {"seed": run.settings.seed, run.settings.unit: run.settings.length}
    return trained(paper_settings(**against | same)).player


def _rng(run: Run) -> np.random.Generator:
    return np.random.default_rng([run.settings.seed, run.settings.length + 2])


def share_of_corners(against: str, run: Run) -> float:
    """How much of the four corners the agent holds when its 472 test games end."""
    rng = np.random.default_rng(run.settings.seed)
    final = play_games(run.player, player(against), each_twice(openings()), rng)
    return float(np.mean(count(final.mine & bitboard(CORNERS)))) / 4


def overestimate(run: Run) -> float:
    """The agent's value of the moves that it plays, less the return that they really bring."""
    assert isinstance(run.settings, PaperSettings)
    # Discounting shrinks a reward towards 0, which is a draw where a loss is worth -1.
    signed = model_of(run.settings).loss
    zero = 0.5 if signed or run.settings.discount_to == "draw" else 0.0
    errors = [
        values - zero - discounted_returns(points - zero, len(values), run.settings.discount)
        for values, points in predictions(run)
    ]
    return float(np.concatenate(errors).mean())


def predictions(run: Run) -> list[tuple[np.ndarray, float]]:
    """For each of 472 games, the agent's values of the moves that it made, and its points.

    It plays its best against its own teacher, as its values assume. Values are from 0 to 1.
    """
    opponent, turns = run.settings.opponent, []

    def note(states: State, moves: Move) -> None:
        for_a_pass = np.full(len(moves), np.nan)
        values = np.vstack([evaluate_moves(run.player, states), for_a_pass])
        turns.append(values[np.asarray(moves), np.arange(len(moves))])

    teacher = run.player if opponent == "self" else player(opponent)
    rng = np.random.default_rng(run.settings.seed)
    final = play_games(run.player, teacher, each_twice(openings()), rng, watch=note)
    games = zip(np.transpose(turns), np.asarray(score(final)).tolist(), strict=True)
    return [(values[~np.isnan(values)], points) for values, points in games]


@lru_cache(maxsize=1)  # a study measures more than one thing against the same agent
def trained(settings: Settings) -> Run:
    """The finished run, with no tests on the way. If it diverges, its last sound agent."""
    try:
        return deque(plan_for(settings, {"test_against": ()}).runs(), maxlen=1).pop()
    except Diverged as error:
        return error.run
