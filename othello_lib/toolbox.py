"""All that the lessons import besides `ol`, in one place. docs/toolbox.md says what each is."""

# ruff: noqa: F401

from typing import Any as _Any

from othello_lib.agents.lspi import OTHELLO, empty_buffer, solve_weights
from othello_lib.agents.sarsa import played_value
from othello_lib.agents.td import (
    decaying_epsilon_greedy,
    epsilon_greedy,
    gradient_step,
    move_value,
    one_step_target,
)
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
from othello_lib.learn.trees import NO_CHILD, ROOT, fast_argmax, new_nodes, new_trees
from othello_lib.learn.tuples import SIXES, squares_of
from othello_lib.play.fixed import BENCH_WEIGHTS, HEUR_WEIGHTS, positional_player

# Each of these modules is imported when one of its names is first used.
_FROM_THE_COURSE = {
    "othello_course.charts": ["diagrams", "plots", "standings", "tables"],
    "othello_course.charts.diagram": ["diagram"],
    "othello_course.charts.other_games": ["ConnectFour", "draw_cart", "draw_cliff"],
    "othello_course.charts.plots": ["beside_the_paper"],
    "othello_course.charts.slider": ["WithSlider"],
    "othello_course.charts.stepper": ["step_through"],
    "othello_course.charts.tables": ["as_text", "comparisons"],
    "othello_course.charts.tree": ["draw_tree"],
    "othello_course.engine.lspi.players": ["linear_player"],
    "othello_course.engine.perceptrons": ["sigmoid"],
    "othello_course.engine.targets": ["cross_entropy_signal"],
    "othello_course.exercises": ["answer", "check", "did_it_learn"],
    "othello_course.exercises.changes": ["what_changed"],
    "othello_course.exercises.few_features": ["FewFeatures"],
    "othello_course.exercises.lesson_02": ["board_of"],
    "othello_course.exercises.lesson_02a": ["returns_of"],
    "othello_course.exercises.lesson_07": ["disc_lead", "mobility_facts"],
    "othello_course.exercises.positions": ["COMEBACK", "WON_GAME", "outputs_of"],
    "othello_course.exercises.search_frames": ["search_frames"],
    "othello_course.exercises.small_game": [
        "PERFECT",
        "RANDOM",
        "small_game",
        "true_score",
        "true_table",
        "whole_game",
    ],
    "othello_course.exercises.stones": ["Stones"],
    "othello_course.studies.endgame_errors": ["endgame_errors", "endgames"],
    "othello_course.studies.field": ["load_field", "qualifiers"],
    "othello_course.studies.report": ["report"],
    "othello_course.studies.tuning": ["at_best_rates", "rate_sweep"],
    "othello_course.text": ["table"],
}
_MODULES = {name: module for module, names in _FROM_THE_COURSE.items() for name in names}
__all__ = [name for name in [*globals(), *_MODULES] if not name.startswith("_")]


def __getattr__(name: str) -> _Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(__import__(_MODULES[name], fromlist=[name]), name)


def __dir__() -> list[str]:
    return __all__
