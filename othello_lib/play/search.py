"""Players that look ahead: minimax with alpha-beta pruning."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp

from othello_lib.game.bitboards import PASS, Bitboard, Move, bitboard, count, first_square, only
from othello_lib.game.rules import State, disc_lead, is_over, legal_moves, play, swap_sides
from othello_lib.play.player import Player, Values

Heuristic = Callable[[State], jax.Array]  # how good a state looks to the side to move

WIN = 1000.0  # more than any heuristic gives, so a sure win beats a good-looking position
CORNERS = 0x8100000000000081
BESIDE_CORNERS = 0x42C300000000C342


def disc_heuristic(state: State) -> jax.Array:
    """My discs minus theirs."""
    return disc_lead(state).astype(jnp.float32)


def mobility_score(my_moves: Any, their_moves: Any, corner_lead: Any) -> jax.Array:
    """10 for each corner I lead by, plus (m - m') / (m + m') for our numbers of legal moves."""
    return 10 * corner_lead + (my_moves - their_moves) / jnp.maximum(my_moves + their_moves, 1)


def mobility_heuristic(state: State, size: int = 8) -> jax.Array:
    """`mobility_score`, or discs once the board is 80% full (van Eck & van Wezel, 2008)."""
    mine, theirs = count(legal_moves(state)), count(legal_moves(swap_sides(state)))
    return _until_the_endgame(mobility_score(mine, theirs, _corner_lead(state, size)), state, size)


def corner_heuristic(state: State, size: int = 8) -> jax.Array:
    """`mobility_heuristic` without the numbers of legal moves: the control for what they add."""
    return _until_the_endgame(10.0 * _corner_lead(state, size), state, size)


def _corner_lead(state: State, size: int) -> jax.Array:
    corners = bitboard(sum(1 << (size - 1) * n for n in (0, 1, 8, 9)))
    return count(state.mine & corners) - count(state.theirs & corners)


def _until_the_endgame(value: jax.Array, state: State, size: int) -> jax.Array:
    """The value, or the lead in discs once the board is 80% full."""
    empties = count(~(state.mine | state.theirs))
    return jnp.where(empties > 0.2 * size**2, value, disc_heuristic(state))


HEURISTICS: dict[str, Callable[..., jax.Array]] = {
    "mobility": mobility_heuristic,
    "corners": corner_heuristic,
    "discs": disc_heuristic,
}


def leaf_value(heuristic: Heuristic, state: State) -> jax.Array:
    """The heuristic's guess, unless the game is over and there is no need to guess."""
    lead = disc_lead(state)
    return jnp.where(is_over(state), WIN * jnp.sign(lead) + lead, heuristic(state))


def alpha_beta(
    heuristic: Heuristic, depth: int, state: State, alpha: jax.Array, beta: jax.Array
) -> jax.Array:
    """The minimax value of one state for the side to move: exact if it lies between alpha and
    beta, and otherwise a bound on the same side of them.

    A pass counts as a ply. A finished game is passed back and forth until the depth runs out.
    """
    if depth == 0:
        return leaf_value(heuristic, state)

    def try_next(carry: tuple) -> tuple:
        # XLA makes one piece of fast code from a loop only if it carries few numbers. Without the
        # barrier it would work out parts of `play` beforehand, and carry them all.
        (left, best), here = jax.lax.optimization_barrier((carry, state))
        move = most_promising(left)  # PASS if there was no move to begin with
        reply = alpha_beta(heuristic, depth - 1, play(here, move), -beta, -jnp.maximum(alpha, best))
        return left & ~only(move), jnp.maximum(best, -reply)

    def worth_going_on(carry: tuple) -> jax.Array:
        left, best = carry
        nothing_tried = best == -jnp.inf
        # At beta or above, the other side would never let the game come here: cut off.
        return nothing_tried | ((left != 0) & (best < beta))

    start = (legal_moves(state), jnp.float32(-jnp.inf))
    return jax.lax.while_loop(worth_going_on, try_next, start)[1]


def most_promising(moves: Bitboard) -> Move:
    """Corners first and their neighbours last. Good moves tried early prune the most."""
    corners, safe = moves & bitboard(CORNERS), moves & ~bitboard(BESIDE_CORNERS)
    return first_square(jnp.where(corners != 0, corners, jnp.where(safe != 0, safe, moves)))


@cache
def minimax_player(depth: int, heuristic: str = "mobility", size: int = 8) -> Player:
    """Looks `depth` plies ahead, its own move included."""
    name = f"minimax-{depth}" + ("" if heuristic == "mobility" else f"-{heuristic}")
    judge = disc_heuristic if heuristic == "discs" else partial(HEURISTICS[heuristic], size=size)

    def evaluate(_: None, states: State) -> Values:
        return _for_each(partial(_exact_values, judge, depth), states).T

    def choose(_: None, states: State, dice: jax.Array) -> Move:
        return _for_each(partial(_best_move, judge, depth), states)

    def resize(_: Player, size: int) -> Player:
        return minimax_player(depth, heuristic, size)

    return Player(
        name=name, evaluate=evaluate, choose=choose, speed="slow", size=size, resize=resize
    )


def _for_each(search: Callable[[State], jax.Array], states: State) -> jax.Array:
    # Not vmap: every game would then wait, at every node, for the one that prunes least.
    return jax.lax.map(search, states)


def _exact_values(heuristic: Heuristic, depth: int, state: State) -> Values:
    def try_next(carry: tuple) -> tuple:
        left, values = carry
        move, unbounded = first_square(left), jnp.float32(jnp.inf)
        value = -alpha_beta(heuristic, depth - 1, play(state, move), -unbounded, unbounded)
        return left & ~only(move), jnp.where(jnp.arange(64) == move, value, values)

    start = (legal_moves(state), jnp.zeros(64))
    return jax.lax.while_loop(lambda carry: carry[0] != 0, try_next, start)[1]


def _best_move(heuristic: Heuristic, depth: int, state: State) -> Move:
    """The best move by `_exact_values`, without finding out how bad the others are."""

    def try_next(carry: tuple) -> tuple:
        left, best, best_move = carry
        move = most_promising(left)
        # Ties go to the lower square, so for that a value just short of the best is worth beating.
        to_beat = jnp.where(move < best_move, best - 1e-4, best)
        reply = alpha_beta(heuristic, depth - 1, play(state, move), jnp.float32(-jnp.inf), -to_beat)
        better = -reply > to_beat
        return (
            left & ~only(move),
            jnp.where(better, -reply, best),
            jnp.where(better, move, best_move),
        )

    start = (legal_moves(state), jnp.float32(-jnp.inf), jnp.int32(PASS))
    return jax.lax.while_loop(lambda carry: carry[0] != 0, try_next, start)[2]
