"""The names that the library takes from the course. Each is imported when it is first used."""

from importlib import import_module
from typing import Any

_MODULES = {
    # Public, as in `ol.Study`.
    "Board": "show.board",  # the library's own, but it loads IPython and the widgets
    "Claim": "studies.claims",
    "Comparison": "studies.claims",
    "Review": "review.widget",
    "Study": "studies.study",
    "gtp_player": "games.gtp",
    "league": "league",
    "load_results": "studies.registry",
    "read_games": "games.reading",
    "reproduce": "studies.reproduce",
    "save_csv": "games.csv_files",
    "save_pgn": "games.pgn",
    # For `ol.player`, `ol.match` and the board.
    "MENU": "stored_players",
    "stored_names": "stored_players",
    "stored_player": "stored_players",
    "read_onnx_file": "games.onnx_files",
    "read_player_file": "games.player_files",
    "MOST_GAMES": "games.kept_games",
    "with_games": "games.kept_games",
    # For training and loading.
    "PaperMethod": "engine.method",
    "untrained_run": "engine.method",
    "Patterns": "engine.pattern_network",
    "PatternsAndMLP": "engine.pattern_network",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'othello_lib' has no attribute {name!r}")
    package = "othello_lib" if name == "Board" else "othello_course"
    return getattr(import_module(f"{package}.{_MODULES[name]}"), name)
