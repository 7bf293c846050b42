"""Where each name lives that the library looks up here. It is imported when it is first used."""

from typing import Any

_FOR_THE_LIBRARY = {
    # Public, as in `ol.Study`.
    "othello_lib.show.board": ["Board"],  # it loads IPython and the widgets, and has our menu
    "othello_course.games.csv_files": ["save_csv"],
    "othello_course.games.gtp": ["gtp_player"],
    "othello_course.games.pgn": ["save_pgn"],
    "othello_course.games.reading": ["read_games"],
    "othello_course.league": ["league"],
    "othello_course.review.widget": ["Review"],
    "othello_course.studies.claims": ["Claim", "Comparison"],
    "othello_course.studies.registry": ["load_results"],
    "othello_course.studies.reproduce": ["reproduce"],
    "othello_course.studies.study": ["Study"],
    # For `ol.player`, `ol.match` and the board.
    "othello_course.games.kept_games": ["MOST_GAMES", "with_games"],
    "othello_course.games.onnx_files": ["read_onnx_file"],
    "othello_course.games.player_files": ["read_player_file"],
    "othello_course.stored_players": ["MENU", "file_player", "stored_names", "stored_player"],
    # For training and loading.
    "othello_course.engine.method": ["PaperMethod", "untrained_run"],
    "othello_course.engine.pattern_network": ["Patterns", "PatternsAndMLP"],
}
_FOR_THE_TOOLBOX = {
    "othello_lib.agents.lspi": ["OTHELLO", "empty_buffer", "solve_weights"],
    "othello_lib.agents.sarsa": ["played_value"],
    "othello_lib.agents.td": [
        "decaying_epsilon_greedy",
        "epsilon_greedy",
        "gradient_step",
        "move_value",
        "one_step_target",
    ],
    "othello_lib.compiling": ["compute_once"],
    "othello_lib.game.bitboards": ["SQUARE_NAMES", "bitboard", "count", "only", "random_square"],
    "othello_lib.game.position": ["replay", "to_positions", "to_states"],
    "othello_lib.game.rules": [
        "DIRECTIONS",
        "EAST",
        "NORTH",
        "State",
        "landing_squares",
        "legal_moves",
        "step",
        "swap_sides",
    ],
    "othello_lib.learn.agent": ["network_player"],
    "othello_lib.learn.features": ["stable_discs"],
    "othello_lib.learn.trees": ["NO_CHILD", "ROOT", "fast_argmax", "new_nodes", "new_trees"],
    "othello_lib.learn.tuples": ["SIXES", "squares_of"],
    "othello_lib.play.fixed": ["BENCH_WEIGHTS", "HEUR_WEIGHTS", "positional_player"],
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
    "othello_course.exercises.few_features": ["COUNTS", "FewFeatures"],
    "othello_course.exercises.lesson_02": ["board_of"],
    "othello_course.exercises.lesson_02a": ["returns_of"],
    "othello_course.exercises.lesson_07": ["disc_lead", "mobility_facts"],
    "othello_course.exercises.positions": ["COMEBACK", "WON_GAME", "outputs_of", "to_state"],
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
TOOLS = [name for names in _FOR_THE_TOOLBOX.values() for name in names]
HOMES = {
    name: module
    for module, names in [*_FOR_THE_LIBRARY.items(), *_FOR_THE_TOOLBOX.items()]
    for name in names
}


def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(__import__(HOMES[name], fromlist=[name]), name)
