"""How a method reaches the training loop: as its settings, and an agent that is built from them."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Protocol, TypeAlias

from othello_lib import lazy
from othello_lib.errors import OthelloError
from othello_lib.learn.agent import Agent
from othello_lib.learn.choices import restore_choices, write_choices
from othello_lib.learn.env import Env
from othello_lib.learn.mistakes import explaining, with_checks
from othello_lib.learn.other_env import OtherEnv, is_othello, watched
from othello_lib.learn.pool import Pool, opponent_of
from othello_lib.learn.remaking import Remakable
from othello_lib.learn.roster import all_players
from othello_lib.learn.run import Run
from othello_lib.learn.settings import Settings, check_names
from othello_lib.play.player import Player

MethodLike: TypeAlias = str | Agent | Callable[..., Agent]

# All other arguments of `ol.train` are for a `make_agent` itself.
HELD_BY_SETTINGS = (
    "games",
    "seconds",
    "seed",
    "test_against",
    "test_every",
    "opponent",
    "size",
    "env",
)


class Method(Protocol):
    """A method, with the arguments that it was `given` and any earlier run that it goes on from."""

    given: dict[str, Any]
    settings_type: type[Settings]

    def settings(self, names: Mapping[str, Any]) -> Settings:
        """The checked settings. `names` has those of its opponent, test players and env."""

    def agent(self, settings: Settings, opponent: Player | Pool | None) -> Agent:
        """The agent, ready to train. In self-play there is no opponent."""


def as_method(method: MethodLike, given: Mapping[str, Any], earlier: Run | None = None) -> Method:
    """The method behind an agent, a `make_agent`, or the name of one of the papers' methods.

    The players and the env that it is given are looked up and checked here, once.
    """
    optional = "opponent", "test_against", "env", "seconds"
    given = {k: v for k, v in given.items() if v is not None or k not in optional}
    if isinstance(method, Agent):
        check_names(given, HELD_BY_SETTINGS)
        if misplaced := {"opponent", "size", "env"} & set(given):
            raise OthelloError(
                f"An agent brings its own env, so give its {min(misplaced)} to that."
            )
        given |= {"env": method.env, "opponent": "self", "size": method.size}
    elif "env" in given and (misplaced := {"opponent", "size", "openings"} & set(given)):
        raise OthelloError(f"With env=, the {min(misplaced)} is the env's own: give it to that.")
    elif earlier and earlier.settings.env and isinstance(earlier.env, OtherEnv):
        given = {"env": earlier.env.env} | given

    if (env := watched(given.pop("env", None))) is not None:
        given |= {"env": env, "size": env.size if is_othello(env) else 8}
        given["opponent"] = env.opponent if isinstance(getattr(env, "env", env), Env) else None
    if "opponent" in given:
        given["opponent"] = opponent_of(given["opponent"])
    if "test_against" in given:
        given["test_against"] = all_players(given["test_against"], env)

    if isinstance(method, Agent):
        return ReadyAgent(method, given, earlier)
    if callable(method):
        return MakeAgent(method, given, earlier)
    if env is not None or isinstance(given.get("opponent"), Pool):
        raise OthelloError(
            f"{method!r} is a paper's method, for plain Othello against one opponent. With an env "
            "or a pool, train a file of othello_lib.agents, as in ol.train(q.make_agent)."
        )
    return lazy.PaperMethod(method, given, earlier)


class MakeAgent:
    """A function `make_agent(env, **choices)`."""

    settings_type = Settings

    def __init__(self, make_agent: Callable, given: Mapping[str, Any], earlier: Run | None) -> None:
        self.make_agent, self.given, self.earlier = make_agent, dict(given), earlier
        if earlier:
            bound = getattr(make_agent, "keywords", {})  # by functools.partial
            self.given = restore_choices(earlier.settings.choices, bound | self.given)
            if earlier.settings.env and "env" not in given:
                raise OthelloError(f"Give env= again: the run had {earlier.settings.env}.")
        self.choices = {k: v for k, v in self.given.items() if k not in HELD_BY_SETTINGS}

    def settings(self, names: Mapping[str, Any]) -> Settings:
        parameters = list(inspect.signature(self.make_agent).parameters.values())
        if not any(each.kind is each.VAR_KEYWORD for each in parameters):
            own = [each.name for each in parameters[1:]]
            check_names(self.given, [*HELD_BY_SETTINGS, "openings", *own])
        held = {k: v for k, v in self.given.items() if k in HELD_BY_SETTINGS}
        usual = _usual(_name_of(self.make_agent), self.given, self.earlier)
        return Settings.checked({**usual, **held, **names, "choices": write_choices(self.choices)})

    def agent(self, settings: Settings, opponent: Player | Pool | None) -> Agent:
        choices = dict(self.choices)
        env = self.given.get("env") or Env(settings.size, opponent, choices.pop("openings", None))
        with explaining("make_agent", self.make_agent):
            agent = self.make_agent(env, **choices)
            if not isinstance(agent, Agent):
                raise OthelloError(f"It must return an ol.Agent, but it returned {agent!r:.80}.")
        checked = with_checks(replace(agent, env=watched(agent.env or env)))
        return Remakable(
            **vars(checked), original=agent, make=self.make_agent, given_env=env, choices=choices
        )


class ReadyAgent:
    """An `ol.Agent`, which brings its own env."""

    settings_type = Settings

    def __init__(self, agent: Agent, given: Mapping[str, Any], earlier: Run | None) -> None:
        self.given, self.earlier = dict(given), earlier
        self.ready = replace(agent, env=given.get("env"))

    def settings(self, names: Mapping[str, Any]) -> Settings:
        usual = _usual(self.ready.name, self.given, self.earlier)
        settings = Settings.checked({**usual, **self.given, **names, "method": self.ready.name})
        return replace(settings, env="") if settings.env == "Othello" else settings

    def agent(self, settings: Settings, opponent: Player | Pool | None) -> Agent:
        return with_checks(self.ready)


def _usual(name: str, given: Mapping[str, Any], earlier: Run | None) -> dict[str, Any]:
    """The values of the settings that are not given. A new limit replaces both earlier ones."""
    if earlier:
        limits = ("games", "seconds") if given.keys() & {"games", "seconds"} else ()
        return {k: v for k, v in earlier.settings.stored().items() if k not in limits}
    length = {} if "seconds" in given else {"games": 10_000}
    env = given.get("env")
    has_discs = env is None or isinstance(getattr(env, "env", env), Env)
    testers = ("heur",) if has_discs else ("rand",) if env.num_players == 2 else ()  # type: ignore[union-attr]
    return {"method": name, "test_against": testers, **length}


def _name_of(make_agent: Callable) -> str:
    """The function's name, or if that is "make_agent" its file's: "td-lambda" for td_lambda.py."""
    function = getattr(make_agent, "func", make_agent)
    name = getattr(function, "__name__", "<>")
    if name == "make_agent":
        name = (function.__module__ or "agent").rpartition(".")[2]
    return name.removeprefix("make_").replace("_", "-") if name[0].isalpha() else "agent"
