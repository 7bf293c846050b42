"""The minimax players: alpha-beta to a fixed depth, on an evaluation function made by hand."""

from collections.abc import Callable
from functools import cache, partial

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import where
from othello_lib.game.bitboards import PASS, Bitboard, Move, bitboard, count, first_square, only
from othello_lib.game.rules import State, disc_lead, empty_squares, legal_moves, play, swap_sides
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Player, Values

HEURISTICS = ("mobility", "corners", "discs")
WIN = 1000.0  # more than any heuristic gives, so a sure win beats a good-looking position
CORNERS = 0x8100000000000081
BESIDE_CORNERS = 0x42C300000000C342
TIE = 1e-4  # less than the gap between any two different values


@cache
def minimax_player(depth: int, heuristic: str = "mobility", size: int = 8) -> Player:
    """The player that looks `depth` plies ahead, its own move included."""

    def search(states: State, plies: int) -> tuple[Array, Move]:
        leaf = partial(leaf_value, heuristic, size)
        # Not vmap: every game would then wait, at every node, for the one that prunes least.
        return jax.lax.map(partial(alpha_beta, leaf, plies, tie=TIE), states)

    def evaluate(_: None, states: State) -> Values:
        def value_of(each: Candidates) -> Array:
            return -search(swap_sides(each.after), depth - 1)[0]

        return value_each_move(value_of, states, block=1)

    return Player(
        name=f"minimax-{depth}-{heuristic}".removesuffix("-mobility"),
        evaluate=evaluate,
        choose=lambda _, states, noise: search(states, depth)[1],
        speed="slow",
        size=size,
        resize=lambda _, size: minimax_player(depth, heuristic, size),
    )


def leaf_value(heuristic: str, size: int, state: State) -> Array:
    """How good a state looks to the side to move. A finished game needs no guess.

    "mobility" is van Eck & van Wezel's (2008): 10 for each corner that I lead by, plus
    (m - m') / (m + m') for our numbers of legal moves. "corners" leaves out the second term. Once
    the board is 80% full both give the lead in discs, as "discs" always does.
    """
    lead = disc_lead(state)
    my_moves, their_moves = count(legal_moves(state)), count(legal_moves(swap_sides(state)))
    corners = bitboard(sum(1 << (size - 1) * n for n in (0, 1, 8, 9)))
    guess = 10 * (count(state.mine & corners) - count(state.theirs & corners))
    if heuristic == "mobility":
        guess += (my_moves - their_moves) / (my_moves + their_moves)
    is_early = heuristic != "discs" and count(empty_squares(state)) > 0.2 * size**2
    guess = jnp.where(is_early, guess, lead)
    return jnp.where(my_moves + their_moves == 0, WIN * jnp.sign(lead) + lead, guess)


def alpha_beta(
    evaluate: Callable[[State], Array],
    depth: int,
    state: State,
    alpha: Array | float = -jnp.inf,
    beta: Array | float = jnp.inf,
    tie: float = 0,
) -> tuple:
    """The minimax value of one state for the side to move, and the move that gets it.

    The value is exact if it lies between alpha and beta, and otherwise a bound on the same side.
    Of two moves that are within `tie` of each other, the lower square wins.
    A pass counts as a ply. A finished game is passed back and forth until the depth runs out.
    """
    if depth == 0:
        return evaluate(state), PASS

    def try_next(carry: tuple) -> tuple:
        left, best, best_move = carry
        # XLA makes one piece of fast code from a loop only if it carries few numbers. Without the
        # barrier it would work out parts of `play` beforehand, and carry them all.
        left, here = jax.lax.optimization_barrier((left, state))
        move = most_promising(left)  # PASS if there was no move to begin with
        to_beat = best - tie * (move < best_move) if tie else best
        after = play(here, move)
        value = -alpha_beta(evaluate, depth - 1, after, -beta, -jnp.maximum(alpha, to_beat))[0]
        return left & ~only(move), *where(value > to_beat, (value, move), (best, best_move))

    def worth_going_on(carry: tuple) -> Array:
        left, best, _ = carry
        nothing_tried = best == -jnp.inf
        # At beta or above, the other side would never let the game come here: a cutoff.
        return nothing_tried | ((left != 0) & (best < beta))

    return jax.lax.while_loop(worth_going_on, try_next, (legal_moves(state), -jnp.inf, PASS))[1:]


def most_promising(moves: Bitboard) -> Move:
    """The move to try next: corners first and their neighbours last. Good moves prune the most."""
    corners, safe = moves & bitboard(CORNERS), moves & ~bitboard(BESIDE_CORNERS)
    return first_square(jnp.where(corners != 0, corners, jnp.where(safe != 0, safe, moves)))
