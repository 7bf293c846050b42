"""A run as a study holds it: by its settings, from which it can be planned again."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from othello_lib.learn.harness import Plan
from othello_lib.learn.methods import as_method
from othello_lib.learn.settings import Settings
from othello_lib.learn.trainer import plan_with


def plan_for(settings: Settings, given: Mapping[str, Any]) -> Plan:
    """The plan for stored settings. `given` has what they cannot hold, such as a `make_agent`."""
    others = dict(given)
    return plan_with(as_method(others.pop("method", settings.method), others), settings)


def planned_tests(settings: Settings) -> list[int]:
    """How far into the run the agent is tested: at the start, on the way and at the end."""
    return [*range(0, settings.length, settings.test_every), settings.length]


def shortened(settings: Settings, length: int, test_every: int) -> Settings:
    shorter: dict[str, Any] = {settings.unit: length, "test_every": test_every}
    return replace(settings, **shorter)
