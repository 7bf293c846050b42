"""All that the lessons import besides `ol`, in one place. docs/toolbox.md says what each is."""

# ruff: noqa: F401

from othello_lib.agents.td import epsilon_greedy
from othello_lib.compiling import compute_once
from othello_lib.game.bitboards import SQUARE_NAMES, bitboard, count, only, random_square
from othello_lib.game.position import replay, to_positions, to_state, to_states
from othello_lib.game.rules import (
    DIRECTIONS,
    EAST,
    NORTH,
    State,
    landing_squares,
    legal_moves,
    step,
    swap_sides,
)
from othello_lib.learn.agent import network_player
from othello_lib.learn.features import COUNTS, stable_discs
from othello_lib.learn.linear import linear_player
from othello_lib.learn.tuples import SIXES, squares_of
from othello_lib.play.fixed import BENCH_WEIGHTS, HEUR_WEIGHTS, positional_player
from othello_lib.play.player import only_legal
from othello_lib.show import diagrams, plots, standings, tables
from othello_lib.show.published import beside_the_paper
from othello_lib.show.slider import WithSlider
from othello_lib.show.tables import comparisons
from othello_lib.show.text import table
from othello_lib.studies.endgame_errors import endgame_errors, endgames
from othello_lib.studies.field import load_field, qualifiers
from othello_lib.studies.report import as_text, report
from othello_lib.studies.sweeps import at_best_rates, rate_sweep
from othello_lib.teach import answer, check, did_it_learn
from othello_lib.teach.changes import what_changed
from othello_lib.teach.lesson_02 import board_of
from othello_lib.teach.lesson_02a import returns_of, whole_game
from othello_lib.teach.lesson_02b import true_score, true_table
from othello_lib.teach.lesson_03 import (
    all_move_values,
    gradient_step,
    move_value,
    one_step_target,
    td_step,
)
from othello_lib.teach.lesson_07 import Search, disc_lead, game_tree, mobility_facts, pruned_search
from othello_lib.teach.positions import COMEBACK, WON_GAME, outputs_of
from othello_lib.teach.small_game import PERFECT, RANDOM, small_game
from othello_lib.teach.stones import Stones
from othello_lib.tuned.lspi.solving import Equations, solve_weights
from othello_lib.tuned.models.tuple_tables import tables_of
from othello_lib.tuned.perceptrons import sigmoid
from othello_lib.tuned.targets import cross_entropy_signal
