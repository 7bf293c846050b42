"""From `ol.train`'s arguments to a run that is ready to start."""

import os
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

from othello_lib.errors import OthelloError
from othello_lib.learn.agent import Agent
from othello_lib.learn.harness import Plan
from othello_lib.learn.loading import read_run
from othello_lib.learn.methods import Method, MethodLike, as_method
from othello_lib.learn.opponents import members, opponent_of
from othello_lib.learn.other_env import is_othello
from othello_lib.learn.roster import all_players, built_in, is_namesake
from othello_lib.learn.run import Run
from othello_lib.learn.settings import Settings


def plan(method: MethodLike, given: Mapping[str, Any], earlier: Run | None = None) -> Plan:
    """The plan for `ol.train`'s arguments. Those left out are an `earlier` run's, or the usual."""
    chosen = as_method(method, given, earlier)
    if earlier and type(earlier.settings) is not chosen.settings_type:
        raise OthelloError(f"{earlier.name} goes on only as the method that began it.")
    settings = chosen.settings()
    if earlier:
        _check_goes_on(earlier, settings, chosen.given)
    return plan_with(chosen, settings)


def load_run(
    path: str | os.PathLike, agent: Agent | Callable[..., Agent] | None = None, env: Any = None
) -> Run:
    """A saved run. One whose network is your own code needs its `agent`, or its `make_agent`.

    One of another game than Othello needs its `env` to play.
    """
    if agent is None:
        return read_run(path, env=env)
    if not (isinstance(agent, Agent) or callable(agent)):
        raise OthelloError(f"agent must be an ol.Agent or a make_agent, not {agent!r:.80}.")

    def build(saved: Run) -> Agent:
        needs_none = {"openings": None} if callable(agent) and env is None else {}
        return as_method(agent, {"env": env, **needs_none}, saved).agent(saved.settings, None)

    return read_run(path, build)


def plan_with(method: Method, settings: Settings) -> Plan:
    """The plan for settings that have been checked."""
    opponent = opponent_of(method.given.get("opponent", settings.opponent))
    testers = all_players(method.given.get("test_against", settings.test_against))
    namesakes = {each.name for each in [*members(opponent), *testers] if is_namesake(each)}
    settings = replace(settings, namesakes=tuple(sorted(namesakes)))
    agent = method.agent(settings, opponent)
    if is_othello(agent.env):
        testers = [each.on_board(settings.size) for each in testers]
    return Plan(agent, settings, testers, method.earlier)


def _check_goes_on(earlier: Run, settings: Settings, given: Mapping[str, Any]) -> None:
    """Refuse settings with which the earlier run cannot go on."""
    old = earlier.settings
    players = {
        "opponent": set(old.opponent.split("|")) - {"self"},
        "test_against": old.test_against,
    }
    for setting in sorted(players.keys() - given):
        for name in players[setting]:
            if name in old.namesakes or built_in(name) is None:
                raise OthelloError(
                    f"Give {setting}= again: {name} is a player of your own, and a run keeps only "
                    "its name."
                )
    for name in (each.name for each in fields(settings) if each.metadata.get("fixed")):
        before, now = getattr(old, name), getattr(settings, name)
        if before != now:
            raise OthelloError(f"To go on, {old.name} needs its {name} {before!r}, not {now!r}.")
    if 0 < settings.seconds < min(earlier.seconds, old.seconds or earlier.seconds):
        raise OthelloError(
            f"{old.name} has trained for {earlier.seconds:.1f} seconds already. "
            "Give seconds= the new total, those included."
        )
    if settings.length < min(earlier.done, old.length):
        raise OthelloError(
            f"{old.name} has done {earlier.done:,} {settings.unit} already. "
            f"Give {settings.unit}= the new total, those included."
        )
