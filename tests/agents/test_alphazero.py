"""What `agents/alphazero.py` does besides lesson 14's exercises."""

import jax
import numpy as np

from othello_lib.agents.alphazero import Ply, sample_plies


def test_only_the_plies_of_finished_games_are_sampled():
    # A column is one place of the batch. The first row is still blank, and the last game goes on.
    discount = np.array([[0, 0, 0], [-1, 0, -1], [0, 1, -1], [-1, 0, 1]])
    policy = np.arange(4)[:, None, None] * np.ones((4, 3, 2))
    window = Ply(None, policy, None, None, discount)
    places = jax.jit(lambda key: sample_plies(key, window, (100,)))(jax.random.key(0))
    assert set(map(tuple, np.transpose(places))) == {(1, 0), (2, 0), (1, 1), (2, 1), (3, 1)}
