"""Results are compared as nests of arrays, and the first difference is put into words."""

from dataclasses import dataclass
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from othello_course.exercises.differences import difference
from othello_lib.game.bitboards import bitboard


class Pair(NamedTuple):
    first: object
    second: object


@jax.tree_util.register_dataclass
@dataclass
class Games:
    dice: jax.Array


def nest(weight=1.0, seed=0, name="w"):
    return {name: jnp.full(20, weight)}, Pair([1, None], Games(jax.random.key(seed)))


@pytest.mark.parametrize(
    ("found", "expected", "words"),
    [
        (nest(1.00001), nest(), None),
        (np.array([1, 2]), (1, 2), None),
        (np.array([np.nan, -np.inf]), jnp.array([np.nan, -np.inf]), None),
        (
            nest(2.0),
            nest(),
            "entry [0] of entry [0]['w'] of the result should be 1, but yours is 2",
        ),
        (
            nest(seed=1),
            nest(),
            "[1].second.dice of the result should be [0, 0], but yours is [0, 1]",
        ),
        (nest(name="b"), nest(), "should have ['w'], but has ['b']"),
        (Pair(1, 3), Pair(1, 2), "`second` should be 2, but yours is 3"),
        ((1, 2), Pair(1, 2), "should be a Pair, but yours is (1, 2)"),
        ([1], [1, 2], "should be [1, 2], but yours is [1]"),
        (0, None, "should be None, but yours is 0"),
        (np.nan, 0.5, "should be 0.5, but yours is nan"),
        (np.array([1, 0]), np.array([True, False]), "should be of type bool"),
        (1, bitboard(1), "should be a bitboard"),
        (bitboard(2**63), bitboard(2**63 + 1), "should be {a1 h8}, but yours is {h8}"),
    ],
)
def test_the_first_difference(found, expected, words):
    said = difference(found, expected)
    assert said is None if words is None else words in said
