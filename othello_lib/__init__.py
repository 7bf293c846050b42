"""Othello and reinforcement learning in JAX. These are the public names; docs/api.md has more."""

from othello_lib.api import match, train
from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.game.playouts import perft
from othello_lib.game.position import Position
from othello_lib.learn.run import load_run
from othello_lib.roster import best_move, move_values, player
from othello_lib.show.board import Board
from othello_lib.show.picture import draw, draw_squares, side_by_side
from othello_lib.version import __version__
