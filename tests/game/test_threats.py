"""What the next move can take, against playing every move."""

import random

import jax
import numpy as np
import pytest

from othello_course.engine.pattern_network import capturable
from othello_lib.game.notation import square_names
from othello_lib.game.position import to_states, with_mover
from othello_lib.game.threats import wiping_moves


def down_to_a_few_discs(size, seed):
    """Black is to move, and White has up to three discs."""
    rng = random.Random(seed)
    squares = [1 << 8 * row + column for row in range(size) for column in range(size)]
    rng.shuffle(squares)
    white, black = rng.randint(0, 3), len(squares) // 2
    return with_mover(sum(squares[-black:]), sum(squares[:white]), "black", size)


def blacks_choices(size):
    positions = [down_to_a_few_discs(size, seed) for seed in range(1000)]
    return [position for position in positions if position.to_move != "white"]


@pytest.mark.parametrize("size", [4, 6, 8])
def test_wiping_moves_are_those_that_leave_no_disc(size):
    positions = blacks_choices(size)
    found = np.asarray(jax.jit(wiping_moves)(to_states(positions))).tolist()
    wiping = [{m for m in each.legal_moves if each.play(m).discs[1] == 0} for each in positions]
    assert [set(square_names(bits)) for bits in found] == wiping
    assert any(moves and each.discs[1] > 1 for moves, each in zip(wiping, positions, strict=True))


def test_capturable_discs_are_those_that_some_move_flips():
    positions = [each for each in blacks_choices(8) if not each.is_over]
    found = np.asarray(jax.jit(capturable)(to_states(positions))).tolist()
    for position, bits in zip(positions, found, strict=True):
        flipped = [position._white & ~position.play(m)._white for m in position.legal_moves]
        assert set(square_names(bits)) == {name for each in flipped for name in square_names(each)}
