"""`agents/ntuple.py`, and what it needs of `ol.NTuples`."""

from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import othello_lib as ol
from othello_course.exercises.lesson_10 import symmetric_images, tuple_index
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.agents import ntuple
from othello_lib.toolbox import replay

ENV = ol.Env()


def test_the_active_weights_are_the_patterns_and_the_counts_in_the_boards_stage():
    network, positions = (
        ol.NTuples(["a1 b1 c1"], stages=3, count_discs=True),
        replay(DRAWN_GAME)[1][:-1],
    )
    obs = ENV.observe(ENV.games(positions))
    for planes, found in zip(
        np.array(obs, int), jax.jit(network.active)(obs).tolist(), strict=True
    ):
        mine, theirs, _ = planes.sum((0, 1))
        board = (planes[..., 0] - planes[..., 1]).ravel()
        patterns = [tuple_index(board, image) for image in symmetric_images([0, 1, 2])]
        counts = [27 + 65 * mine + theirs]
        start = max(mine + theirs - 5, 0) // 20 * (27 + 65**2)
        assert sorted(found) == sorted(start + place for place in patterns + 8 * counts)


def test_the_returns_stop_at_a_random_move_at_a_games_end_and_at_the_last_ply():
    best_value, is_greedy, reward, discount = jnp.array(
        [[0.2, 0.4, 0.6, 0.8, -0.4], [1, 0, 1, 1, 1], [0, 0, 1, 0, 0], [-1, -1, 0, 1, -1]]
    )
    rollout = ntuple.Ply(None, best_value, is_greedy == 1, reward, discount)
    returns = ntuple.watkins_returns(rollout, trace_decay=0.5)
    np.testing.assert_allclose(returns, [-0.1, 0.4, 0.8, 0.2, -0.4], atol=1e-6)


def test_it_needs_tables():
    with pytest.raises(ol.OthelloError, match=r"must be an ol\.NTuples"):
        ntuple.make_agent(ENV, ol.MLP(outputs="board"))


@pytest.mark.slow
def test_a_run_opens_without_code_and_is_not_taken_for_the_engines_method(tmp_path):
    path, brief = tmp_path / "run.npz", {"test_against": (), "progress": False}
    run = ol.train(ntuple.make_agent, games=1, size=4, abreast=8, checkpoint=path, **brief)
    loaded = ol.load_run(path)
    assert loaded.network == run.network and loaded.network.count_discs
    assert np.array_equal(loaded.weights, run.weights) and run.weights.any()
    assert ol.train(ntuple.make_agent, resume=path, games=run.games + 1).steps > run.steps

    engines = Path(__file__).parents[1] / "files" / "format-1-ntuple.npz"
    for method, earlier in [("ntuple", path), (ntuple.make_agent, engines)]:
        with pytest.raises(ol.OthelloError, match="only as the method that began it"):
            ol.train(method, resume=earlier, games=1_000_000)


@pytest.mark.full
def test_it_passes_the_probes():
    assert ol.probe(ntuple.make_agent)
