"""Perfect play, once so few squares are empty that every line can be followed to the end."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_lib.errors import OthelloError
from othello_lib.game.batches import only_games
from othello_lib.game.bitboards import Move, count
from othello_lib.game.final_rewards import changes_the_winner
from othello_lib.game.position import Position, check_position
from othello_lib.game.rules import State, empty_squares, legal_moves
from othello_lib.play.exact_search import perfect_play
from othello_lib.play.player import Player, Values, choose_moves, deciding_values
from othello_lib.play.python_player import python_player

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
    margins = {move: margin_after(position, move) for move in position.legal_moves}
    return dict(sorted(margins.items(), key=lambda item: -item[1]))


def margin_after(position: Position, move: str) -> int:
    """The mover's final margin after this move, if both sides play perfectly from then on."""
    after = position.play(move)
    margin, _ = perfect_play(*after._sides())  # a finished game is seen from Black's side
    return margin if (after.to_move or "black") == position.to_move else -margin


def with_exact_endgame(player: Player, empties: int) -> Player:
    """The same player until at most `empties` squares are empty, and perfect from then on.

    Its values are `player`'s at first, and final margins in the endgame.
    """
    if changes_the_winner(player.reward_table):
        raise OthelloError(f"The solver plays for more discs, and {player.name} does not.")

    def evaluate(_: object, states: State) -> Values:
        is_late, early_games = _split(states, empties)
        margins = deciding_values(python_player(solve), only_games(states, is_late))
        return jnp.where(is_late, margins, deciding_values(player, early_games))

    def choose(_: object, states: State, noise: Array) -> Move:
        is_late, early_games = _split(states, empties)
        moves = np.array(choose_moves(player, early_games, noise))
        sides = np.transpose([states.mine, states.theirs]).tolist()
        for game in np.flatnonzero(is_late):
            _, moves[game] = perfect_play(*sides[game])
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


@jax.jit
def _split(states: State, empties: int) -> tuple[Array, State]:
    """Which games need a move in the endgame, and a batch of those that need one before it."""
    can_move = legal_moves(states) != 0
    is_late = count(empty_squares(states)) <= empties
    return can_move & is_late, only_games(states, can_move & ~is_late)
