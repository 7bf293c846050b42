"""Matches: every opening with both colours, and an honest interval around the score."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike

from othello_lib.compiling import where
from othello_lib.game.bitboards import Move
from othello_lib.game.openings import symmetry_classes
from othello_lib.game.position import Position, padded_states
from othello_lib.game.rules import State, is_over, play, score
from othello_lib.play.player import Player, any_illegal, check_legal, choose_moves

OPENINGS_PER_BATCH = 236
GAMES_PER_BATCH = (
    2 * OPENINGS_PER_BATCH
)  # always the same batch, so each player is compiled only once


@dataclass(frozen=True, eq=False, repr=False)
class Match:
    """How `player` did against `opponent`.

    `results[opening, round, side]` is 1, ½ or 0. Side 0 is the game in which `player` moved first.
    """

    player: str
    opponent: str
    results: np.ndarray
    openings: tuple[Position, ...] = field(default=(), kw_only=True)

    @property
    def games(self) -> int:
        return self.results.size

    @property
    def wins(self) -> int:
        return int((self.results == 1).sum())

    @property
    def draws(self) -> int:
        return int((self.results == 0.5).sum())

    @property
    def losses(self) -> int:
        return int((self.results == 0).sum())

    @property
    def score(self) -> float:
        return float(mean_score(self.wins, self.draws, self.losses))

    @property
    def symmetry_classes(self) -> np.ndarray:
        """A number for each opening. Mirror images of each other have the same."""
        return symmetry_classes(self.openings) if self.openings else np.arange(len(self.results))

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval for the score. The unit of evidence is the opening up to symmetry.

        Two deterministic players repeat their games every round, and two symmetric ones from every
        mirror image of an opening. The repeats prove nothing.
        """
        return score_interval(cluster_samples(opening_means(self.results), self.symmetry_classes))

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"{self.player} scored {self.score:.3f} against {self.opponent} "
            f"(95% interval {low:.3f} to {high:.3f}; "
            f"won {self.wins:,}, drew {self.draws:,}, lost {self.losses:,})"
        )


def mean_score(wins: int, draws: int, losses: int) -> float:
    """Points per game, with 1 for a win and ½ for a draw."""
    return (wins + draws / 2) / (wins + draws + losses)


def opening_means(results: np.ndarray) -> np.ndarray:
    """One number for each opening: the mean over all its rounds and both sides."""
    return results.mean(axis=(1, 2))


def cluster_samples(values: np.ndarray, clusters: np.ndarray) -> np.ndarray:
    """A sample for each cluster, with the values' mean and their cluster-robust standard error.

    Where the clusters are all of one size, these are simply their means.
    """
    deviations = np.bincount(clusters, values - values.mean())
    return values.mean() + deviations * len(deviations) / len(values)


def standard_error(samples: np.ndarray) -> float:
    """How far the mean of independent samples typically is from the truth: s / √n."""
    return float(np.std(samples, ddof=1) / np.sqrt(len(samples)))


def score_interval(samples: np.ndarray) -> tuple[float, float]:
    """About mean ± 1.96 standard errors, bent to stay between 0 and 1 (Wilson's interval)."""
    mean, z = float(np.clip(np.mean(samples), 0, 1)), 1.96
    error = standard_error(samples) if len(samples) > 1 else 0.0
    # How many coin flips would be as informative. Samples that all agree count as one flip each:
    # an unbeaten player is not thereby unbeatable.
    flips = mean * (1 - mean) / error**2 if error > 1e-9 else len(samples)
    centre = (flips * mean + z**2 / 2) / (flips + z**2)
    reach = z * (flips * mean * (1 - mean) + z**2 / 4) ** 0.5 / (flips + z**2)
    return max(0.0, min(mean, centre - reach)), min(1.0, max(mean, centre + reach))


def play_match(
    player: Player,
    opponent: Player,
    openings: Sequence[Position],
    rounds: int,
    rng: np.random.Generator,
    report: Callable[[int, int], None] = lambda games, turn: None,
    logs: list[list[Move]] | None = None,
) -> Match:
    """At each of `player`'s turns, `report` is told the games finished and the turn's number.

    `logs` is given the moves of each batch of games.
    """
    player, opponent = player.on_board(openings[0].size), opponent.on_board(openings[0].size)
    results, games, turn = np.zeros((len(openings), rounds, 2)), 0, 0

    def watch(states: State, moves: Move) -> None:
        nonlocal turn
        turn += 1
        report(games, turn)

    for first in range(0, len(openings), OPENINGS_PER_BATCH):
        some = tuple(openings[first : first + OPENINGS_PER_BATCH])
        for round_ in range(rounds):
            if logs is not None:
                logs.append([])
            log = logs[-1] if logs else None
            final = play_games(player, opponent, each_twice(some), rng, watch, log)
            points = np.reshape(_score(final), (-1, 2))
            results[first : first + len(some), round_] = points[: len(some)]
            games, turn = games + 2 * len(some), 0
    return Match(player.name, opponent.name, results, openings=tuple(openings))


def play_games(
    player: Player,
    opponent: Player,
    starts: State,
    rng: np.random.Generator,
    watch: Callable[[State, Move], None] = lambda states, moves: None,
    log: list[Move] | None = None,
) -> State:
    """The final states, from `player`'s side. It moves first in the even games of the batch.

    `watch` is shown each of its turns, and `log` is given the moves of both sides.
    """

    def moves_of(mover: Player, states: State) -> Move:
        moves = choose_moves(mover, states, rng.random(len(states.mine), np.float32))
        if log is not None:
            log.append(moves)
        return moves

    # The opponent opens the odd games. In the even ones it is shown empty boards, and passes.
    states, its_fault = _play_odd_games(starts, moves_of(opponent, _odd_games(starts)))
    my_fault: ArrayLike = np.False_
    while _goes_on(states, my_fault, its_fault):  # asking is slow, so all is asked at once
        moves = moves_of(player, states)
        watch(states, moves)
        states, my_fault = _play(states, moves)
        states, its_fault = _play(states, moves_of(opponent, states))
    check_legal(player, my_fault)
    check_legal(opponent, its_fault)
    return states


@lru_cache(maxsize=8)
def each_twice(openings: tuple[Position, ...]) -> State:
    return padded_states([opening for opening in openings for _ in range(2)], GAMES_PER_BATCH)


@jax.jit
def _odd_games(states: State) -> State:
    odd = jnp.arange(len(states.mine)) % 2 == 1
    return states._replace(mine=states.mine * odd, theirs=states.theirs * odd)


@jax.jit
def _play_odd_games(states: State, moves: Move) -> tuple[State, jax.Array]:
    after, fault = _play(_odd_games(states), moves)
    return where(jnp.arange(len(states.mine)) % 2 == 1, after, states), fault


@jax.jit
def _play(states: State, moves: Move) -> tuple[State, jax.Array]:
    return play(states, moves), any_illegal(states, moves)


@jax.jit
def _goes_on(states: State, my_fault: jax.Array, its_fault: jax.Array) -> jax.Array:
    return ~(is_over(states).all() | my_fault | its_fault)


_score = jax.jit(score)
