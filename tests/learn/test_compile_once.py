"""A new rate, seed or length needs no new code, and an edit is never served old code."""

import os
import subprocess
import sys
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from small_games import Nim

import othello_lib as ol
from othello_lib import compile_cache
from othello_lib.agents import td

BRIEF = {"size": 4, "games": 3, "test_against": (), "progress": False}


def adder(env, first, step):
    """An agent whose one weight starts as `first()`, and changes by `step(weight)`."""
    return ol.Agent(
        lambda weight, obs: jnp.zeros(len(obs)),
        lambda key: (jnp.float32(first()), None),
        lambda weight, state, key, progress: (step(weight), state, {"games": 1}),
        env,
    )


@pytest.fixture
def programs(monkeypatch):
    """The text of each loop that is compiled."""
    found, jit = [], jax.jit

    def spy(function=None, **options):
        if function is None:
            return partial(spy, **options)
        compiled = jit(function, **options)
        if getattr(function, "__name__", "") != "advance":
            return compiled

        def call(*arguments):
            found.append(compiled.lower(*arguments).as_text())
            return compiled(*arguments)

        call.trace = compiled.trace
        return call

    monkeypatch.setattr(jax, "jit", spy)
    return found


def test_other_floats_seeds_and_lengths_are_the_same_program(programs):
    first = ol.train(td.make_agent, **BRIEF)
    other = {"learning_rate": 0.1, "epsilon": 0.5, "gamma": 0.9, "seed": 7, "games": 5}
    second = ol.train(td.make_agent, **BRIEF | other)
    assert len(set(programs)) == 1
    assert not np.array_equal(first.weights[0]["weight"], second.weights[0]["weight"])


def test_the_loop_of_another_game_is_compiled_once_too(programs):
    ol.train(td.make_agent, env=Nim(), games=300, test_against=(), progress=False)
    assert len(programs) > 2 and len(set(programs)) == 1


def test_a_float_that_is_branched_on_stays_static_and_the_others_do_not(programs):
    def make_agent(env, rate=1.0, doubles=0.0):
        return adder(env, lambda: 0, lambda weight: weight + (2 * rate if doubles else rate))

    assert ol.train(make_agent, **BRIEF).weights == 3
    assert ol.train(make_agent, rate=2.0, **BRIEF).weights == 6
    assert len(set(programs)) == 1
    assert ol.train(make_agent, doubles=1.0, **BRIEF).weights == 6


def test_an_edit_of_a_variable_is_seen():
    def make_agent(env):
        return adder(env, lambda: 0, lambda weight: weight + gain)

    gain = 1
    assert ol.train(make_agent, **BRIEF).weights == 3
    gain = 2
    assert ol.train(make_agent, **BRIEF).weights == 6


def test_a_make_agent_that_draws_random_numbers_gives_one_agent():
    def make_agent(env, rate=1.0):
        drawn = np.random.default_rng().integers(1, 10**5, 2)
        return adder(env, drawn.sum, lambda weight: weight - rate * drawn.sum())

    assert ol.train(make_agent, **BRIEF | {"games": 1}).weights == 0


def test_what_init_leaves_behind_reaches_step():
    def make_agent(env, rate=1.0):
        left = [0]
        return adder(env, lambda: left.append(5) or 0, lambda weight: weight + rate * left[-1])

    assert ol.train(make_agent, **BRIEF).weights == 15


def test_a_float_that_init_leaves_behind_reaches_step():
    def make_agent(env):
        left = [0.0]
        return adder(env, lambda: left.__setitem__(0, 5.0) or 0, lambda weight: weight + left[0])

    assert ol.train(make_agent, **BRIEF).weights == 15


PROGRAM = """
import jax, othello_lib
hits = []
jax.monitoring.register_event_listener(lambda event, **_: hits.append("cache_hits" in event))
print(jax.jit(lambda x: x * 6)(7), any(hits))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it moves the cache by XDG_CACHE_HOME")
def test_a_new_process_finds_the_code_and_a_damaged_cache_costs_only_time(tmp_path):
    def run():
        own = {k: v for k, v in os.environ.items() if not k.startswith(("JAX_", "PYTHONWARN"))}
        env = own | {"XDG_CACHE_HOME": str(tmp_path), "JAX_PLATFORMS": "cpu"}
        command = [sys.executable, "-c", PROGRAM]
        return subprocess.check_output(command, env=env, text=True, stderr=subprocess.STDOUT)

    assert [run(), run()] == ["42 False\n", "42 True\n"]
    for entry in (tmp_path / "othello-lib/compiled").iterdir():
        entry.write_bytes(entry.read_bytes()[:-50])
    assert run() == "42 False\n"


@pytest.fixture
def chosen(monkeypatch, tmp_path):
    """JAX's settings, as if nobody had set a cache. The user's folder is `tmp_path`."""
    values = {"jax_compilation_cache_dir": None, "jax_enable_compilation_cache": True}
    config = type("Config", (), {"values": values, "update": values.__setitem__})
    monkeypatch.setattr(compile_cache, "jax", type("Jax", (), {"config": config}))
    monkeypatch.setattr(compile_cache.platformdirs, "user_cache_path", lambda name: tmp_path)
    return values


@pytest.mark.skipif(os.name == "nt", reason="it sets a folder's permissions")
@pytest.mark.parametrize("case", ["shared", "cannot be made", "the user's", "turned off"])
def test_the_cache_is_not_set_where_it_should_not_be(chosen, tmp_path, case):
    if case == "shared":
        (tmp_path / "compiled").mkdir()
        (tmp_path / "compiled").chmod(0o777)
    if case == "cannot be made":
        (tmp_path / "compiled").touch()
    if case == "the user's":
        chosen["jax_compilation_cache_dir"] = "elsewhere"
    chosen["jax_enable_compilation_cache"] = case != "turned off"
    before = dict(chosen)
    compile_cache.use_compile_cache()
    assert chosen == before


def test_a_cache_beyond_its_limit_starts_again(chosen, tmp_path, monkeypatch):
    (folder := tmp_path / "compiled").mkdir(0o700)
    (folder / "old").write_bytes(b"x" * 11)
    monkeypatch.setattr(compile_cache, "LARGEST_CACHE", 10)
    compile_cache.use_compile_cache()
    assert (chosen["jax_compilation_cache_dir"], list(folder.iterdir())) == (str(folder), [])
