"""Othello and reinforcement learning in JAX. These are the public names: see docs/api.md."""

from typing import Any

from othello_lib.api import match, probe, train
from othello_lib.compile_cache import use_compile_cache
from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.game.perft import perft
from othello_lib.game.position import Position
from othello_lib.lazy import look_up
from othello_lib.learn.afterstates import afterstate_values
from othello_lib.learn.agent import Agent
from othello_lib.learn.checkpoints import stopped_run
from othello_lib.learn.env import Env
from othello_lib.learn.linear import LinearMinimax
from othello_lib.learn.networks import MLP, Average, ConvNet
from othello_lib.learn.roster import best_move, move_values, player
from othello_lib.learn.run import Run
from othello_lib.learn.trainer import load_run
from othello_lib.learn.trees import puct_scores, tree_search
from othello_lib.learn.tuples import NTuples
from othello_lib.play.endgame import solve
from othello_lib.play.player import Player
from othello_lib.show.picture import draw, draw_squares, side_by_side
from othello_lib.version import __version__

use_compile_cache()

__all__ = [
    "MLP",
    "Agent",
    "Average",
    "Board",
    "Claim",
    "Comparison",
    "ConvNet",
    "Env",
    "LinearMinimax",
    "NTuples",
    "OthelloError",
    "Player",
    "Position",
    "Review",
    "Run",
    "Study",
    "__version__",
    "afterstate_values",
    "best_move",
    "draw",
    "draw_squares",
    "gtp_player",
    "league",
    "load_results",
    "load_run",
    "match",
    "move_values",
    "openings",
    "perft",
    "player",
    "probe",
    "puct_scores",
    "read_games",
    "reproduce",
    "save_csv",
    "save_pgn",
    "side_by_side",
    "solve",
    "stopped_run",
    "train",
    "tree_search",
]


def __getattr__(name: str) -> Any:
    return look_up(__name__, name, name in __all__)


def __dir__() -> list[str]:
    return __all__
