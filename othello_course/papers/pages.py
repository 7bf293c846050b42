"""The one-page agents, as methods for a study."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from othello_lib.learn.agent import Agent
from othello_lib.learn.env import Env


def page(name: str) -> Callable[..., Agent]:
    """The `make_agent` of agents/NAME.py. That file imports the whole library, and so must wait."""

    def make_agent(env: Env, **settings: Any) -> Agent:
        module = import_module(f"othello_lib.agents.{name.replace('-', '_')}")
        return module.make_agent(env, **settings)

    make_agent.__name__ = name
    return make_agent
