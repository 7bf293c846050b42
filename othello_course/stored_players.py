"""The trained agents that come with the course, and the board's menu of opponents."""

from pathlib import Path

from othello_course.places import DATA
from othello_lib.errors import OthelloError
from othello_lib.learn.roster import built_in, looks_like_a_file, player
from othello_lib.play.player import Player

SHORT_NAMES = {
    "self-taught": "van-der-ree/td-self",
    "champion": "champion/patterns",
    "champion-1": "champion/ntuple",
    "alphazero": "alphazero/network",
}
ALPHAZERO_SIMULATIONS = 64

# The board's opponents, roughly from easy to hard.
MENU = {
    "rand": "RAND: plays at random",
    "greedy": "Greedy: flips the most",
    "heur": "HEUR: likes good squares",
    "bench": "BENCH: evolved weights",
    "self-taught": "Self-taught network",
    "minimax-2": "Minimax, 2 plies ahead",
    "minimax-4": "Minimax, 4 plies ahead",
    "minimax-6": "Minimax, 6 plies ahead",
    "champion-1": "First champion",
    "champion": "Champion",
    "alphazero": f"AlphaZero, {ALPHAZERO_SIMULATIONS} simulations",
    "champion-depth-3+exact-10": "Champion, 3 plies, exact ending",
    "champion-depth-5+exact-14": "Champion, 5 plies, exact ending",
}


def stored_names(like: str) -> list[str]:
    """The short names, and as "study/condition" the agents of the study that `like` begins with."""
    study, slash, _ = like.partition("/")
    is_a_study = slash and study in (folder.name for folder in DATA.glob("*"))
    agents = (DATA / study).glob("*/agent.npz") if is_a_study else []
    return [*SHORT_NAMES, *sorted(f"{study}/{agent.parent.name}" for agent in agents)]


def stored_agent_path(name: str) -> Path:
    return DATA / SHORT_NAMES.get(name, name) / "agent.npz"


def stored_player(name: str) -> Player:
    simulations = ALPHAZERO_SIMULATIONS if name == "alphazero" else 0
    return player(stored_agent_path(name), simulations=simulations).renamed(name)


def built_in_name(name: object) -> str:
    """The usual spelling of a player that comes with the course, and so is the same everywhere."""
    if not isinstance(name, str) or (not built_in(name) and looks_like_a_file(name)):
        raise OthelloError(f"Expected the name of one of the course's players, not {name!r}.")
    return player(name).name
