"""Find the player that someone means, and ask it about a position."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib import lazy
from othello_lib.errors import OthelloError, check_seed, one_of, usual_spelling, whole_number
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, check_position, to_states
from othello_lib.learn.agent import Agent
from othello_lib.learn.env_players import EnvPlayer, function_player
from othello_lib.learn.other_env import is_othello
from othello_lib.learn.run import Run
from othello_lib.learn.tree_search import with_tree_search
from othello_lib.learn.trees import MOST_SIMULATIONS
from othello_lib.play.endgame import MOST_EMPTIES, with_exact_endgame
from othello_lib.play.fixed import (
    BENCH_WEIGHTS,
    HEUR_WEIGHTS,
    positional_player,
    random_player,
    square_player,
)
from othello_lib.play.lookahead import DEEPEST, with_search
from othello_lib.play.player import Player, check_legal, choose_moves, deciding_values
from othello_lib.play.python_player import python_player
from othello_lib.play.search import HEURISTICS, minimax_player

PlayerLike: TypeAlias = str | os.PathLike | Player | Run | Callable[[Position], Any]

FIXED: dict[str, Callable[[], Player]] = {
    "rand": random_player,
    "greedy": lambda: positional_player("greedy", np.ones(64, int)),
    "heur": lambda: positional_player("heur", HEUR_WEIGHTS),
    "bench": lambda: positional_player("bench", BENCH_WEIGHTS),
    "squares": lambda: square_player("squares", HEUR_WEIGHTS),
}


def player(
    who: PlayerLike,
    *,
    depth: int = 1,
    simulations: int = 0,
    exact: int = 0,
    as_white: str | None = None,
) -> Player:
    """A player from a name, a run, a function, or a file: a saved agent, `.player` or `.onnx`.

    The names are "rand", "greedy", "heur", "bench", "squares", "self-taught", "champion",
    "alphazero", "minimax-4" (at any depth, or with "-discs" or "-corners" after it), and a stored
    agent such as "van-der-ree/q-heur". `depth` makes an agent look that many moves ahead, or
    `simulations` gives it a tree search. With `exact` it plays perfectly once that few squares are
    empty. "champion-depth-3+exact-12" and "champion-simulations-64" say the same.
    `as_white` is for `.player` files: "swap" the colours (the default) or "negate" the sum.
    """
    if _is_player_file(who):
        found = lazy.file_player(who, as_white or "swap")
    elif as_white is None:
        found = _find(who)
    else:
        raise OthelloError("as_white is only for .player files.")
    depth = whole_number("depth", depth, 1, DEEPEST)
    if isinstance(found, EnvPlayer) and (depth > 1 or exact):
        raise OthelloError(f"depth and exact need Othello. {found.name} can be given simulations.")
    if whole_number("simulations", simulations, 0, MOST_SIMULATIONS):
        if depth > 1:
            raise OthelloError("Give either a depth or simulations: they are two kinds of search.")
        searching = EnvPlayer.searching if isinstance(found, EnvPlayer) else with_tree_search
        found = searching(found, int(simulations))
    elif depth > 1:
        found = with_search(found, depth)
    exact = whole_number("exact", exact, 0, MOST_EMPTIES)
    return with_exact_endgame(found, exact) if exact else found


def all_players(given: Any, env: Any = None) -> list[Player]:
    """From a dict from name to player, a list of players, or just one.

    In an `env` that is not Othello, a function is one from its states to actions.
    """
    if isinstance(given, Mapping):
        named = zip(given, all_players(given.values(), env), strict=True)
        return [each.renamed(str(name)) for name, each in named]
    is_many = isinstance(given, Iterable) and not isinstance(given, str)
    found, faults = [], []
    for who in given if is_many else [given]:
        try:
            is_function = callable(who) and not is_othello(env)
            found.append(function_player(who, env) if is_function else player(who))
        except OthelloError as error:
            faults.append(str(error))  # and go on, so that they can all be mended at once
    if faults:
        raise OthelloError("\n".join(faults))
    return found


def _find(who: PlayerLike) -> Player:
    if isinstance(who, Player):
        return who
    if isinstance(who, Run):
        return who.player
    if isinstance(who, Agent):
        raise OthelloError("An agent has no weights yet. Play the run that ol.train(agent) gives.")
    if isinstance(who, str) and (named := _built_in(usual_spelling(who))):
        return named
    if isinstance(who, str | os.PathLike):
        return lazy.file_player(who)
    if callable(who):
        return python_player(who)
    raise OthelloError(
        f"{who!r:.80} is not a player. Give a name such as 'heur', a saved file, a training run, "
        "or a function from a position to a move."
    )


def built_in(name: str) -> Player | None:
    """The course's player of this name, if there is one."""
    try:
        return _built_in(usual_spelling(name))
    except OthelloError:  # such as "minimax-0"
        return None


def is_namesake(found: Player) -> bool:
    """Whether one of the course's players has this player's name, and plays otherwise."""
    ours = built_in(found.name)
    if ours is None:
        return False
    if type(found) is not Player or (ours.size != found.size and not ours.resize):
        return True
    ours = ours.on_board(found.size)
    # A search in Python is a new function each time, and its name tells how far it looks.
    same_functions = ours.evaluate == found.evaluate or not (ours.traceable or found.traceable)
    mine, theirs = jax.tree.leaves(ours.params), jax.tree.leaves(found.params)
    same_numbers = len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))
    return not (same_functions and same_numbers)


def best_move(who: PlayerLike, position: Position, seed: int | None = None) -> str:
    """The move that this player makes here. `seed` fixes the choice of a random player."""
    mover = player(who).on_board(check_position(position).size)
    if position.is_over:
        raise OthelloError("There is no move to make: the game is over.")
    rng = np.random.default_rng(None if seed is None else check_seed("seed", seed))
    uniform = jnp.asarray(rng.random(1, np.float32))
    (move,) = np.asarray(choose_moves(mover, to_states([position]), uniform))
    check_legal(mover, move not in map(parse_square, position.legal_moves))
    return SQUARE_NAMES[move]


def move_values(who: PlayerLike, position: Position) -> dict[str, float]:
    """The value that this player chooses each legal move by, from the mover's side."""
    mover = player(who).on_board(check_position(position).size)
    values = np.asarray(deciding_values(mover, to_states([position])))
    return {move: float(values[parse_square(move), 0]) for move in position.legal_moves}


def _is_player_file(who: object) -> bool:
    """Windows hides a name's ending, and so "best.player" is easily saved as "best.player.txt"."""
    endings = ".player", ".player.txt"
    return isinstance(who, str | os.PathLike) and str(os.fspath(who)).lower().endswith(endings)


def _built_in(name: str) -> Player | None:
    if name in FIXED:
        return _fixed(name)
    if minimax := re.fullmatch(r"minimax[- ]?(-?[0-9.]{1,9})(?:-(\w+))?", name):
        depth = int(minimax[1]) if minimax[1].lstrip("-").isdigit() else minimax[1]
        return minimax_player(
            whole_number("The depth of a minimax player", depth, 1, 60),
            one_of("heuristic", minimax[2] or "mobility", HEURISTICS),
        )
    if name in lazy.stored_names(name):
        return lazy.stored_player(name)
    helped = re.fullmatch(
        r"(.+?)(?:-(depth|simulations)-([0-9]{1,9}))?(?:\+exact-([0-9]{1,9}))?", name
    )
    if helped and helped[1] != name and (plain := _built_in(helped[1])):
        search: Any = {helped[2]: int(helped[3])} if helped[2] else {}
        return player(plain, **search, exact=int(helped[4] or 0))
    return None


@cache
def _fixed(name: str) -> Player:
    return FIXED[name]()
