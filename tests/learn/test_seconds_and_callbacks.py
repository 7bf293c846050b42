"""`seconds=`, `callback=` and `compiled=False`."""

import itertools

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import othello_lib as ol
from othello_lib.learn import clock, harness

QUIET = {"size": 4, "test_against": (), "progress": False}


def make_agent(env):
    """Each step is a game, and the weight is the latest `progress`."""

    def step(weight, state, key, progress):
        return jnp.float32(progress), state, {"games": 1, "progress": progress}

    return ol.Agent(lambda w, obs: jnp.zeros(len(obs)), lambda key: (0.0, None), step, env)


@pytest.fixture
def ticking(monkeypatch):
    """The start and each step take 1 s of CPU time, and 3 s by the wall."""
    ticks = itertools.count()
    monkeypatch.setattr(clock, "_now", lambda: next(ticks) * np.array([3.0, 1.0]))
    monkeypatch.setattr(harness, "CHUNK_SECONDS", -1)


def test_progress_runs_over_what_compiling_leaves_of_the_budget(ticking):
    run = ol.train(make_agent, seconds=22, **QUIET)
    assert (run.games, run.seconds) == (21, 22)
    assert run.logs["progress"] == pytest.approx([0, *np.arange(1, 20) / 20], abs=0.03)
    assert run.curve.games == [0, *range(3, 22, 2)]
    assert run.curve.seconds == [games + 1 for games in run.curve.games]


def test_the_first_limit_ends_the_run(ticking):
    assert ol.train(make_agent, seconds=100, games=5, **QUIET).curve.games == [0, 5]
    run = ol.train(make_agent, seconds=8, games=1000, test_every=5, **QUIET)
    assert run.curve.games == [0, 5, 7]


def test_a_timed_run_is_saved_and_goes_on_until_a_new_total(ticking, tmp_path):
    run = ol.train(make_agent, seconds=6, checkpoint=(path := tmp_path / "run.npz"), **QUIET)
    assert ol.train(make_agent, resume=path, progress=False).curve == run.curve
    later = ol.train(make_agent, resume=path, seconds=12, progress=False)
    assert later.curve.seconds[: len(run.curve.seconds)] == run.curve.seconds
    assert later.seconds == 12 and later.logs["progress"][len(run.logs["games"])] > 0.2
    assert ol.train(make_agent, resume=path, games=30, progress=False).games == 30
    with pytest.raises(ol.OthelloError, match=r"6\.0 seconds already"):
        ol.train(make_agent, resume=path, seconds=3)


def test_a_real_budget_is_used_up_by_a_papers_method_too():
    for method, given in (make_agent, QUIET), ("q", {"games": 10**9, "test_against": ()}):
        run = ol.train(method, seconds=0.5, **given)
        assert run.seconds >= 0.5 and run.curve.games[-1] == run.games < 10**9


def test_a_bad_budget_is_refused_and_a_study_takes_none():
    for seconds in 0, -1, "60", float("nan"):
        with pytest.raises(ol.OthelloError, match="seconds must be a number"):
            ol.train(make_agent, seconds=seconds)
    with pytest.raises(ol.OthelloError, match="cannot be repeated"):
        ol.Study("timed", {"a": {"method": make_agent, "seconds": 1}})


def test_the_callback_sees_each_test_and_log_point_and_can_stop(tmp_path):
    seen = []

    def callback(run):
        seen.append((run.games, len(run.curve.games)))
        return np.bool_(run.games >= 6) if run.games else 1  # only True stops

    path = tmp_path / "run.npz"
    run = ol.train(make_agent, games=200, test_every=4, callback=callback, checkpoint=path, **QUIET)
    assert seen == [(0, 1), (2, 1), (4, 1), (4, 2), (6, 2)]
    assert run.games == ol.load_run(path, agent=make_agent).games == 6


def test_an_error_in_the_callback_keeps_the_run():
    with pytest.raises(ZeroDivisionError):
        ol.train(make_agent, games=9, callback=lambda run: 1 / (run.games - 3), **QUIET)
    assert ol.stopped_run().games == 3


def test_uncompiled_steps_have_real_numbers_for_a_debugger():
    keys = []

    def make_watched(env):
        agent = make_agent(env)
        step = lambda *given: keys.append(given[2]) or agent.step(*given)  # noqa: E731
        return ol.Agent(agent.network, agent.init, step, env)

    ol.train(make_watched, games=3, compiled=False, **QUIET)
    assert len(keys) == 3 and not any(isinstance(key, jax.core.Tracer) for key in keys)
