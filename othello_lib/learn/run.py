"""A training run's result."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.files import as_path
from othello_lib.game.openings import openings
from othello_lib.learn.saving import pack, save
from othello_lib.learn.settings import Settings
from othello_lib.play.match import play_match
from othello_lib.play.player import Player


@dataclass(frozen=True)
class Curve:
    """`scores[name][i]` is the test score against that player after `games[i]` training games.

    A method that counts its training in moves also has `moves`.
    """

    games: list[int] = field(default_factory=list)
    scores: dict[str, list[float]] = field(default_factory=dict)
    moves: list[int] = field(default_factory=list)

    @property
    def points(self) -> list[int]:
        """Where the tests were, in the method's own unit."""
        return self.moves or self.games

    def rows(self) -> list[dict[str, Any]]:
        """One for each test and test player, as `pandas.DataFrame` and `ol.save_csv` take them."""
        moves = [{"moves": each} for each in self.moves] or [{}] * len(self.games)
        return [
            {"games": games, **moves[n], "against": name, "score": scores[n]}
            for name, scores in self.scores.items()
            for n, games in enumerate(self.games)
        ]

    def stored(self) -> dict[str, Any]:
        in_moves = {"moves": self.moves} if self.moves else {}
        return {"games": self.games, "scores": self.scores, **in_moves}


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """An agent and how it came to be. `done` is less than `settings.length` if it was cut short.

    `logs[name][i]` is the mean of a log's entry over the steps that led up to `logs["games"][i]`.
    """

    settings: Settings
    weights: Any
    make_player: Callable[[Any], Player]
    network: Any = None
    games: int = 0
    moves: int = 0  # counted only by the methods whose unit it is
    steps: int = 0
    curve: Curve = field(default_factory=Curve)
    logs: dict[str, list[float]] = field(default_factory=dict)
    state: Any = None  # the agent's own, which it needs to go on as if it had never stopped

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def done(self) -> int:
        return self.moves if self.settings.unit == "moves" else self.games

    @cached_property
    def player(self) -> Player:
        """The agent at its best: it never explores."""
        return self.make_player(self.weights).renamed(self.name)

    def tested(self, point: int, testers: Sequence[Player]) -> "Run":
        """The same run, with one more point on its curve."""
        curve, rng = self.curve, np.random.default_rng([self.settings.seed, point])
        starts = openings(size=self.settings.size)
        matches = [play_match(self.player, tester, starts, 1, rng) for tester in testers]
        scores = {m.opponent: [*curve.scores.get(m.opponent, []), m.score] for m in matches}
        if self.settings.unit == "moves":
            curve = Curve([*curve.games, self.games], scores, [*curve.moves, point])
        else:
            curve = Curve([*curve.games, point], scores)
        return replace(self, curve=curve)

    def save(self, path: str | os.PathLike) -> None:
        """Write the agent, its settings and its curves to one file, under exactly this name."""
        save(self, as_path(path))

    def to_bytes(self, with_state: bool = False) -> bytes:
        return pack(self, with_state)

    def __repr__(self) -> str:
        done = f"{self.name}: {self.done:,} {self.settings.unit}"
        if not self.curve.points or self.curve.points[-1] not in (self.done, self.settings.length):
            return f"<run {done} of {self.settings.length:,}>"  # its last test was of other weights
        tests = "".join(f", {s[-1]:.3f} against {name}" for name, s in self.curve.scores.items())
        return f"<run {done}{tests}>"


class Diverged(OthelloError):
    """Training blew up. Like any error from training, it has the last sound agent as `run`."""

    run: Run
