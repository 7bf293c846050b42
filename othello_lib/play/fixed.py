"""The players that never learn: RAND, and those that add up a weight for each square."""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import ArrayLike

from othello_lib.compiling import compute_once, rows
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.bitboards import SQUARE_NAMES, Move, best_square, count, only, random_square
from othello_lib.game.rules import State, encode, flips, legal_moves
from othello_lib.play.afterstates import value_each_move
from othello_lib.play.player import Player, Values, unchanged

# The weights of van der Ree & Wiering's Figure 3, with a1 at the top left. They print HEUR's h1 as
# -100; it is +100 like the other corners, as Somasundaram et al. print the same table.
HEUR_WEIGHTS = np.array(
    [
        [100, -25, 10, 5, 5, 10, -25, 100],
        [-25, -25, 2, 2, 2, 2, -25, -25],
        [10, 2, 5, 1, 1, 5, 2, 10],
        [5, 2, 1, 2, 2, 1, 2, 5],
        [5, 2, 1, 2, 2, 1, 2, 5],
        [10, 2, 5, 1, 1, 5, 2, 10],
        [-25, -25, 2, 2, 2, 2, -25, -25],
        [100, -25, 10, 5, 5, 10, -25, 100],
    ]
)
# Found by co-evolution (Lucas & Runarsson, 2006), which is why they are not symmetric.
BENCH_WEIGHTS = np.array(
    [
        [80, -26, 24, -1, -5, 28, -18, 76],
        [-23, -39, -18, -9, -6, -8, -39, -1],
        [46, -16, 4, 1, -3, 6, -20, 52],
        [-13, -5, 2, -1, 4, 3, -12, -2],
        [-5, -6, 1, -2, -3, 0, -9, -5],
        [48, -13, 12, 5, 0, 5, -24, 41],
        [-27, -53, -11, -1, -11, -16, -58, -15],
        [87, -25, 27, -1, 5, 36, -3, 100],
    ]
)


def square_player(name: str, weights: ArrayLike) -> Player:
    """The player that takes the legal square of highest weight, whatever that flips.

    The weights are whole numbers from -128 to 127.
    """
    table = np.asarray(weights, dtype=object)
    if table.shape not in ((8, 8), (64,)):
        raise OthelloError(f"The weights must be 8 rows of 8 numbers, not of shape {table.shape}.")
    named = zip(SQUARE_NAMES, table.flat, strict=True)
    checked = [whole_number(f"The weight of {square}", w, -128, 127) for square, w in named]
    return Player(
        name=name,
        evaluate=_square_weights,
        params=jnp.array(checked),
        scale="preference",
        resize=_without_the_middle,
    )


def positional_player(name: str, weights: ArrayLike) -> Player:
    """The player that goes for the afterstate whose weights add up highest.

    Its own discs count plus, and the other side's minus. The weights are whole numbers from -128
    to 127.
    """
    plain = square_player(name, weights)
    return replace(plain, evaluate=_weighted_afterstates, choose=_biggest_gain, scale="evaluation")


def random_player() -> Player:
    """RAND: every legal move is as good as any other."""
    plain = square_player("rand", [0] * 64)
    return replace(plain, choose=_any_legal_move, resize=unchanged)


def _without_the_middle(player: Player, size: int) -> Player:
    """The player for a smaller board, whose corners and edges are still worth what they were."""
    kept = np.r_[: size // 2, 8 - size // 2 : 8]
    smaller = np.array(player.params).reshape(8, 8)[kept][:, kept]
    return replace(player, params=jnp.array(np.pad(smaller, (0, 8 - size)).ravel()), resize=None)


def _any_legal_move(_: Array, states: State, noise: Array) -> Move:
    return random_square(compute_once(legal_moves(states)), noise)


def _square_weights(weights: Array, states: State) -> Values:
    return jnp.outer(weights, jnp.ones(len(states.mine)))


def _weighted_afterstates(weights: Array, states: State) -> Values:
    return value_each_move(lambda each: weights @ encode(each.after), states)


def _biggest_gain(weights: Array, states: State, _: Array) -> Move:
    """The best move by `_weighted_afterstates`, found from the legal moves' flips alone."""
    # digits[n] holds the squares whose weight has binary digit n set.
    has_digit = weights >> jnp.arange(8)[:, None] & 1
    digits = compute_once(jnp.where(has_digit, only(jnp.arange(64)), 0).sum(1, jnp.uint64))

    def gain(move: Move) -> Array:
        # Without the barrier, XLA would compile parts of `flips` apart, to run before the loop.
        here, move = jax.lax.optimization_barrier((states, move))
        flipped = flips(here, only(move))
        # The flipped discs' weights are added up one digit at a time: 8 counts, and not 64 sums.
        total = -count(flipped & digits[7])  # the top digit of a signed byte is worth -128
        for n in reversed(range(7)):
            total = 2 * total + count(flipped & digits[n])
        return 2 * total + rows(weights, move)  # they lose a flipped disc, and I win it

    return best_square(compute_once(legal_moves(states)), gain)
