"""A plain Python function as a player."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, check_arguments
from othello_lib.game.batches import select
from othello_lib.game.bitboards import PASS, Move
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, to_positions
from othello_lib.game.rules import State, legal_moves
from othello_lib.play.player import Player, Values, unchanged

_LARGEST = float(np.finfo(np.float32).max)
_ANSWERS = "a move such as 'd3', a dict of each legal move's value, or 64 values from a1 to h8"


def python_player(function: Callable[[Position], Any]) -> Player:
    """The player that asks `function(position)` for a move or for values. It never has to pass."""
    name = getattr(function, "__name__", type(function).__name__)
    check_arguments(f"The player {name}", function, ("position",))

    def ask(states: State) -> Iterator[tuple[int, dict[int, float]]]:
        """Each game in which there is a move to make, and the value of each legal square."""
        can_move = np.asarray(_legal_moves(states)) != 0
        positions = to_positions(select(states, can_move))
        for game, position in zip(np.flatnonzero(can_move).tolist(), positions, strict=True):
            try:
                answer = function(position)
            except Exception as error:
                # The traceback leads into the learner's own code, so keep it.
                error.add_note(f"The player {name} was asked about {position!r}\n{position}")
                raise
            try:
                yield game, _as_values(answer, position)
            except OthelloError as error:
                raise OthelloError(f"The player {name} went wrong: {error}\n{position}") from None

    def evaluate(_: None, states: State) -> Values:
        values = np.zeros((64, len(states.mine)), np.float32)
        for game, given in ask(states):
            values[list(given), game] = np.clip(list(given.values()), -_LARGEST, _LARGEST)
        return jnp.asarray(values)

    def choose(_: None, states: State, noise: jax.Array) -> Move:
        # Not from `evaluate`: values that Python tells apart can be equal in 32 bits.
        moves = np.full(len(states.mine), PASS, np.int32)
        for game, given in ask(states):
            moves[game] = max(sorted(given), key=given.__getitem__)
        return jnp.asarray(moves)

    return Player(name=name, evaluate=evaluate, choose=choose, speed="python", resize=unchanged)


_legal_moves = jax.jit(legal_moves)


def _as_values(answer: Any, position: Position) -> dict[int, float]:
    """The value of each legal square, from an answer in any of its forms."""
    legal, size = position.legal_moves, position.size
    if isinstance(answer, str):
        answer = dict.fromkeys(legal, 0) | {answer: 1}
    if not isinstance(answer, Mapping):
        board = _as_numbers(answer)
        if np.shape(board) not in ((size**2,), (size, size)):
            found = f"an array of shape {board.shape}" if np.ndim(board) else f"{answer!r:.80}"
            raise OthelloError(f"it returned {found}, but must return {_ANSWERS}.")
        answer = {move: board.reshape(size, size)[divmod(parse_square(move), 8)] for move in legal}

    for move in answer:
        if move not in legal:
            position.play(move)  # unless it is only spelt another way, this says what is wrong
    given = {parse_square(move): value for move, value in answer.items()}
    for move in legal:
        if (square := parse_square(move)) not in given:
            raise OthelloError(f"it gave no value for the legal move {move}.")
        if fault := _fault_of(given[square]):
            raise OthelloError(f"its value for {move} {fault}, but must be one number.")
    return {square: float(value) for square, value in given.items()}


def _fault_of(value: object) -> str:
    """What keeps a value from being one number, or "" if nothing does."""
    if isinstance(value, int | float) and abs(value) <= _LARGEST:  # far quicker than NumPy
        return ""
    number = _as_numbers(value)
    if number is None:
        return f"is {value!r:.80}"
    if number.shape:
        return f"has shape {number.shape}"
    return "is NaN" if np.isnan(number) else ""


def _as_numbers(answer: object) -> Any:
    """The answer as an array of numbers, or None if it is something else."""
    try:
        numbers = np.asarray(answer)
    except ValueError:  # rows of unequal length
        return None
    return numbers if numbers.dtype.kind in "biuf" else None
