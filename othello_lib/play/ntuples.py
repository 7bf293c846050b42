"""N-tuple networks: a board's value is a sum of table entries, one for each of some patterns.

A tuple is a few squares, such as those along an edge. Each way to fill them has its own weight,
whose index is the squares' contents in base 3: their disc is 0, an empty square 1 and my disc 2.
The tables lie end to end in one array. `boards` has a column for each game, as `encode` gives it.
"""

from collections.abc import Iterable

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_lib.compiling import rows

LONGEST_TUPLE = 12  # its table has 3¹² entries, about half a million


def lookups_for(images_of_each_tuple: Iterable[np.ndarray], area: int = 64) -> tuple:
    """A matrix and offsets, such that `matrix @ board + offsets` is every active weight's index.

    They have a row for each image of each tuple. The images of a tuple share its table.
    """
    matrix, offsets, table_start = [], [], 0
    for images in images_of_each_tuple:
        place_values = 3 ** np.arange(images.shape[1])[::-1]
        matrix += [np.bincount(image, place_values, area) for image in images]
        offsets += [table_start + place_values.sum()] * len(images)
        table_start += 3 * place_values[0]
    return np.array(matrix, np.float32), np.array(offsets, np.int32)


def active_places(lookups: tuple, boards: Array) -> Array:
    """The indices of the weights that each board looks up, of shape (images, games)."""
    matrix, offsets = lookups
    # Whole numbers of this size are exact in float32, where matrix products are fastest.
    return jnp.matmul(matrix, boards, precision="highest").astype(jnp.int32) + offsets[:, None]


def stage_of(discs: Array, stages: int, area: int = 64) -> Array:
    """The stage of a board with this many discs. The stages share out 5 to `area` discs evenly."""
    return (discs - 5).clip(0) * stages // (area - 4)


def total(weights: Array, places: Array) -> Array:
    """For each game, the sum of the weights at its indices."""
    # This is a sum over the first axis, which XLA does more slowly than a product with ones.
    return jnp.ones(len(places)) @ rows(weights, places)
