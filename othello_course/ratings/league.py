"""A league: matches between many players from the same openings, and the ratings that follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from othello_course.ratings.elo import (
    find_cycles,
    fit_ratings,
    resampled_ratings,
    with_a_drawn_game,
)
from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.learn.roster import all_players, is_namesake
from othello_lib.play.match import Match, play_match
from othello_lib.play.player import Player

ANCHOR = "heur"
OUTWEIGHS = 1e6  # beside matches that count this many times, those that count once move no rating
NAME_THEM = "Give the players names of your own with a dict, as in {'mine': run}."


class Rating(NamedTuple):
    """On the Elo scale, with a 95% interval."""

    elo: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class League:
    """Matches and their ratings.

    Only differences of rating mean anything. HEUR is 0, or without HEUR the average is.

    `guests` have not met everyone. A match that only some have played would rate those on other
    evidence than the rest, so the guests are placed among the others' ratings without moving them.
    """

    matches: tuple[Match, ...]
    guests: tuple[str, ...] = ()

    @cached_property
    def ratings(self) -> dict[str, Rating]:
        """Each player's rating, strongest first."""
        names = list(dict.fromkeys(n for m in self.matches for n in (m.player, m.opponent)))
        by_opening = self._points_by_opening(names)
        is_guest = np.array([name in self.guests for name in names])
        weights = np.where(is_guest[:, None] | is_guest, 1, OUTWEIGHS)
        fitted = fit_ratings(weights * with_a_drawn_game(by_opening.sum(axis=-1)))
        every = np.vstack([fitted, resampled_ratings(by_opening, weights)])
        if ANCHOR in names:
            every -= every[:, [names.index(ANCHOR)]]
        lows, highs = np.percentile(every, [2.5, 97.5], axis=0).tolist()
        ratings = map(Rating, every[0].tolist(), lows, highs)
        return dict(sorted(zip(names, ratings, strict=True), key=lambda item: -item[1].elo))

    @property
    def players(self) -> list[str]:
        """The players' names, strongest first."""
        return list(self.ratings)

    @property
    def scores(self) -> np.ndarray:
        """The cross-table, in the order of `players`: each row's score against each column."""
        games = self._points + self._points.T
        return self._points / np.where(games > 0, games, np.nan)

    @property
    def cycles(self) -> list[tuple[str, str, str]]:
        """Every three of whom each beats the next, with the match's interval clear of ½."""
        names = self.players
        beats = np.zeros((len(names), len(names)), bool)
        for match in self.matches:
            i, j = names.index(match.player), names.index(match.opponent)
            beats[i, j], beats[j, i] = match.interval[0] > 0.5, match.interval[1] < 0.5
        return [(names[a], names[b], names[c]) for a, b, c in find_cycles(beats)]

    def rows(self) -> list[dict[str, Any]]:
        """A row for each player, as `pandas.DataFrame` and `ol.save_csv` take them."""
        points = self._points
        games = (points + points.T).sum(axis=1).tolist()
        return [
            {"place": n + 1, "player": name, **rating._asdict()}
            | {"score": float(points[n].sum() / games[n]), "games": round(games[n])}
            for n, (name, rating) in enumerate(self.ratings.items())
        ]

    def match(self, player: str, opponent: str) -> Match:
        """Their match, from the side of `player`."""
        for match in self.matches:
            if (match.player, match.opponent) == (player, opponent):
                return match
            if (match.opponent, match.player) == (player, opponent):
                results = 1 - match.results[..., ::-1]
                return Match(player, opponent, results, openings=match.openings)
        raise OthelloError(
            f"{player!r} and {opponent!r} did not meet. The players are: {', '.join(self.players)}."
        )

    def __repr__(self) -> str:
        width = max(6, *map(len, self.players))
        lines = [f"    {'player':{width}}    Elo  95% interval"]
        for place, (name, rating) in enumerate(self.ratings.items(), start=1):
            elo, low, high = map(round, rating)
            lines.append(f"{place:2}  {name:{width}}  {elo:5}  {low} to {high}")
        return "\n".join(lines)

    @cached_property
    def _points(self) -> np.ndarray:
        return self._points_by_opening(self.players).sum(axis=-1)

    def _points_by_opening(self, names: list[str]) -> np.ndarray:
        """Each player's points against each other, for each opening up to symmetry."""
        classes = self.matches[0].symmetry_classes
        points = np.zeros((len(names), len(names), classes.max() + 1))
        for match in self.matches:
            i, j = names.index(match.player), names.index(match.opponent)
            points[i, j] = np.bincount(classes, match.results.sum(axis=(1, 2)))
            points[j, i] = np.bincount(classes, (1 - match.results).sum(axis=(1, 2)))
        return points


def check_anchor(players: Sequence[Player]) -> None:
    """Raise an error if a player only goes by the name of HEUR, from whom ratings are measured."""
    if any(each.name == ANCHOR and is_namesake(each) for each in players):
        raise OthelloError(
            f"One of the players is called {ANCHOR!r}, but is not the course's HEUR, which is "
            "rated 0. Give it another name with a dict, as in {'my heur': 'heur.npz'}."
        )


def league_match(player: Player, opponent: Player, seed: int = 0, size: int = 8) -> Match:
    """A match by the one protocol: the league's 236 openings, each with both colours."""
    # Each pair has its own seed, so that a match does not depend on who else is in the league.
    names = (crc32(each.name.encode(errors="replace")) for each in (player, opponent))
    return play_match(
        player, opponent, openings("league", size), 1, np.random.default_rng([seed, *names])
    )


def distinct_players(given: Any) -> list[Player]:
    """`all_players`, for results that are listed by name."""
    found = all_players(given)
    names = [each.name for each in found]
    for name in names:
        if names.count(name) > 1:
            raise OthelloError(f"Two of the players are called {name!r}. {NAME_THEM}")
    return found
