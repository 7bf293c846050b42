"""N-tuple networks: a board's worth is a sum of table entries, one for each of some patterns.

A tuple is a few squares, such as those along an edge. Each way to fill them has its own weight.
A board is 64 numbers, as `encode` gives them: +1 for my disc, -1 for theirs, 0 for an empty square.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import compute_once, rows
from othello_lib.game.bitboards import only
from othello_lib.game.rules import State
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Values

LONGEST_TUPLE = 12  # its table has 3¹² entries, about half a million


def tuple_index(board: np.ndarray, squares: Sequence[int]) -> int:
    """The squares' contents as a number in base 3, with the first square as its first digit.

    Their disc is the digit 0, an empty square 1, and my disc 2.
    """
    index = 0
    for square in squares:
        index = 3 * index + int(board[square]) + 1
    return index


def symmetric_images(squares: Sequence[int]) -> np.ndarray:
    """Where the tuple lies after each of the board's four turns and four reflections."""
    grid = np.arange(64).reshape(8, 8)
    views = [np.rot90(side, turns) for side in (grid, grid.T) for turns in range(4)]
    return np.array([view.flatten()[list(squares)] for view in views])


def tuple_sum(
    tables: Sequence[np.ndarray], tuples: Sequence[Sequence[int]], board: np.ndarray
) -> float:
    """One entry for every image of every tuple, added up. The images of a tuple share its table."""
    return sum(
        table[tuple_index(board, image)]
        for table, squares in zip(tables, tuples, strict=True)
        for image in symmetric_images(squares)
    )


# The rest is the same sum for a whole batch, with the tables laid end to end in one array.


class Lookups(NamedTuple):
    """A row for every image of every tuple. An index is a weighted sum of the board."""

    place_values: np.ndarray  # (images, 64): what my disc on each square adds to the index
    when_empty: np.ndarray  # (images,): the place of the weight for the empty board


def lookups_for(images_of_each_tuple: Sequence[np.ndarray], area: int = 64) -> Lookups:
    place_values, when_empty, table_start = [], [], 0
    for images in images_of_each_tuple:
        length = images.shape[1]
        for image in images:
            place_values.append(np.bincount(image, 3 ** np.arange(length)[::-1], minlength=area))
            when_empty.append(table_start + tuple_index(np.zeros(64), image))
        table_start += 3**length
    return Lookups(np.array(place_values, np.float32), np.array(when_empty, np.int32))


def active_places(lookups: Lookups, boards: jax.Array) -> jax.Array:
    """Which weights each board looks up, of shape (images, games)."""
    # Whole numbers of this size are exact in float32, where matrix products are fastest.
    indices = jnp.matmul(lookups.place_values, boards, precision="highest")
    return indices.astype(jnp.int32) + lookups.when_empty[:, None]


def total(weights: jax.Array, places: jax.Array) -> jax.Array:
    # This is a sum over the first axis, which XLA does more slowly than a product with ones.
    return jnp.ones(len(places)) @ rows(weights, places)


def value_each_afterstate(value_of: Callable[[State], jax.Array], states: State) -> Values:
    """The Values of a batch, from a function of the boards that the legal moves would leave."""

    def value_of_candidates(candidates: Candidates) -> jax.Array:
        before = jax.tree.map(lambda field: rows(field, candidates.game), states)
        after = before._replace(
            mine=before.mine | candidates.flipped | only(candidates.move),
            theirs=before.theirs & ~candidates.flipped,
        )
        return value_of(compute_once(after))

    return value_each_move(value_of_candidates, states)
