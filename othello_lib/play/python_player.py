"""A plain Python function as a player."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, check_arguments
from othello_lib.game.batches import select
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, Move
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, to_positions
from othello_lib.game.rules import State, legal_moves
from othello_lib.play.player import Player, Values, unchanged

_LARGEST = float(np.finfo(np.float32).max)
_ANSWERS = "a move such as 'd3', a dict of each legal move's value, or 64 values from a1 to h8"


def python_player(function: Callable[[Position], Any]) -> Player:
    """`function(position)` returns a move, or the values of the moves. It never has to pass."""
    name = getattr(function, "__name__", type(function).__name__)
    check_arguments(f"The player {name}", function, ("position",))

    def ask(states: State) -> Iterator[tuple[int, dict[int, float]]]:
        """Each game in which there is a move to make, and the value of each legal square."""
        can_move = np.asarray(_legal_moves(states)) != 0
        positions = to_positions(select(states, can_move))
        for game, position in zip(np.flatnonzero(can_move), positions, strict=True):
            try:
                answer = function(position)
            except Exception as error:
                # The traceback leads into the learner's own code, so keep it.
                error.add_note(f"The player {name} was asked about {position!r}\n{position}")
                raise
            try:
                yield int(game), _as_values(answer, position)
            except OthelloError as error:
                raise OthelloError(f"The player {name} went wrong: {error}\n{position}") from None

    def evaluate(_: None, states: State) -> Values:
        values = np.zeros((64, len(states.mine)), np.float32)
        for game, given in ask(states):
            values[list(given), game] = np.clip(list(given.values()), -_LARGEST, _LARGEST)
        return jnp.asarray(values)

    def choose(_: None, states: State, dice: jax.Array) -> Move:
        # Not from `evaluate`: values that Python tells apart can be equal in 32 bits.
        moves = np.full(len(states.mine), PASS, np.int32)
        for game, given in ask(states):
            moves[game] = max(sorted(given), key=given.__getitem__)
        return jnp.asarray(moves)

    return Player(name=name, evaluate=evaluate, choose=choose, speed="python", resize=unchanged)


_legal_moves = jax.jit(legal_moves)


def _as_values(answer: object, position: Position) -> dict[int, float]:
    if isinstance(answer, str):
        answer = {move: 0.0 for move in position.legal_moves} | {_legal(answer, position): 1.0}
    if not isinstance(answer, Mapping):
        board = _numbers(answer)
        size = position.size
        if board.shape not in ((size**2,), (size, size)):
            found = f"an array of shape {board.shape}" if board.ndim else repr(answer)
            raise OthelloError(f"it returned {found}, but must return {_ANSWERS}.")
        board = board.reshape(size, size)
        answer = {move: board[divmod(parse_square(move), 8)] for move in position.legal_moves}

    given = {_legal(move, position): _numbers(value, move) for move, value in answer.items()}
    for move in position.legal_moves:
        if move not in given:
            raise OthelloError(f"it gave no value for the legal move {move}.")
        if given[move].shape != () or math.isnan(given[move]):
            found = f"has shape {given[move].shape}" if given[move].shape else "is NaN"
            raise OthelloError(f"its value for {move} {found}, but must be one number.")
    return {parse_square(move): float(value) for move, value in given.items()}


def _legal(move: object, position: Position) -> str:
    """The move's usual spelling. If it is not legal, `play` says why."""
    if move not in position.legal_moves:
        position.play(move)  # type: ignore[arg-type]
    return SQUARE_NAMES[parse_square(move)]


def _numbers(answer: object, move: object = None) -> np.ndarray:
    try:
        numbers = np.asarray(answer)
    except ValueError:
        numbers = np.asarray(None)
    if numbers.dtype.kind not in "biuf":
        if move is not None:
            raise OthelloError(f"its value for {move} is {answer!r:.80}, but must be one number.")
        raise OthelloError(f"it returned {answer!r:.80}, but must return {_ANSWERS}.")
    return numbers
