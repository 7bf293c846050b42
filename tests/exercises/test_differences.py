"""Results are compared as pytrees of arrays, and the first difference is put into words."""

from collections import namedtuple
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
    key: jax.Array


def tree(weight=1.0, seed=0, name="w"):
    return {name: jnp.full(20, weight)}, Pair([1, None], Games(jax.random.key(seed)))


@pytest.mark.parametrize(
    ("found", "expected", "words"),
    [
        (tree(1.00001), tree(), None),
        (np.array([1, 2]), (1, 2), None),
        (np.array([np.nan, -np.inf]), jnp.array([np.nan, -np.inf]), None),
        (
            tree(2.0),
            tree(),
            "entry [0] of entry [0]['w'] of the result should be 1, but yours is 2",
        ),
        (
            tree(seed=1),
            tree(),
            "[1].second.key of the result should be [0, 0], but yours is [0, 1]",
        ),
        (tree(name="b"), tree(), "should have ['w'], but has ['b']"),
        (Pair(1, 3), Pair(1, 2), "`second` should be 2, but yours is 3"),
        ((1, 2), Pair(1, 2), "should be a Pair, but yours is (1, 2)"),
        (namedtuple("Pair", "first second")(1, 2), Pair(1, 2), None),
        (namedtuple("Pair", "second first")(2, 1), Pair(1, 2), "should be a Pair"),
        ({"b": 2, "a": 1}, {"a": 1, "b": 2}, None),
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


def test_a_key_is_no_pair_of_numbers():
    assert "should be (0, 0)" in difference(jax.random.key(0), (0, 0))
