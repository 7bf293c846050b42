"""Not a paper's study: the run that makes the stored `alphazero`, by self-play alone.

It is agents/alphazero.py with a larger network, and is simply the agent that its run ends with.
The network and the search's settings were chosen in runs of a minute or two on seed 1000, by their
scores against greedy, HEUR, BENCH, `self-taught` and `champion-1`, from the standard openings and
the league's. The unseen openings and the published players had no part in that.
"""

from typing import Any

from othello_course.engine.pattern_network import PatternsAndMLP
from othello_course.papers import Study
from othello_course.papers.champion import TUPLES
from othello_lib import Agent, Env, Position
from othello_lib.agents.alphazero import make_agent
from othello_lib.game.openings import after_random_moves


def make_alphazero(env: Env, hidden: int, stages: int, **settings: Any) -> Agent:
    """Games start after six random moves, or a sure policy would play the same few for ever."""
    varied = Env(openings=after_random_moves(Position(), 6, 4000, seed=2))
    return make_agent(varied, PatternsAndMLP((hidden,), TUPLES, stages), **settings)


_RUN = {
    "method": make_alphazero,
    "hidden": 256,
    "stages": 5,
    "learning_rate": 0.001,
    "updates": 8,
    "batch": 512,
    "games": 800_000,
    "test_against": ("self-taught", "champion/ntuple"),
}

STUDY = Study("alphazero", {"network": _RUN}, seeds=1, title="Ours: AlphaZero for an hour")
