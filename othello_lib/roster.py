"""Find the player that someone means, and ask it about a position."""

import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, one_of, whole_number
from othello_lib.files import DATA
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, check_position, to_states
from othello_lib.learn.run import Run
from othello_lib.learn.saving import load_run
from othello_lib.learn.setting_checks import check_seed
from othello_lib.play.fixed import (
    BENCH_WEIGHTS,
    HEUR_WEIGHTS,
    positional_player,
    random_player,
    square_player,
)
from othello_lib.play.player import Player, choose_moves, evaluate_moves
from othello_lib.play.python_player import python_player
from othello_lib.play.search import HEURISTICS, minimax_player

PlayerLike: TypeAlias = str | os.PathLike | Player | Run | Callable[[Position], Any]

_FIXED: dict[str, Callable[[], Player]] = {
    "rand": random_player,
    "greedy": lambda: positional_player("greedy", np.ones(64, int)),
    "heur": lambda: positional_player("heur", HEUR_WEIGHTS),
    "bench": lambda: positional_player("bench", BENCH_WEIGHTS),
    "squares": lambda: square_player("squares", HEUR_WEIGHTS),
}
# Short names for agents that a study stored.
_SHIPPED = {"self-taught": "van-der-ree/td-self"}

# The board's opponents, roughly from easy to hard.
MENU = {
    "rand": "RAND: plays at random",
    "greedy": "Greedy: flips the most",
    "heur": "HEUR: likes good squares",
    "bench": "BENCH: evolved weights",
    "minimax-2": "Minimax, 2 plies ahead",
    "minimax-4": "Minimax, 4 plies ahead",
    "minimax-6": "Minimax, 6 plies ahead",
}


def player(who: PlayerLike) -> Player:
    """A player from a name, a saved file, a training run or a function of your own.

    The names are "rand", "greedy", "heur", "bench", "squares", "self-taught", "minimax-4" (at any
    depth, and "minimax-4-discs" to count discs), and a stored agent such as "van-der-ree/q-heur".
    """
    if isinstance(who, Player):
        return who
    if isinstance(who, Run):
        return who.player
    if isinstance(who, str) and (named := _built_in(_usual_spelling(who))):
        return named
    if isinstance(who, str) and not _looks_like_a_file(who):
        one_of(
            "player", who, [*_FIXED, *_SHIPPED, "minimax-4", *_stored_names(_usual_spelling(who))]
        )
    if isinstance(who, str | os.PathLike):
        return load_run(who).player.renamed(Path(who).stem)
    if callable(who):
        return python_player(who)
    raise OthelloError(
        f"{who!r:.80} is not a player. Give a name such as 'heur', a saved file, a training run, "
        "or a function from a position to a move."
    )


def built_in_name(name: object) -> str:
    """The usual spelling of a player that comes with the course, and so is the same everywhere."""
    if not isinstance(name, str) or _looks_like_a_file(name):
        raise OthelloError(f"Expected the name of one of the course's players, not {name!r}.")
    return player(name).name


def best_move(who: PlayerLike, position: Position, seed: int | None = None) -> str:
    """The move that this player makes here. `seed` fixes the choice of a random player."""
    mover = player(who)
    if check_position(position).is_over:
        raise OthelloError("There is no move to make: the game is over.")
    luck = np.random.default_rng(None if seed is None else check_seed("seed", seed))
    dice = jnp.asarray(luck.random(1, np.float32))
    (move,) = np.asarray(choose_moves(mover, to_states([position]), dice))
    return SQUARE_NAMES[move]


def move_values(who: PlayerLike, position: Position) -> dict[str, float]:
    """This player's value for each legal move, from the mover's side: higher is better."""
    values = np.asarray(evaluate_moves(player(who), to_states([check_position(position)])))
    return {move: float(values[parse_square(move), 0]) for move in position.legal_moves}


def _usual_spelling(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def _built_in(name: str) -> Player | None:
    if name in _FIXED:
        return _fixed(name)
    if search := re.fullmatch(r"minimax[- ]?(-?[0-9.]{1,9})(?:-(\w+))?", name):
        depth = int(search[1]) if search[1].lstrip("-").isdigit() else search[1]
        return minimax_player(
            whole_number("The depth of a minimax player", depth, 1, 60),
            one_of("heuristic", search[2] or "mobility", HEURISTICS),
        )
    stored = _SHIPPED.get(name, name)
    if name in _SHIPPED or stored in _stored_names(stored):
        study, condition = stored.split("/")
        return load_run(DATA / study / condition / "agent.npz").player.renamed(name)
    return None


@cache
def _fixed(name: str) -> Player:
    return _FIXED[name]()


def _stored_names(like: str) -> list[str]:
    """The shipped agents of the study that `like` begins with, as "study/condition"."""
    folders = (agent.parent for agent in DATA.glob("*/*/agent.npz"))
    names = (
        sorted(f"{folder.parent.name}/{folder.name}" for folder in folders) if "/" in like else []
    )
    return [name for name in names if name.split("/")[0] == like.split("/")[0]]


def _looks_like_a_file(name: str) -> bool:
    if _usual_spelling(name) in (*_FIXED, *_SHIPPED):
        return False
    if os.path.isfile(name):
        return True
    return bool(re.search(r"[./\\]", name)) and not _stored_names(_usual_spelling(name))
