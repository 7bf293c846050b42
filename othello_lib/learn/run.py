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
from othello_lib.learn.agent import Agent, player_maker
from othello_lib.learn.episodes import env_match, mean_return
from othello_lib.learn.other_env import StoredEnv, is_othello, kept_of
from othello_lib.learn.saving import pack, save
from othello_lib.learn.settings import Settings
from othello_lib.play.match import Match, play_match
from othello_lib.play.player import Player


@dataclass(frozen=True)
class Curve:
    """`scores[name][i]` is the test score against that player after `games[i]` training games.

    `seconds[i]` is how long that training took. A method that counts in moves also has `moves`.
    """

    games: list[int] = field(default_factory=list)
    scores: dict[str, list[float]] = field(default_factory=dict)
    moves: list[int] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list, compare=False)

    @property
    def points(self) -> list[int]:
        """Where the tests were, in the method's own unit."""
        return self.moves or self.games

    def rows(self) -> list[dict[str, Any]]:
        """One for each test and test player, as `pandas.DataFrame` and `ol.save_csv` take them."""
        columns = {name: line for name, line in self.stored().items() if name != "scores"}
        return [
            {**{k: line[n] for k, line in columns.items()}, "against": name, "score": scores[n]}
            for name, scores in self.scores.items()
            for n in range(len(self.games))
        ]

    def stored(self) -> dict[str, Any]:
        return {k: line for k, line in vars(self).items() if line or k in ("games", "scores")}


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
    seconds: float = 0.0  # of training, with compiling and without tests
    env: Any = field(default_factory=StoredEnv)  # another game itself, if that is known

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def done(self) -> int:
        return self.moves if self.settings.moves else self.games

    @cached_property
    def player(self) -> Player:
        """The agent at its best: it never explores."""
        return self.make_player(self.weights).renamed(self.name)

    def tested(self, point: int, testers: Sequence[Player]) -> "Run":
        """The same run, with one more point on its curve."""
        curve, rng = self.curve, np.random.default_rng([self.settings.seed, point])
        found = {each.name: self.match(each, rng).score for each in testers}
        if getattr(self.env, "num_players", 2) == 1:
            found = {"return": mean_return(self.env, self.player, rng)}
        scores = {name: [*curve.scores.get(name, []), score] for name, score in found.items()}
        unknown = [float("nan")] * len(curve.games)  # older files have no times
        seconds = [*(curve.seconds or unknown), self.seconds]
        moves = [*curve.moves, point] if self.settings.moves else []
        games = [*curve.games, self.games if moves else point]
        return replace(self, curve=Curve(games, scores, moves, seconds))

    def match(
        self, tester: Player, rng: np.random.Generator, kind: str = "standard", rounds: int = 1
    ) -> Match:
        """A test by the rules that it trained by, in Othello from this `kind` of openings."""
        if not is_othello(self.env):
            return env_match(self.env, self.player, tester, rounds, rng)
        starts, table = openings(kind, self.settings.size), self.env.reward_table
        return play_match(self.player, tester, starts, rounds, rng, reward_table=table)

    def save(self, path: str | os.PathLike) -> None:
        """Write the agent, its settings and its curves to one file, under exactly this name."""
        save(self, as_path(path))

    def to_bytes(self, with_state: bool = False) -> bytes:
        return pack(self, with_state)

    def latest_scores(self, digits: int) -> list[str]:
        """The last test's results, in words."""
        return [
            f"{line[-1]:.{digits}f} {'mean return' if name == 'return' else f'against {name}'}"
            for name, line in self.curve.scores.items()
        ]

    def __repr__(self) -> str:
        done = f"{self.name}: {self.done:,} {self.settings.unit}"
        if not self.curve.points or self.curve.points[-1] not in (self.done, self.settings.length):
            return f"<run {done} of {self.settings.limit}>"  # its last test was of other weights
        return f"<run {done}{''.join(f', {each}' for each in self.latest_scores(3))}>"


def untrained_run(agent: Agent, settings: Settings, weights: Any) -> Run:
    """The agent's run before any training. It does not keep the opponent of an `ol.Env` alive."""
    network = None if agent.plays else agent.network
    return Run(settings, weights, player_maker(agent), network, env=kept_of(agent.env))


class Diverged(OthelloError):
    """Training blew up. Like any error from training, it has the last sound agent as `run`."""

    run: Run
