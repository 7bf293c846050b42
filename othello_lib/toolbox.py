"""All that the lessons import besides `ol`, in one place. docs/toolbox.md says what each is."""

# ruff: noqa: F401

from othello_course.charts import diagrams, plots, standings, tables
from othello_course.charts.published import beside_the_paper
from othello_course.charts.slider import WithSlider
from othello_course.charts.tables import comparisons
from othello_course.engine.lspi.solving import Equations, solve_weights
from othello_course.engine.models.tuple_tables import tables_of
from othello_course.engine.perceptrons import sigmoid
from othello_course.engine.targets import cross_entropy_signal
from othello_course.exercises import answer, check, did_it_learn
from othello_course.exercises.changes import what_changed
from othello_course.exercises.lesson_02 import board_of
from othello_course.exercises.lesson_02a import returns_of, whole_game
from othello_course.exercises.lesson_02b import true_score, true_table
from othello_course.exercises.lesson_03 import (
    all_move_values,
    gradient_step,
    move_value,
    one_step_target,
    td_step,
)
from othello_course.exercises.lesson_07 import (
    Search,
    disc_lead,
    game_tree,
    mobility_facts,
    pruned_search,
)
from othello_course.exercises.positions import COMEBACK, WON_GAME, outputs_of
from othello_course.exercises.small_game import PERFECT, RANDOM, small_game
from othello_course.exercises.stones import Stones
from othello_course.studies.endgame_errors import endgame_errors, endgames
from othello_course.studies.field import load_field, qualifiers
from othello_course.studies.report import as_text, report
from othello_course.studies.sweeps import at_best_rates, rate_sweep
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
from othello_lib.show.text import table
