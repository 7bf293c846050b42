"""The players that never learn: RAND, and those that add up a weight for each square."""

from dataclasses import replace
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from othello_lib.compiling import compute_once, rows
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.bitboards import (
    PASS,
    SQUARE_NAMES,
    Bitboard,
    Move,
    bitboard,
    count,
    first_square,
    random_square,
    without_first,
)
from othello_lib.game.rules import State, afterstate, encode, flips, legal_moves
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


def random_player() -> Player:
    """RAND: every legal move is as good as any other."""
    return Player(
        name="rand",
        evaluate=_all_alike,
        choose=_any_legal_move,
        scale="preference",
        resize=unchanged,
    )


def _all_alike(_: None, states: State) -> Values:
    return jnp.zeros((64, *states.mine.shape))


def _any_legal_move(_: None, states: State, dice: jax.Array) -> Move:
    return random_square(compute_once(legal_moves(states)), dice)


def square_player(name: str, weights: ArrayLike) -> Player:
    """Plays on the legal square of highest weight, with no thought for what it flips."""
    checked = jnp.asarray(_checked_weights(weights), jnp.float32)
    return Player(
        name=name,
        evaluate=_the_squares_own,
        params=checked,
        scale="preference",
        resize=_without_the_middle,
    )


def _without_the_middle(player: Player, size: int) -> Player:
    """Weights for a smaller board, whose corners and edges are still worth what they were."""
    is_positional = isinstance(player.params, SquareWeights)
    weights = np.reshape(player.params.weights if is_positional else player.params, (8, 8))
    kept = np.r_[: size // 2, 8 - size // 2 : 8]
    smaller = np.pad(np.asarray(weights)[kept][:, kept], (0, 8 - size))
    made = (positional_player if is_positional else square_player)(player.name, smaller)
    return replace(made, resize=None)


def _the_squares_own(weights: jax.Array, states: State) -> Values:
    return jnp.broadcast_to(weights[:, None], (64, *states.mine.shape))


class SquareWeights(NamedTuple):
    weights: jax.Array  # 64 whole numbers
    digits: Bitboard  # digits[n] holds the squares whose weight has binary digit n set


def positional_player(name: str, weights: ArrayLike) -> Player:
    """Plays for the afterstate whose weights add up highest, counting its own discs plus and the
    other side's minus. The weights are whole numbers from -128 to 127."""
    weights = _checked_weights(weights)
    digits = [
        sum((int(w) >> n & 1) << square for square, w in enumerate(weights)) for n in range(8)
    ]
    params = SquareWeights(jnp.asarray(weights, jnp.int32), bitboard(digits))
    return Player(
        name=name,
        evaluate=_weighted_afterstates,
        params=params,
        choose=_biggest_gain,
        resize=_without_the_middle,
    )


def _checked_weights(weights: ArrayLike) -> np.ndarray:
    table = np.asarray(weights, dtype=object)
    if table.shape not in ((8, 8), (64,)):
        raise OthelloError(f"The weights must be 8 rows of 8 numbers, not of shape {table.shape}.")
    named = zip(SQUARE_NAMES, table.flat, strict=True)
    return np.array([whole_number(f"The weight of {name}", w, -128, 127) for name, w in named])


def _weighted_afterstates(params: SquareWeights, states: State) -> Values:
    def weigh(move: Move) -> jax.Array:
        return params.weights @ encode(compute_once(afterstate(states, move)))

    return jax.lax.map(weigh, jnp.arange(64))


def _biggest_gain(params: SquareWeights, states: State, _: jax.Array) -> Move:
    """The best move by `_weighted_afterstates`, found from the legal moves' flips alone."""
    legal = compute_once(legal_moves(states))

    def try_one_move_of_each_game(_: jax.Array, carry: tuple) -> tuple:
        left, best = carry
        move = first_square(left)
        # A flipped disc counts twice: they lose it and I win it.
        gain = 2 * _total_weight(params, flips(states, left & -left)) + rows(params.weights, move)
        rank = 64 * gain + (63 - move)  # one number holds both; ties go to the lower square
        return without_first(left), jnp.where(left != 0, jnp.maximum(best, rank), best)

    worst = jnp.full(legal.shape, jnp.iinfo(jnp.int32).min)
    _, best = jax.lax.fori_loop(0, count(legal).max(), try_one_move_of_each_game, (legal, worst))
    return jnp.where(legal != 0, 63 - (best & 63), PASS)


def _total_weight(params: SquareWeights, squares: Bitboard) -> jax.Array:
    """The sum of the squares' weights, taken one binary digit at a time: 8 counts, not 64 sums."""
    total = -count(squares & params.digits[7])  # the top digit of a signed byte is worth -128
    for n in reversed(range(7)):
        total = 2 * total + count(squares & params.digits[n])
    return total
