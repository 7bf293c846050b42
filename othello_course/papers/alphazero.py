"""Not a paper's study: the run that makes the stored `alphazero`, by self-play alone.

It is agents/alphazero.py with a larger network, and is simply the agent that its run ends with.
The search's settings were chosen in short runs of a smaller network on seeds from 1000, by their
scores against `champion-1` and an earlier `alphazero`. The unseen openings and the published
players had no part in that.
"""

import random
from functools import cache
from typing import Any

from othello_course.engine.pattern_network import PatternsAndMLP
from othello_course.papers import Study
from othello_lib import Agent, Env, Position
from othello_lib.agents.alphazero import make_agent
from othello_lib.agents.ntuple import TUPLES


@cache
def varied_openings() -> list[Position]:
    """Positions after 2 to 14 random moves. A third are lopsided, with one side short of discs,
    because self-play alone hardly ever comes near a wipe-out."""
    rng, found = random.Random(2), []
    for n in range(12_000):
        position, tries, side = Position(), 1 if n % 3 else 4, n % 2
        for _ in range(2 + int(rng.random() * 13)):
            moves = position.legal_moves
            after = [position.play(moves[int(rng.random() * len(moves))]) for _ in range(tries)]
            position = min(after, key=lambda each: (each.is_over, each.discs[side]))
            if position.is_over:
                break
        else:
            found.append(position)
    return found


def make_alphazero(env: Env, hidden: tuple, stages: int, **settings: Any) -> Agent:
    varied = Env(openings=varied_openings())
    return make_agent(varied, PatternsAndMLP(hidden, TUPLES, stages), **settings)


_RUN = {
    "method": make_alphazero,
    "hidden": (256,),
    "stages": 5,
    "exploration": 0.5,
    "noise": 0.25,
    "learning_rate": 0.001,
    "simulations": 16,
    "sampled_moves": 6,
    "abreast": 256,
    "plies": 16,
    "window_plies": 384,
    "updates": 8,
    "batch": 1024,
    "trace_decay": 0.8,
    "games": 800_000,
    "test_every": 100_000,
    "test_against": ("self-taught", "champion/ntuple"),
}

STUDY = Study("alphazero", {"network": _RUN}, seeds=1, title="Ours: AlphaZero for 800,000 games")
