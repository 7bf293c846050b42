"""Not a paper's study: the run that makes the stored `alphazero`, by self-play alone.

It is the one-page agent with a larger network, and it is simply the agent that its run ends with.
The network and the search's settings were chosen in runs of a minute or two on seed 1000, by their
scores against greedy, HEUR, BENCH, `self-taught` and `champion-1`, from the standard openings and
the league's. The unseen openings and the published players had no part in that.
"""

from othello_course.engine.pattern_network import PatternsAndMLP
from othello_course.papers.champion import TUPLES
from othello_course.studies.study import Study
from othello_lib.game.openings import after_random_moves
from othello_lib.game.position import Position
from othello_lib.learn.agent import Agent
from othello_lib.learn.env import Env


def make_alphazero(env: Env, hidden: int, stages: int, **settings: float) -> Agent:
    """Games start after six random moves, or a sure policy would play the same few for ever."""
    from othello_lib.agents import alphazero  # it imports the whole library

    varied = Env(openings=after_random_moves(Position(), 6, 4000, seed=2))
    return alphazero.make_agent(varied, PatternsAndMLP((hidden,), TUPLES, stages), **settings)  # type: ignore[arg-type]


STUDY = Study(
    "alphazero",
    title="Ours: AlphaZero for an hour",
    conditions={
        "network": {
            "method": make_alphazero,
            "hidden": 256,
            "stages": 5,
            "learning_rate": 0.001,
            "updates": 8,
            "batch": 512,
            "games": 800_000,
            "test_every": 20_000,
            "test_against": ("self-taught", "champion/ntuple"),
        },
    },
    seeds=1,
)

STUDIES = (STUDY,)
