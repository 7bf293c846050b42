"""Matches: every opening with both colours, and a confidence interval around the score."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import NDArray

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, Bitboard, Move, only
from othello_lib.game.final_rewards import changes_the_winner, score
from othello_lib.game.openings import symmetry_classes
from othello_lib.game.position import Position, padded_states, state_of
from othello_lib.game.rules import State, legal_moves, play, swap_sides
from othello_lib.play.player import Player, check_legal, choose_moves

OPENINGS_PER_BATCH = 236
GAMES_PER_BATCH = 2 * OPENINGS_PER_BATCH  # always the same, so each player is compiled only once


@dataclass(frozen=True, eq=False, repr=False)
class Match:
    """How `player` did against `opponent`.

    `results[opening, round, side]` is 1, ½ or 0. Side 0 is the game in which `player` moved first.
    """

    player: str
    opponent: str
    results: NDArray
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
        return mean_score(self.wins, self.draws, self.losses)

    @property
    def symmetry_classes(self) -> NDArray:
        """A number for each opening. Mirror images of each other have the same."""
        return symmetry_classes(self.openings) if self.openings else np.arange(len(self.results))

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval for the score. The unit of evidence is the opening up to symmetry.

        Two deterministic players repeat their games every round, and two symmetric ones from every
        mirror image of an opening. The repeats prove nothing.
        """
        means = opening_means(self.results)
        deviations = np.bincount(self.symmetry_classes, means - means.mean())
        # A sample for each class, scaled to give the cluster-robust standard error. Where the
        # classes are all of one size, these are simply their means.
        return score_interval(means.mean() + deviations * len(deviations) / len(means))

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


def opening_means(results: NDArray) -> NDArray:
    """One number for each opening: the mean over all its rounds and both sides."""
    return results.mean(axis=(1, 2))


def standard_error(samples: NDArray) -> float:
    """How far the mean of independent samples typically is from the truth: s / √n."""
    return float(np.std(samples, ddof=1) / np.sqrt(len(samples)))


def score_interval(samples: NDArray) -> tuple[float, float]:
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
    reward_table: bytes = b"",
) -> Match:
    """The match of so many `rounds`, each of which plays every opening with both colours.

    At each of `player`'s turns, `report` is told the games finished and the turn's number.
    `logs` is given the moves of each batch of games. The sign of a final reward says who won.
    """
    for each in player, opponent:
        if changes_the_winner(each.reward_table) and not reward_table:
            raise OthelloError(
                f"{each.name} plays for a final reward by which more discs do not always win, "
                "so it cannot be scored by the usual rules."
            )
    size = openings[0].size
    player, opponent = player.on_board(size), opponent.on_board(size)
    results, games = np.zeros((len(openings), rounds, 2)), 0

    def watch(*_: object) -> None:
        report(games, len(log) // 2)

    for first in range(0, len(openings), OPENINGS_PER_BATCH):
        batch = slice(first, first + OPENINGS_PER_BATCH)
        some = tuple(openings[batch])
        for round_ in range(rounds):
            log: list[Move] = []
            final = play_games(player, opponent, each_twice(some), rng, watch, log)
            results[batch, round_] = np.asarray(_score(final, reward_table)).reshape(-1, 2)[
                : len(some)
            ]
            games += 2 * len(some)
            if logs is not None:
                logs.append(log)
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
    log = [] if log is None else log

    def one_ply(mover: Player, states: State, legal: Bitboard) -> tuple[State, Bitboard, Array]:
        log.append(choose_moves(mover, states, rng.random(len(legal), np.float32)))
        return _play(states, legal, log[-1])

    # The opponent opens the odd games. In the even ones it is shown empty boards, and passes.
    is_odd = np.arange(len(starts.mine)) % 2 == 1
    shown = state_of(*np.where(is_odd, starts, 0))
    opened, _, its_faults = one_ply(opponent, shown, _legal(shown))
    states = state_of(*np.where(is_odd, opened, starts))
    legal = _legal(states)
    # Waiting for an array is slow, so nothing is looked at until both sides have moved.
    while not _any(its_faults) and (_any(legal) or _any(_legal(swap_sides(states)))):
        after, legal, my_faults = one_ply(player, states, legal)
        watch(states, log[-1])
        states, legal, its_faults = one_ply(opponent, after, legal)
        check_legal(player, _any(my_faults))
    check_legal(opponent, _any(its_faults))
    return states


@lru_cache(maxsize=8)
def each_twice(openings: tuple[Position, ...]) -> State:
    """A full batch of starts, with two games from each opening."""
    return padded_states([opening for opening in openings for _ in range(2)], GAMES_PER_BATCH)


@jax.jit
def _play(states: State, legal: Bitboard, moves: Move) -> tuple[State, Bitboard, Array]:
    """The next states, their legal moves, and which of `moves` were illegal."""
    after = compute_once(play(states, moves))
    return after, legal_moves(after), jnp.where(legal == 0, moves != PASS, legal & only(moves) == 0)


def _legal(states: State) -> Bitboard:
    """The legal moves, by way of a pass: `_play` is compiled already."""
    return _play(swap_sides(states), states.mine, np.full(len(states.mine), PASS, np.int32))[1]


def _any(array: Array) -> np.bool:
    return np.asarray(array).any()  # JAX would compile its own


_score = jax.jit(score, static_argnums=1)
