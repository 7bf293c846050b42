"""Play every transcript through, thousands in parallel, to find the illegal moves."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.games.games import Game, Games, Problem
from othello_course.games.transcript import MOST_MOVES, Transcript
from othello_lib.compiling import compute_once, where
from othello_lib.errors import OthelloError
from othello_lib.game.batches import BLOCK, in_blocks
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, only
from othello_lib.game.position import Position, to_positions, to_states, with_mover
from othello_lib.game.rules import State, legal_moves, play, swap_sides

_ENDED = 255  # fills the rows of the shorter games
_start = lru_cache(maxsize=64)(with_mover)


def check(transcripts: Iterator[Transcript]) -> Games:
    """Sort the transcripts into games and problems, holding only a block of them at a time."""
    verdicts: list[Game | Problem] = []
    while block := list(islice(transcripts, BLOCK)):
        for game, played, reached in _play_through(block):
            verdicts.append(_verdict(len(verdicts) + 1, game, played, reached))
    games = Games(each for each in verdicts if isinstance(each, Game))
    games.problems = tuple(each for each in verdicts if isinstance(each, Problem))
    return games


def _play_through(block: list[Transcript]) -> Iterator[tuple]:
    """Each game, how many of its moves can be played, and the position that they lead to."""
    states = to_states(Position(*game.start) for game in block)
    moves, movers = _columns(game.moves for game in block), _columns(game.movers for game in block)
    played = np.zeros(len(block), int)
    for number in range(MOST_MOVES):
        move = np.where(played == number, moves[number], _ENDED)
        states, legal = in_blocks(_try_move, states, move, movers[number])
        played += legal
        if not legal.any():
            break
    return zip(block, played.tolist(), to_positions(states), strict=True)


def _columns(rows: Iterable[bytes]) -> np.ndarray:
    """The first byte of every game, then the second of every game, and so on."""
    table = b"".join(row.ljust(MOST_MOVES, bytes([_ENDED])) for row in rows)
    return np.frombuffer(table, np.uint8).reshape(-1, MOST_MOVES).T.astype(np.int32)


def _try_move(state: State, move: Array, mover: Array) -> tuple[State, Array]:
    """The state after the move, and whether it was legal. If not, the state stays as it was."""
    stuck = compute_once(legal_moves(state) == 0)
    # A forced pass need not be written.
    ready = compute_once(where(stuck & (move != PASS), swap_sides(state), state))
    after = compute_once(play(ready, jnp.minimum(move, PASS)))
    is_free = only(move) & (ready.mine | ready.theirs) == 0
    in_turn = mover != jnp.where(ready.black_to_move, ord("W"), ord("B"))
    legal = jnp.where(move == PASS, stuck, is_free & in_turn & (after.mine != ready.theirs))
    return where(legal, after, state), legal


def _verdict(number: int, game: Transcript, played: int, reached: Position) -> Game | Problem:
    squares = game.moves[:played].replace(bytes([PASS]), b"")
    if game.fault:
        return Problem(number, None, game.fault)
    cause = _why_not(reached, game.moves[played]) if played < len(game.moves) else game.bad_move
    if cause:
        return Problem(number, len(squares) + 1, cause)
    names = {tag: _known(game.tags.get(tag, "")) for tag in ("black", "white", "event", "date")}
    return Game(number, _start(*game.start), squares, reached, score=game.score, **names)


def _why_not(position: Position, move: int) -> str:
    name = "pass" if move == PASS else SQUARE_NAMES[move]
    try:
        position.play(name)
    except OthelloError as error:
        return str(error)
    return f"It is {str(position.to_move).title()}'s turn, but {name} is given to the other side."


def _known(text: str) -> str:
    """The text, or "" for the ? or ????.??.?? that files write when nobody knows."""
    return text.strip() if text.strip("?. ") else ""
