"""Players that are kept in files, the course's own among them, and the board's menu."""

import os
import re
from functools import lru_cache
from pathlib import Path

from othello_course import names
from othello_course.places import DATA
from othello_lib.errors import OthelloError, one_of, usual_spelling
from othello_lib.files import as_path
from othello_lib.learn.loading import read_run
from othello_lib.learn.roster import FIXED, built_in, player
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
    if not isinstance(name, str) or (not built_in(name) and _looks_like_a_file(name)):
        raise OthelloError(f"Expected the name of one of the course's players, not {name!r}.")
    return player(name).name


def file_player(who: str | os.PathLike, as_white: str | None = None) -> Player:
    """The player in a file, which with `as_white` is a `.player` file.

    A file is read again only if it has changed. A text that is no path is a misspelt name.
    """
    if as_white:
        as_white = one_of("as_white", as_white, ("swap", "negate"))
    elif isinstance(who, str) and not _looks_like_a_file(who):
        known = [*FIXED, "minimax-4", *stored_names(usual_spelling(who))]
        one_of("player", who, known)  # it is none of them, so this raises, and names the nearest
    path = as_path(who)
    try:
        about = path.stat()
    except OSError as error:
        raise OthelloError(f"Cannot read {path}: {error.strerror}.") from None
    version = about.st_dev, about.st_ino, about.st_size, about.st_mtime_ns, about.st_ctime_ns
    found = _read_once(path, as_white, version)
    return found if as_white else found.renamed(Path(who).stem)


@lru_cache(maxsize=16)
def _read_once(path: Path, as_white: str | None, version: tuple[int, ...]) -> Player:
    if path.suffix.lower() == ".onnx":
        return names.read_onnx_file(path)
    return names.read_player_file(path, as_white) if as_white else read_run(path).player


def _looks_like_a_file(name: str) -> bool:
    """Whether a text that names no player is meant as a path, and not as a study's agent."""
    is_in_a_study = any("/" in each for each in stored_names(usual_spelling(name)))
    return os.path.isfile(name) or (bool(re.search(r"[./\\]", name)) and not is_in_a_study)
