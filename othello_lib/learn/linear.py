"""How the linear agents play: each move is worth what it leaves after the worst reply.

Their weights have a row for each parity, of 71 numbers for TD and 211 for LSPI. A win is worth 1, a
draw 0 and a loss -1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import jax
import jax.numpy as jnp
from jax.typing import ArrayLike

from othello_lib.compiling import compute_once, rows
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, Move, unpack
from othello_lib.game.rules import State, disc_lead, is_over, legal_moves, play, swap_sides
from othello_lib.learn.features import FEATURES, action_basis, after_reply, features, has_parity
from othello_lib.learn.game_batch import from_planes, halves, to_planes
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Player, Values, best_legal

SHAPES = {"td-features": (2, FEATURES + 1), "lspi": (2, 3 * FEATURES + 1)}


def reward(states: State) -> jax.Array:
    """1, 0 or -1 for the side to move if the game is over, and 0 until then."""
    return jnp.where(is_over(states), jnp.sign(disc_lead(states)), 0).astype(jnp.float32)


def expected_scores(weights: dict[str, jax.Array], states: State) -> Values:
    """The value of every move, moved onto the course's usual scale: 0 to 1."""

    def value_of(candidates: Candidates) -> jax.Array:
        before = compute_once(jax.tree.map(lambda field: rows(field, candidates.game), states))
        return worst_replies(weights, before, candidates.move)[1]

    return (value_each_move(value_of, states) + 1) / 2


def linear_player(name: str, weights: ArrayLike) -> Player:
    """The agent with these 142 or 422 weights."""
    by_parity = jnp.asarray(weights, jnp.float32).reshape(2, -1)
    return Player(
        name=name,
        evaluate=expected_scores,
        params={"linear": by_parity},
        scale="score",
        speed="slow",
    )


@dataclass(frozen=True)
class LinearMinimax:
    """LSPI's agent as a network: Q(s, a, o) = w · φ(s, a, o), and a move is worth its worst reply.

    Its methods take boards as `Env.observe` gives them. The move 64 is a pass.
    """

    outputs: ClassVar = "moves"
    size: ClassVar = 8
    searches: ClassVar = True

    def init(self, key: jax.Array) -> jax.Array:
        return jax.random.uniform(key, (2 * SHAPES["lspi"][1],), jnp.float32, -0.01, 0.01)

    def __call__(self, weights: jax.Array, boards: jax.Array) -> jax.Array:
        return 2 * expected_scores({"linear": weights.reshape(2, -1)}, _states(boards)).T - 1

    def worst_replies(self, weights: jax.Array, boards: jax.Array, moves: Move) -> Move:
        return worst_replies({"linear": weights.reshape(2, -1)}, _states(boards), moves)[0]

    def basis(self, boards: jax.Array, moves: Move, replies: Move) -> jax.Array:
        """φ(s, a, o), of shape (n, 422)."""
        return action_basis(_states(boards), moves, replies).T

    def after(self, boards: jax.Array, moves: Move, replies: Move) -> tuple[jax.Array, ...]:
        """s', still from my side even if I must pass there, and its reward and discount."""
        after = compute_once(after_reply(_states(boards), moves, replies))
        planes = map(halves, (after.mine, after.theirs, legal_moves(after)))
        boards = to_planes(8, *compute_once(tuple(planes))).astype(jnp.float32)
        return boards, reward(after), (~is_over(after)).astype(jnp.float32)


def _states(boards: jax.Array) -> State:
    if jnp.shape(boards)[1:] != (8, 8, 3):
        raise OthelloError(f"LSPI's features need boards (n, 8, 8, 3), not {jnp.shape(boards)}.")
    return from_planes(boards)


def worst_replies(
    weights: dict[str, jax.Array], states: State, moves: Move
) -> tuple[Move, jax.Array]:
    """For one move in each state, the reply that the agent fears most, and the value it leaves."""
    moved = compute_once(play(states, moves))
    value_after = _valuer(weights["linear"], states, swap_sides(moved))

    def value_of(replies: Candidates) -> jax.Array:
        before = compute_once(jax.tree.map(lambda field: rows(field, replies.game), moved))
        return value_after(replies.game, compute_once(play(before, replies.move)))

    legal, games = compute_once(legal_moves(moved)), jnp.arange(len(moves))
    values = value_each_move(value_of, moved, block=min(8 * len(moves), 512))
    replies = best_legal(-values, legal)
    worst = jnp.where(unpack(legal), values, jnp.inf).min(axis=0)
    after_a_pass = value_after(games, swap_sides(moved))
    return replies, jnp.where(replies == PASS, after_a_pass, worst)


def _valuer(weights: jax.Array, before: State, moved: State) -> Callable:
    """A function from (which game, s') to V(s') or Q(s, a, o). A finished game needs no guess."""
    if weights.shape == SHAPES["td-features"]:

        def guess(game: jax.Array, after: State) -> jax.Array:
            parity = has_parity(after)
            return _by_parity(parity, weights[:, :-1] @ features(after) + weights[:, -1:])

    else:
        # Q adds up weights times differences of features. Regrouped, it has a term for each board.
        of_state, of_move, of_reply = jnp.split(weights[:, :-1], 3, axis=1)
        parity = has_parity(before)
        so_far = (of_state - of_move) @ features(before) + (of_move - of_reply) @ features(moved)
        so_far = _by_parity(parity, so_far + weights[:, -1:])

        def guess(game: jax.Array, after: State) -> jax.Array:
            return rows(so_far, game) + _by_parity(rows(parity, game), of_reply @ features(after))

    return lambda game, after: jnp.where(is_over(after), reward(after), guess(game, after))


def _by_parity(parity: jax.Array, both: jax.Array) -> jax.Array:
    return jnp.where(parity, both[1], both[0])
