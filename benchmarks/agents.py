"""The games a second of each file in agents/, on JAX's device: python -m benchmarks.agents"""

import argparse
import inspect
import pkgutil
import time
from importlib import import_module
from typing import Any

import jax

from othello_lib import agents
from othello_lib.learn.trainer import plan

MANY = 4096  # parallel games, enough to keep a GPU busy
SECONDS = 1.5


def games_a_second(make_agent: Any, **settings: Any) -> float:
    """The pace of self-play training by the clock, from when the first games have ended."""
    marks: list[tuple[float, int]] = []
    for run in plan(make_agent, {"seconds": 1e6, "test_against": (), **settings}).runs():
        if run.games:
            marks.append((time.monotonic(), run.games))
            if marks[-1][0] - marks[0][0] > SECONDS and run.games > 3 * marks[0][1]:
                break
    return (marks[-1][1] - marks[0][1]) / (marks[-1][0] - marks[0][0])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="by default, all")
    parser.add_argument("--many", action="store_true", help=f"play {MANY} games in parallel")
    options = parser.parse_args()
    print(jax.devices()[0].device_kind)
    for name in options.names or [each.name for each in pkgutil.iter_modules(agents.__path__)]:
        make_agent = import_module(f"othello_lib.agents.{name}").make_agent
        usual = inspect.signature(make_agent).parameters["abreast"].default
        abreast = MANY if options.many else usual
        pace = games_a_second(make_agent, abreast=abreast)
        print(f"{name}, {abreast} in parallel: {pace:,.0f} games a second", flush=True)
