"""A training run's result."""

import io
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import jax
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.files import as_path, write_whole
from othello_lib.game.openings import openings
from othello_lib.play.match import play_match
from othello_lib.play.player import Player
from othello_lib.tuned.catalogue import AnySettings, judge_of
from othello_lib.tuned.lspi.settings import LinearSettings
from othello_lib.version import __version__

FORMAT = 1  # of the file that `Run.save` writes and saving.py reads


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

    def stored(self) -> dict[str, Any]:
        in_moves = {"moves": self.moves} if self.moves else {}
        return {"games": self.games, "scores": self.scores, **in_moves}


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """An agent and how it came to be. `done` is less than `settings.length` if it was cut short."""

    settings: AnySettings
    weights: Any
    games: int
    curve: Curve
    moves: int = 0  # counted only by the methods whose unit it is

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def done(self) -> int:
        return self.moves if self.settings.unit == "moves" else self.games

    @cached_property
    def player(self) -> Player:
        """The agent at its best: it never explores."""
        searches = isinstance(self.settings, LinearSettings)
        judge = judge_of(self.settings)
        return Player(self.name, judge, self.weights, searches=searches, expects_scores=True)

    def tested(self, point: int, testers: Sequence[Player]) -> "Run":
        """The same run, with one more point on its curve."""
        curve, luck = self.curve, np.random.default_rng([self.settings.seed, point])
        matches = [play_match(self.player, tester, openings(), 1, luck) for tester in testers]
        scores = {m.opponent: [*curve.scores.get(m.opponent, []), m.score] for m in matches}
        if self.settings.unit == "moves":
            curve = Curve([*curve.games, self.games], scores, [*curve.moves, point])
        else:
            curve = Curve([*curve.games, point], scores)
        return replace(self, curve=curve)

    def save(self, path: str | os.PathLike) -> None:
        """Write the agent, its settings and its curve to one file, under exactly this name."""
        write_whole(as_path(path), self.to_bytes())

    def to_bytes(self) -> bytes:
        about = {
            "format": FORMAT,
            "library": __version__,
            "settings": self.settings.stored(),
            "games": self.games,
            **({"moves": self.moves} if self.moves else {}),
            "curve": self.curve.stored(),
        }
        text = np.frombuffer(json.dumps(about).encode(), np.uint8)
        file = io.BytesIO()
        np.savez_compressed(file, about=text, **by_name(self.weights))
        return file.getvalue()

    def __repr__(self) -> str:
        tests = "".join(f", {s[-1]:.3f} against {name}" for name, s in self.curve.scores.items())
        return f"<run {self.name}: {self.done:,} {self.settings.unit}{tests}>"


class Diverged(OthelloError):
    """Training blew up. `run` holds the agent from just before it did."""

    def __init__(self, message: str, run: Run) -> None:
        super().__init__(message)
        self.run = run


def by_name(weights: Any) -> dict[str, Any]:
    """Each array of the weights under a name, such as "hidden" or "first.output_bias"."""
    named = jax.tree.leaves_with_path(weights)
    return {jax.tree_util.keystr(path, simple=True, separator="."): array for path, array in named}
