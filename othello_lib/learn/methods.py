"""How a method reaches the training loop: as its settings, and an agent that is built from them."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

from othello_lib import lazy
from othello_lib.errors import OthelloError
from othello_lib.learn.agent import Agent
from othello_lib.learn.choices import restore_choices, write_choices
from othello_lib.learn.env import Env
from othello_lib.learn.mistakes import explaining, with_checks
from othello_lib.learn.opponents import Pool, opponent_of
from othello_lib.learn.other_env import OtherEnv, env_name, is_othello, watched
from othello_lib.learn.remaking import Remakable
from othello_lib.learn.roster import all_players
from othello_lib.learn.run import Run
from othello_lib.learn.settings import Settings, check_names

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


@dataclass
class Method:
    """An `ol.Agent`, the arguments that it was `given`, and any run that it goes on from.

    `names` has those of its opponent, test players and env. Each subclass is for another `source`.
    """

    source: Any
    given: dict[str, Any]
    names: dict[str, Any]
    earlier: Run | None

    settings_type = Settings

    def settings(self) -> Settings:
        """What is stored of the run, checked: plain data, with the players by name."""
        name = self.source.name
        settings = Settings.checked(self._usual(name) | self.given | self.names | {"method": name})
        return replace(settings, env="") if settings.env == "Othello" else settings

    def agent(self, settings: Settings, opponent: Any) -> Agent:
        """The agent, ready to train. In self-play there is no opponent."""
        return with_checks(replace(self.source, env=self.given.get("env")))

    def _usual(self, name: str) -> dict[str, Any]:
        """The values of the settings that are not given. A new limit replaces both earlier ones."""
        if self.earlier:
            limits = ("games", "seconds") if self.given.keys() & {"games", "seconds"} else ()
            return {k: v for k, v in self.earlier.settings.stored().items() if k not in limits}
        usual: dict[str, Any] = {"method": name, "test_against": ("heur",)}
        if isinstance(env := self.given.get("env"), OtherEnv) and not isinstance(env.env, Env):
            usual["test_against"] = ("rand",) if env.num_players == 2 else ()
        return usual if "seconds" in self.given else usual | {"games": 10_000}


class MakeAgent(Method):
    """A function `make_agent(env, **choices)`."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        if self.earlier:
            old = self.earlier.settings
            if old.env and "env" not in self.given:
                raise OthelloError(f"Give env= again: the run had {old.env}.")
            bound = getattr(self.source, "keywords", {})  # by functools.partial
            self.given = restore_choices(old.choices, bound | self.given)
        self.choices = {k: v for k, v in self.given.items() if k not in HELD_BY_SETTINGS}

    def settings(self) -> Settings:
        parameters = list(inspect.signature(self.source).parameters.values())
        if not any(each.kind is each.VAR_KEYWORD for each in parameters):
            own = [each.name for each in parameters[1:]]
            check_names(self.given, [*HELD_BY_SETTINGS, "openings", *own])
        held = {k: v for k, v in self.given.items() if k in HELD_BY_SETTINGS}
        held["choices"] = write_choices(self.choices)
        return Settings.checked(self._usual(_name_of(self.source)) | held | self.names)

    def agent(self, settings: Settings, opponent: Any) -> Agent:
        choices = dict(self.choices)
        env = self.given.get("env") or Env(settings.size, opponent, choices.pop("openings", None))
        make = partial(self.source, env, **choices)
        with explaining("make_agent", self.source):
            agent = make()
            if not isinstance(agent, Agent):
                raise OthelloError(f"It must return an ol.Agent, but it returned {agent!r:.80}.")
        checked = with_checks(replace(agent, env=watched(agent.env or env)))
        return Remakable(**vars(checked), original=agent, make=make)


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

    names: dict[str, Any] = {}
    if (env := watched(given.pop("env", None))) is not None:
        given |= {"env": env, "size": env.size if is_othello(env) else 8}
        given["opponent"] = env.opponent if isinstance(getattr(env, "env", env), Env) else None
        names["env"] = env_name(env)
    if "opponent" in given:
        given["opponent"] = opponent = opponent_of(given["opponent"])
        # In the settings, "self" means self-play, even if a player goes by that name.
        names["opponent"] = re.sub("^self$", "fixed-self", opponent.name) if opponent else "self"
    if "test_against" in given:
        given["test_against"] = testers = all_players(given["test_against"], env)
        names["test_against"] = [each.name for each in testers]

    if isinstance(method, Agent):
        return Method(method, given, names, earlier)
    if callable(method):
        return MakeAgent(method, given, names, earlier)
    if env is not None or isinstance(given.get("opponent"), Pool):
        raise OthelloError(
            f"{method!r} is a paper's method, for plain Othello against one opponent. With an env "
            "or a pool, train a file of othello_lib.agents, as in ol.train(q.make_agent)."
        )
    return lazy.PaperMethod(method, given, names, earlier)


def _name_of(make_agent: Callable) -> str:
    """The function's name, or if that is "make_agent" its file's: "td-lambda" for td_lambda.py."""
    function = getattr(make_agent, "func", make_agent)
    name = getattr(function, "__name__", "<>")
    if name == "make_agent":
        name = (function.__module__ or "agent").rpartition(".")[2]
    return name.removeprefix("make_").replace("_", "-") if name[0].isalpha() else "agent"
