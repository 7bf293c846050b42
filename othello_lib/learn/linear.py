"""How the linear agents play: each move is worth what it leaves after the worst reply.

Their weights have a row for each parity, of 71 numbers for TD and 211 for LSPI. A win is worth 1, a
draw 0 and a loss -1.
"""

from collections.abc import Callable
from dataclasses import dataclass

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once, rows
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, Move
from othello_lib.game.rules import State, disc_lead, is_over, legal_moves, play, swap_sides
from othello_lib.learn.features import action_basis, after_reply, features, has_parity
from othello_lib.learn.game_batch import from_planes, observed
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Values, best_legal


@dataclass(frozen=True)
class LinearMinimax:
    """LSPI's agent as a network: Q(s, a, o) = w · φ(s, a, o), and a move is worth its worst reply.

    Its methods take boards as `Env.observe` gives them. The move 64 is a pass.
    """

    outputs = "moves"
    size = 8
    searches = True

    def init(self, key: Array) -> Array:
        return jax.random.uniform(key, (422,), jnp.float32, -0.01, 0.01)

    def __call__(self, weights: Array, boards: Array) -> Array:
        return 2 * expected_scores(weights, _states(boards)).T - 1

    def worst_replies(self, weights: Array, boards: Array, moves: Move) -> Move:
        """For one move on each board, the reply that leaves the lowest value."""
        return worst_replies(weights, _states(boards), moves)[0]

    def basis(self, boards: Array, moves: Move, replies: Move) -> Array:
        """φ(s, a, o), of shape (n, 422)."""
        return action_basis(_states(boards), moves, replies).T

    def after(self, boards: Array, moves: Move, replies: Move) -> tuple:
        """s', still from my side even if I must pass there, and its reward and discount."""
        after = compute_once(after_reply(_states(boards), moves, replies))
        return observed(8, after, legal_moves(after)), reward(after), jnp.float32(~is_over(after))


def reward(states: State) -> Array:
    """1, 0 or -1 for the side to move if the game is over, and 0 until then."""
    return jnp.float32(is_over(states) * jnp.sign(disc_lead(states)))


def expected_scores(weights: Array, states: State) -> Values:
    """The value of every move, moved onto the course's usual scale: 0 to 1."""

    def value_of(moves: Candidates) -> Array:
        return worst_replies(weights, moves.before, moves.move)[1]

    return (value_each_move(value_of, states) + 1) / 2


def worst_replies(weights: Array, states: State, moves: Move) -> tuple[Move, Array]:
    """For one move in each state, the reply that leaves the lowest value, and that value."""
    moved, games = compute_once(play(states, moves)), jnp.arange(len(moves))
    value_after = _value_function(weights.reshape(2, -1), states, swap_sides(moved))

    def value_of(replies: Candidates) -> Array:
        return value_after(replies.game, swap_sides(replies.after))

    values = value_each_move(value_of, moved, block=min(8 * len(moves), 512))
    replies = best_legal(-values, compute_once(legal_moves(moved)))
    after_a_pass = value_after(games, swap_sides(moved))
    return replies, jnp.where(replies == PASS, after_a_pass, values[replies, games])


def _value_function(weights: Array, before: State, moved: State) -> Callable:
    """A function from (which game, s') to V(s') or Q(s, a, o), or to a finished game's reward."""
    constant = weights[:, -1:]
    if weights.size == 142:  # TD's

        def estimate(game: Array, after: State) -> Array:
            return _by_parity(has_parity(after), weights[:, :-1] @ features(after) + constant)

    else:
        # Q adds up weights times differences of features. Regrouped, it has a term for each board.
        of_state, of_move, of_reply = jnp.split(weights[:, :-1], 3, axis=1)
        parity = has_parity(before)
        so_far = (of_state - of_move) @ features(before) + (of_move - of_reply) @ features(moved)
        so_far = _by_parity(parity, so_far + constant)

        def estimate(game: Array, after: State) -> Array:
            return rows(so_far, game) + _by_parity(rows(parity, game), of_reply @ features(after))

    return lambda game, after: jnp.where(is_over(after), reward(after), estimate(game, after))


def _by_parity(parity: Array, both: Array) -> Array:
    return jnp.where(parity, both[1], both[0])


def _states(boards: Array) -> State:
    if jnp.shape(boards)[1:] != (8, 8, 3):
        raise OthelloError(f"LSPI needs Othello's boards, (n, 8, 8, 3), not {jnp.shape(boards)}.")
    return from_planes(boards)
