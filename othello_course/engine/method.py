"""The papers' methods, behind the same interface as any other: `othello_lib.learn.methods`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, wraps
from typing import Any

import jax

from othello_course.engine.loop_agent import loop_agent
from othello_course.engine.lspi.samples import from_games
from othello_course.engine.models import first_weights, player_of
from othello_course.engine.papers import LINEAR, METHODS, RECORDED, PaperSettings, paper_settings
from othello_course.stored_players import built_in_name
from othello_lib.errors import OthelloError, usual_spelling
from othello_lib.learn.agent import Agent
from othello_lib.learn.methods import Method
from othello_lib.learn.roster import player
from othello_lib.learn.run import Run
from othello_lib.learn.settings import UnknownSetting
from othello_lib.play.player import Player

_PLAYED_IN_TRAINING = ("own", "td")  # LSPI's samples, when they are nobody else's


class PaperMethod(Method):
    """One of `METHODS`, by its name."""

    settings_type = PaperSettings

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.recorded = None
        samples = self.given.get("samples")
        if isinstance(samples, str):
            source = usual_spelling(samples)
            is_a_player = source not in _PLAYED_IN_TRAINING
            self.given["samples"] = built_in_name(samples) if is_a_player else source
        elif samples is not None:
            self.recorded, self.given["samples"] = from_games(samples), RECORDED
            if not (self.earlier or self.given.get("games") or self.given.get("moves")):
                self.given["moves"] = len(self.recorded.moves)

    def settings(self) -> PaperSettings:
        earlier = self.earlier.settings if self.earlier else None
        return paper_settings(self.source, earlier, **self.given | self.names)

    def agent(self, settings: Any, opponent: Player | None) -> Agent:
        opponent = opponent and opponent.on_board(8)
        with jax.enable_x64(False):
            if settings.method in LINEAR:
                from othello_course.engine.lspi.linear_agent import linear_agent  # SciPy is slow

                agent = linear_agent(settings, opponent, self._source(settings), self.earlier)
            else:
                agent = loop_agent(settings, opponent, self.earlier)
        return replace(agent, init=_in_32_bits(agent.init), step=_in_32_bits(agent.step))

    def _source(self, settings: PaperSettings) -> Any:
        """Where LSPI's samples come from: a player to watch, recorded games, or None."""
        if settings.samples != RECORDED:
            return None if settings.samples in _PLAYED_IN_TRAINING else player(settings.samples)
        if self.recorded is None:
            raise OthelloError("Give the samples again: a run does not keep their games.")
        if settings.length > (moves := len(self.recorded.moves)):
            raise OthelloError(
                f"The games hold {moves:,} moves to learn from, not {settings.length:,}."
            )
        return self.recorded


def untrained_run(stored: dict[str, Any]) -> Run:
    """The run with the settings in a file, before any training."""
    if stored["method"] not in METHODS:
        raise UnknownSetting(f"This version knows no method {stored['method']!r:.80}.")
    settings = PaperSettings.checked(stored)
    return Run(settings, first_weights(settings), partial(player_of, settings))


def _in_32_bits(function: Callable) -> Callable:
    """The engine is written for JAX's usual types, whatever JAX_ENABLE_X64 says."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with jax.enable_x64(False):
            return function(*arguments)

    return call
