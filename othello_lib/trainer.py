"""From `ol.train`'s arguments to checked settings, and from those to an agent for the harness."""

import inspect
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import jax

from othello_course.engine.loop_agent import loop_agent
from othello_course.engine.lspi.samples import from_games
from othello_course.engine.models import untrained_run
from othello_course.engine.papers import LINEAR, RECORDED, PaperSettings, paper_settings
from othello_lib.errors import OthelloError
from othello_lib.learn.agent import Agent
from othello_lib.learn.choices import keywords_of, restore_choices, write_choices
from othello_lib.learn.harness import training
from othello_lib.learn.loading import read_run
from othello_lib.learn.mistakes import made_by, with_checks
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.settings import Settings, check_names
from othello_lib.play.player import Player
from othello_lib.roster import Env, built_in, built_in_name, is_namesake, is_self, player

Method: TypeAlias = str | Agent | Callable[..., Agent]

_OF_THE_HARNESS = ("games", "seed", "test_against", "test_every")
_OF_THE_ENV = ("opponent", "size")
HELD_BY_SETTINGS = (*_OF_THE_HARNESS, *_OF_THE_ENV)  # all else is for a `make_agent` itself
# These decide the shape of the weights, the state or the curve, or what they mean.
_FIXED_FOR_A_RUN = (
    *("method", "size", "test_against", "samples", "abreast", "tuples", "stages", "count_discs"),
    *("hidden", "layers", "networks", "activation", "inputs"),
)


class Plan(NamedTuple):
    """A run that is ready to start."""

    agent: Agent
    settings: Settings
    testers: Sequence[Player]
    earlier: Run | None = None

    def runs(self) -> Iterator[Run]:
        return training(*self)


def plan(method: Method, given: Mapping[str, Any], earlier: Run | None = None) -> Plan:
    """`given` has `ol.train`'s settings. Those left out are an `earlier` run's, or the usual."""
    found = dict(given)  # each file is read only once
    if found.get("opponent") is not None:
        found["opponent"] = _rival(found["opponent"]) or "self"
    if found.get("test_against") is not None:
        found["test_against"] = _testers(found["test_against"])
    if isinstance(method, str) and not isinstance(found.get("samples"), str | None):
        found["samples"] = from_games(found["samples"])
        if found.get("games") is None and found.get("moves") is None and not earlier:
            found["moves"] = len(found["samples"].moves)
    if earlier and callable(method) and not isinstance(earlier.settings, PaperSettings):
        found = restore_choices(earlier.settings.choices, keywords_of(method) | found)
    settings = settings_of(method, found, earlier)
    settings = replace(settings, namesakes=_namesakes(method, found, earlier))
    return plan_for(settings, {"method": method, **found}, earlier)


def _namesakes(method: Method, found: Mapping[str, Any], earlier: Run | None) -> tuple[str, ...]:
    """The names in this run that seem to be the course's players', but are not.

    An `earlier` run's player that is not given again must be one of the course's.
    """
    rival = found.get("opponent")
    if isinstance(method, Agent):
        rival = method.env and method.env.opponent
    elif earlier and rival is None:
        _check_ours("opponent", {earlier.settings.opponent} - {"self"}, earlier)
    if earlier and found.get("test_against") is None:
        _check_ours("test_against", earlier.settings.test_against, earlier)
    players = [rival, *(found.get("test_against") or ())]
    return tuple(sorted({p.name for p in players if isinstance(p, Player) and is_namesake(p)}))


def _check_ours(setting: str, names: Iterable[str], earlier: Run) -> None:
    for name in names:
        if name in earlier.settings.namesakes or built_in(name) is None:
            raise OthelloError(
                f"Give {setting}= again: {name} is a player of your own, and a run keeps only "
                "its name."
            )


def settings_of(method: Method, given: Mapping[str, Any], earlier: Run | None = None) -> Settings:
    """What is stored of a run: plain data, with the players by name."""
    plain = dict(given)
    if plain.pop("opponent", None) is not None:
        plain["opponent"] = _name_of(_rival(given["opponent"]))
    if plain.pop("test_against", None) is not None:
        plain["test_against"] = tuple(each.name for each in _testers(given["test_against"]))
    if not isinstance(method, Agent) and not callable(method):
        return paper_settings(method, earlier.settings if earlier else None, **_with_source(plain))

    of_the_env = () if isinstance(method, Agent) else _OF_THE_ENV
    if isinstance(method, Agent) and (misplaced := set(_OF_THE_ENV) & set(plain)):
        raise OthelloError(f"An agent's {min(misplaced)} is that of its env: give it to ol.Env.")
    choices = _choices(method, plain)
    usual = earlier.settings.stored() if earlier else {"games": 10_000, "test_against": ("heur",)}
    usual |= {name: plain[name] for name in (*_OF_THE_HARNESS, *of_the_env) if name in plain}
    if choices or not earlier:
        usual["choices"] = write_choices(choices)
    if isinstance(method, Agent):
        opponent = _name_of(method.env.opponent if method.env else None)
        usual |= {"method": method.name, "size": method.size, "opponent": opponent}
    elif not earlier:
        usual["method"] = _name_of_method(method)
    if earlier and isinstance(earlier.settings, PaperSettings):
        raise OthelloError(f"{earlier.name} goes on only as {earlier.settings.method!r}.")
    return Settings.checked(usual)


def plan_for(settings: Settings, given: Mapping[str, Any], earlier: Run | None = None) -> Plan:
    """`given` has what settings cannot hold: functions, games, and players that have no name."""
    method = given.get("method")
    if isinstance(method, Agent):
        agent = with_checks(method)
    else:
        rival = _rival(given.get("opponent") or settings.opponent)
        if isinstance(settings, PaperSettings):
            with jax.enable_x64(False):
                agent = _paper_agent(settings, rival and rival.on_board(8), given, earlier)
            agent = replace(agent, init=_in_32_bits(agent.init), step=_in_32_bits(agent.step))
        else:
            assert callable(method)
            choices = _choices(method, {k: v for k, v in given.items() if k != "method"})
            env = Env(settings.size, rival, choices.pop("openings", None))
            agent = with_checks(made_by(method, env, choices))
    testers = given.get("test_against")
    testers = _testers(settings.test_against if testers is None else testers)
    if earlier is not None:
        _check_goes_on(earlier, settings)
    return Plan(agent, settings, [each.on_board(settings.size) for each in testers], earlier)


def run_to_resume(path: str | os.PathLike) -> Run:
    return read_run(path, None, untrained_run, loose=True)


@lru_cache(maxsize=1)  # a study measures more than one thing against the same agent
def trained(settings: Settings) -> Run:
    """The finished run, with no tests on the way. If it diverges, its last sound agent."""
    try:
        return deque(plan_for(settings, {"test_against": ()}).runs(), maxlen=1).pop()
    except Diverged as error:
        return error.run


def _paper_agent(
    settings: PaperSettings, rival: Player | None, given: Mapping[str, Any], earlier: Run | None
) -> Agent:
    if settings.method not in LINEAR:
        return loop_agent(settings, rival, earlier)

    from othello_course.engine.lspi.linear_agent import linear_agent  # SciPy is slow to import

    source: Any = None
    if settings.samples == RECORDED:
        if (source := given.get("samples")) is None:
            raise OthelloError("Give the samples again: a run does not keep their games.")
        if settings.length > len(source.moves):
            raise OthelloError(
                f"The games hold {len(source.moves):,} moves to learn from, "
                f"not {settings.length:,}."
            )
    elif settings.samples not in ("own", "td"):
        source = player(settings.samples)
    return linear_agent(settings, rival, source, earlier)


def _in_32_bits(function: Callable) -> Callable:
    """The tuned path is written for JAX's usual types, whatever JAX_ENABLE_X64 says."""

    def call(*arguments: Any) -> Any:
        with jax.enable_x64(False):
            return function(*arguments)

    return call


def _with_source(given: dict[str, Any]) -> dict[str, Any]:
    """LSPI's `samples` by name: "own", "td", a player to watch, or RECORDED for a list of games."""
    samples = given.get("samples")
    if isinstance(samples, str):
        name = samples.strip().lower()
        return given | {"samples": name if name in ("own", "td") else built_in_name(samples)}
    return given if samples is None else given | {"samples": RECORDED}


def _choices(method: Agent | Callable, given: Mapping[str, Any]) -> dict[str, Any]:
    """The settings for a `make_agent` itself, and the `openings` of its env."""
    takes = [] if isinstance(method, Agent) else [*inspect.signature(method).parameters.values()]
    if not any(each.kind is each.VAR_KEYWORD for each in takes):
        own = ["openings", *(each.name for each in takes[1:])] if takes else []
        check_names(given, [*HELD_BY_SETTINGS, *own])
    return {name: value for name, value in given.items() if name not in HELD_BY_SETTINGS}


def _check_goes_on(earlier: Run, settings: Settings) -> None:
    for name in _FIXED_FOR_A_RUN:
        before, now = getattr(earlier.settings, name, None), getattr(settings, name, None)
        if before != now:
            raise OthelloError(
                f"To go on, {earlier.name} needs its {name} {before!r}, not {now!r}."
            )
    if settings.length < min(earlier.done, earlier.settings.length):
        raise OthelloError(
            f"{earlier.name} has done {earlier.done:,} {settings.unit} already. "
            f"Give {settings.unit}= the new total, those included."
        )


def _rival(opponent: Any) -> Player | None:
    return None if is_self(opponent) else player(opponent)


def _name_of(rival: Player | None) -> str:
    """In the settings, "self" means self-play, even if a player goes by that name."""
    return "self" if rival is None else "fixed-self" if rival.name == "self" else rival.name


def _testers(given: Any) -> list[Player]:
    is_many = isinstance(given, Sequence) and not isinstance(given, str)
    return [player(who) for who in (given if is_many else [given])]


def _name_of_method(make_agent: Callable) -> str:
    """The function's name, or if that is "make_agent" its file's: "td-lambda" for td_lambda.py."""
    function = getattr(make_agent, "func", make_agent)
    name = getattr(function, "__name__", "<>")
    if name == "make_agent":
        name = (function.__module__ or "agent").rpartition(".")[2]
    return name.removeprefix("make_").replace("_", "-") if name[0].isalpha() else "agent"
