"""Figures that a paper reports under a protocol of its own, measured on a run's final agent."""

from dataclasses import replace

import numpy as np

from othello_lib.game.bitboards import Move, bitboard, count
from othello_lib.game.openings import openings
from othello_lib.game.position import Position
from othello_lib.game.rules import State, score
from othello_lib.learn.catalogue import AnySettings
from othello_lib.learn.methods import METHODS
from othello_lib.learn.run import Run
from othello_lib.learn.settings import Settings
from othello_lib.play.match import each_twice, play_games, play_match
from othello_lib.play.player import Player, evaluate_moves
from othello_lib.play.search import CORNERS
from othello_lib.roster import player
from othello_lib.trainer import trained


def results(run: Run, against: str | Player, rounds: int, from_openings: bool) -> np.ndarray:
    """The points of each game, as `Match.results` has them."""
    luck = np.random.default_rng([run.settings.seed, run.settings.length + 2])
    if from_openings:
        return play_match(run.player, player(against), openings(), rounds, luck).results
    return play_match(run.player, player(against), [Position()] * rounds, 1, luck).results


def share_won(against: str, rounds: int, from_openings: bool, run: Run) -> float:
    """Wins only, with both colours: a draw counts for nothing."""
    return float(np.mean(results(run, against, rounds, from_openings) == 1))


def share_won_as_black(against: str, games: int, run: Run) -> float:
    return float(np.mean(results(run, against, games, from_openings=False)[..., 0] == 1))


def mean_score(against: tuple[str, ...], from_openings: bool, run: Run) -> float:
    """One round against each of these players."""
    return float(np.mean([results(run, name, 1, from_openings) for name in against]))


def score_against_sibling(sibling: AnySettings, from_openings: bool, run: Run) -> float:
    """Against the agent that other settings give with the same seed and length."""
    length = run.settings.length
    rival = trained(replace(sibling.shortened(length, length), seed=run.settings.seed))
    return float(np.mean(results(run, rival.player, 1, from_openings)))


def share_of_corners(against: str, run: Run) -> float:
    """How much of the four corners the agent holds when its 472 test games end."""
    luck = np.random.default_rng(run.settings.seed)
    final = play_games(run.player, player(against), each_twice(openings()), luck)
    return float(np.mean(count(final.mine & bitboard(CORNERS)))) / 4


def overestimate(run: Run) -> float:
    """The agent's value of the moves that it plays, less the return that they really bring.

    It plays its best against its own teacher, as its values assume. Both are on the scale 0 to 1.
    """
    predicted, realised = predicted_and_realised(run)
    return float(np.nanmean(predicted - realised))


def predicted_and_realised(run: Run) -> tuple[np.ndarray, np.ndarray]:
    """Two arrays of shape (the agent's turns, 472 games), with NaN where it made no move."""
    settings = run.settings
    assert isinstance(settings, Settings)
    teacher = run.player if settings.opponent == "self" else player(settings.opponent)
    rows = []

    def note(states: State, moves: Move) -> None:
        values = np.vstack([evaluate_moves(run.player, states), np.full(len(moves), np.nan)])
        rows.append(values[np.asarray(moves), np.arange(len(moves))])

    luck = np.random.default_rng(settings.seed)
    final = play_games(run.player, teacher, each_twice(openings()), luck, watch=note)
    predicted = np.array(rows)
    moved = ~np.isnan(predicted)
    moves_to_come = np.cumsum(moved[::-1], axis=0)[::-1] - 1
    # Discounting shrinks a reward towards 0, which is a draw where a loss is worth -1.
    zero = 0.5 if METHODS[settings.method].model(settings).loss else 0.0
    realised = zero + settings.discount**moves_to_come * (np.asarray(score(final)) - zero)
    return predicted, np.where(moved, realised, np.nan)
