"""Play every transcript through, thousands abreast, to find the illegal moves."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.games.games import Game, Games, Problem
from othello_course.games.transcript import Transcript
from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError
from othello_lib.game.batches import BLOCK, in_blocks
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, Move, only
from othello_lib.game.position import Position, to_positions, with_mover
from othello_lib.game.rules import State, legal_moves, play, swap_sides, walls

_ENDED = 255  # fills the rows of the shorter games
_start = lru_cache(maxsize=64)(with_mover)
_walls = lru_cache(walls)


def check(transcripts: Iterable[Transcript]) -> Games:
    """Sort the transcripts into games and problems, holding only a block of them at a time."""
    games: list[Game] = []
    problems: list[Problem] = []
    waiting = iter(transcripts)
    while block := list(islice(waiting, BLOCK)):
        for transcript, (played, reached) in zip(block, _play_through(block), strict=True):
            verdict = _verdict(len(games) + len(problems) + 1, transcript, played, reached)
            if isinstance(verdict, Game):
                games.append(verdict)
            else:
                problems.append(verdict)
    return Games(tuple(games), tuple(problems))


def _play_through(block: list[Transcript]) -> Iterator[tuple[int, Position]]:
    """For each game, how many of its moves can be played, and the position that they lead to."""
    moves = _columns([game.moves for game in block])
    movers = _columns([game.movers for game in block], len(moves))
    blacks, whites, turns, sizes = zip(*(game.start for game in block), strict=True)
    outside = np.array([_walls(size) for size in sizes], np.uint64)
    black, white = np.array([blacks, whites], np.uint64) | outside
    is_black = np.array(turns) == "black"
    states = State(*np.where(is_black, [black, white], [white, black]), is_black)  # type: ignore
    played, going = np.zeros(len(block), int), np.ones(len(block), bool)
    for move, mover in zip(moves, movers, strict=True):
        if not going.any():
            break
        states, going = in_blocks(_try_move, states, np.where(going, move, _ENDED), mover)
        played += going
    return zip(played.tolist(), to_positions(states), strict=True)


def _columns(rows: list[bytes], length: int = 0) -> np.ndarray:
    """The first byte of every game, then the second of every game, and so on."""
    length = length or max(map(len, rows))
    table = b"".join(row.ljust(length, bytes([_ENDED])) for row in rows)
    return np.frombuffer(table, np.uint8).reshape(len(rows), length).T.astype(np.int32)


def _try_move(state: State, move: Move, mover: jax.Array) -> tuple[State, jax.Array]:
    """The state after the move, and whether it was legal. If not, the state stays as it was."""
    stuck = compute_once(legal_moves(state) == 0)
    # A forced pass need not be written.
    ready = compute_once(_choose(stuck & (move != PASS), swap_sides(state), state))
    after = compute_once(play(ready, jnp.minimum(move, PASS)))
    is_free = only(move) & (ready.mine | ready.theirs) == 0
    in_turn = mover != jnp.where(ready.black_to_move, ord("W"), ord("B"))
    legal = jnp.where(move == PASS, stuck, is_free & in_turn & (after.mine != ready.theirs))
    return _choose(legal, after, state), legal


def _choose(condition: jax.Array, if_true: State, if_false: State) -> State:
    return jax.tree.map(lambda a, b: jnp.where(condition, a, b), if_true, if_false)


def _verdict(number: int, game: Transcript, played: int, reached: Position) -> Game | Problem:
    squares = game.moves[:played].replace(bytes([PASS]), b"")
    if game.fault:
        return Problem(number, None, game.fault)
    if played < len(game.moves):
        return Problem(number, len(squares) + 1, _why_not(reached, game.moves[played]))
    if game.bad_move:
        return Problem(number, len(squares) + 1, game.bad_move)
    names = (_known(text) for text in (game.black, game.white, game.event, game.date))
    black, white, event, date = names
    start = _start(*game.start)
    return Game(number, start, squares, reached, black, white, event, date, game.score)


def _why_not(position: Position, move: int) -> str:
    name = "pass" if move == PASS else SQUARE_NAMES[move]
    try:
        position.play(name)
    except OthelloError as error:
        return str(error)
    return f"It is {str(position.to_move).title()}'s turn, but {name} is given to the other side."


def _known(text: str) -> str:
    """Files write ? or ????.??.?? for what nobody knows."""
    return text.strip() if text.strip("?. ") else ""
