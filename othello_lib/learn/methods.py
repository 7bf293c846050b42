"""How a method reaches the training loop: as its settings, and an agent that is built from them."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Protocol, TypeAlias

from othello_lib import lazy
from othello_lib.errors import OthelloError
from othello_lib.learn.agent import Agent
from othello_lib.learn.choices import restore_choices, write_choices
from othello_lib.learn.env import Env
from othello_lib.learn.mistakes import explaining, with_checks
from othello_lib.learn.run import Run
from othello_lib.learn.settings import Settings, check_names
from othello_lib.play.player import Player

MethodLike: TypeAlias = str | Agent | Callable[..., Agent]

# All other arguments of `ol.train` are for a `make_agent` itself.
HELD_BY_SETTINGS = ("games", "seed", "test_against", "test_every", "opponent", "size")


class Method(Protocol):
    """A method, with the arguments that it was `given` and any earlier run that it goes on from."""

    given: dict[str, Any]
    settings_type: type[Settings]

    def settings(self, players: Mapping[str, Any]) -> Settings:
        """The checked settings. `players` has the names of its opponent and its test players."""

    def agent(self, settings: Settings, opponent: Player | None) -> Agent:
        """The agent, ready to train. In self-play there is no opponent."""


def as_method(method: MethodLike, given: Mapping[str, Any], earlier: Run | None = None) -> Method:
    """The method behind an agent, a `make_agent`, or the name of one of the papers' methods."""
    players = "opponent", "test_against"
    given = {k: v for k, v in given.items() if v is not None or k not in players}
    if isinstance(given.get("test_against"), Iterator):  # it is read more than once
        given["test_against"] = list(given["test_against"])
    if isinstance(method, Agent):
        return ReadyAgent(method, given, earlier)
    if callable(method):
        return MakeAgent(method, given, earlier)
    return lazy.PaperMethod(method, given, earlier)


class MakeAgent:
    """A function `make_agent(env, **choices)`."""

    settings_type = Settings

    def __init__(self, make_agent: Callable, given: Mapping[str, Any], earlier: Run | None) -> None:
        self.make_agent, self.given, self.earlier = make_agent, dict(given), earlier
        if earlier:
            bound = getattr(make_agent, "keywords", {})  # by functools.partial
            self.given = restore_choices(earlier.settings.choices, bound | self.given)
        self.choices = {k: v for k, v in self.given.items() if k not in HELD_BY_SETTINGS}

    def settings(self, players: Mapping[str, Any]) -> Settings:
        parameters = list(inspect.signature(self.make_agent).parameters.values())
        if not any(each.kind is each.VAR_KEYWORD for each in parameters):
            own = [each.name for each in parameters[1:]]
            check_names(self.given, [*HELD_BY_SETTINGS, "openings", *own])
        held = {k: v for k, v in self.given.items() if k in HELD_BY_SETTINGS}
        usual = _usual(_name_of(self.make_agent), self.earlier)
        return Settings.checked(
            {**usual, **held, **players, "choices": write_choices(self.choices)}
        )

    def agent(self, settings: Settings, opponent: Player | None) -> Agent:
        choices = dict(self.choices)
        env = Env(settings.size, opponent, choices.pop("openings", None))
        with explaining("make_agent", self.make_agent):
            agent = self.make_agent(env, **choices)
            if not isinstance(agent, Agent):
                raise OthelloError(f"It must return an ol.Agent, but it returned {agent!r:.80}.")
        return with_checks(replace(agent, env=agent.env or env))


class ReadyAgent:
    """An `ol.Agent`, which brings its own env."""

    settings_type = Settings

    def __init__(self, agent: Agent, given: Mapping[str, Any], earlier: Run | None) -> None:
        if misplaced := {"opponent", "size"} & set(given):
            raise OthelloError(
                f"An agent's {min(misplaced)} is that of its env: give it to ol.Env."
            )
        check_names(given, HELD_BY_SETTINGS)
        opponent = getattr(agent.env, "opponent", None) or "self"
        self.given = {**given, "opponent": opponent, "size": agent.size, "method": agent.name}
        self.ready, self.earlier = agent, earlier

    def settings(self, players: Mapping[str, Any]) -> Settings:
        return Settings.checked({**_usual(self.ready.name, self.earlier), **self.given, **players})

    def agent(self, settings: Settings, opponent: Player | None) -> Agent:
        return with_checks(self.ready)


def _usual(name: str, earlier: Run | None) -> dict[str, Any]:
    """The values of the settings that are not given."""
    if earlier:
        return earlier.settings.stored()
    return {"method": name, "games": 10_000, "test_against": ("heur",)}


def _name_of(make_agent: Callable) -> str:
    """The function's name, or if that is "make_agent" its file's: "td-lambda" for td_lambda.py."""
    function = getattr(make_agent, "func", make_agent)
    name = getattr(function, "__name__", "<>")
    if name == "make_agent":
        name = (function.__module__ or "agent").rpartition(".")[2]
    return name.removeprefix("make_").replace("_", "-") if name[0].isalpha() else "agent"
