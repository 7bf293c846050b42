"""Perfect play, once so few squares are empty that every line can be followed to the end."""

from dataclasses import replace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, Move, count
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, check_position, to_positions
from othello_lib.game.rules import State, legal_moves
from othello_lib.play.exact_search import perfect_play
from othello_lib.play.player import Player, Values, choose_moves, deciding_values

MOST_EMPTIES = 18  # each one more takes about three times as long


def solve(position: Position) -> dict[str, int]:
    """The mover's final margin after each legal move if both sides play perfectly, best first.

    Squares that stay empty go to the winner. At most 18 squares may be empty now.
    """
    empties = check_position(position).empties
    if empties > MOST_EMPTIES and not position.is_over:
        raise OthelloError(
            f"This position has {empties} empty squares, and at most {MOST_EMPTIES} can be solved: "
            "each one more takes about three times as long."
        )
    margins = {move: _margin_after(position, move) for move in position.legal_moves}
    return dict(sorted(margins.items(), key=lambda item: -item[1]))


def solve_one(position: Position, move: str) -> dict[str, int]:
    """`solve` for just this move and a best one, which is several times quicker."""
    margin, square = perfect_play(*position._sides())
    best = SQUARE_NAMES[square]
    return {best: margin, move: margin if move == best else _margin_after(position, move)}


def with_exact_endgame(player: Player, empties: int) -> Player:
    """Plays as `player` until at most `empties` squares are empty, and perfectly from then on.

    Its values are `player`'s at first, and final margins in the endgame.
    """

    def evaluate(params: Any, states: State) -> Values:
        early, late, others = _split(states, empties)
        values = np.zeros((64, len(late)), np.float32)
        if np.any(np.asarray(early)):
            values[:] = deciding_values(replace(player, params=params), others)
        positions = to_positions(states)
        for game in np.flatnonzero(late):
            for move, margin in solve(positions[game]).items():
                values[parse_square(move), game] = margin
        return jnp.asarray(values)

    def choose(params: Any, states: State, dice: jax.Array) -> Move:
        early, late, others = _split(states, empties)
        moves = np.full(len(late), PASS, np.int32)
        if np.any(np.asarray(early)):
            moves[:] = choose_moves(replace(player, params=params), others, dice)
        mine, theirs = np.asarray(states.mine).tolist(), np.asarray(states.theirs).tolist()
        for game in np.flatnonzero(late):
            _, moves[game] = perfect_play(mine[game], theirs[game])
        return jnp.asarray(moves)

    return Player(
        name=f"{player.name}+exact-{empties}",
        evaluate=evaluate,
        params=player.params,
        choose=choose,
        speed="python",
        size=player.size,
        resize=lambda _, size: with_exact_endgame(player.on_board(size), empties),
    )


def _margin_after(position: Position, move: str) -> int:
    after = position.play(move)
    margin, _ = perfect_play(*after._sides())  # a finished game is seen from Black's side
    return margin if (after.to_move or "black") == position.to_move else -margin


@jax.jit
def _split(states: State, empties: int) -> tuple[jax.Array, jax.Array, State]:
    """Which games need a move before the endgame, which in it, and a batch with only the former.

    The others get an empty board there, which keeps the batch's size and costs a search nothing.
    """
    can_move = legal_moves(states) != 0
    late = can_move & (count(~(states.mine | states.theirs)) <= empties)
    early = can_move & ~late
    return early, late, states._replace(mine=states.mine * early, theirs=states.theirs * early)
