"""Any env trains, and is tested by its own rules."""

from importlib import import_module

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from small_games import Corridor, Nim

import othello_lib as ol
from othello_lib.agents import lspi, q, td

QUIET = {"progress": False}


@pytest.fixture(scope="module")
def nim_run():
    return ol.train(td.make_agent, env=Nim(), games=6_000, learning_rate=0.01, **QUIET)


def perfect(stones):
    return jnp.maximum(stones % 4 - 1, 0)


def test_a_method_that_looks_ahead_learns_a_game_of_two(nim_run):
    assert nim_run.curve.scores["rand"][-1] > 0.9 > nim_run.curve.scores["rand"][0]
    assert nim_run.player.act(jnp.array([10, 7, 5, 3])).tolist() == [1, 2, 0, 2]
    assert nim_run.settings.env == "Nim"


@pytest.mark.parametrize(
    "name",
    ["q", *(pytest.param(n, marks=pytest.mark.full) for n in ("sarsa", "double_q", "dqn", "ppo"))],
)
def test_a_lone_player_is_tested_by_its_return(name):
    make_agent = import_module(f"othello_lib.agents.{name}").make_agent
    run = ol.train(make_agent, env=Corridor(), games=20_000, gamma=0.9, **QUIET)
    assert run.curve.scores == {"return": [*run.curve.scores["return"][:-1], 6]}
    assert "6.000 mean return" in repr(run)


def test_afterstate_values_need_only_after():
    values = ol.afterstate_values(Nim(), jnp.array([1, 2, 9]), lambda obs: obs.argmax(1) / 10, 0.5)
    expected = [[1, -np.inf, -np.inf], [-0.05, 1, -np.inf], [-0.4, -0.35, -0.3]]
    np.testing.assert_allclose(values, expected, rtol=1e-6)
    with pytest.raises(ol.OthelloError, match="Corridor has no after"):
        ol.train(td.make_agent, env=Corridor(), **QUIET)


def test_a_match_is_by_the_games_rules_and_repeats_are_no_evidence(nim_run):
    against_perfect = ol.match(nim_run, perfect, env=Nim())
    assert against_perfect.score == 0.5
    assert len(set(against_perfect.symmetry_classes)) == 9  # two random moves of three
    low, high = ol.match("rand", nim_run).interval
    assert high < min(low + 0.06, 0.12)  # each game of a random player is evidence
    assert ol.match(ol.player(nim_run, simulations=16), "rand").score > 0.9
    with pytest.raises(ol.OthelloError, match="illegal action 2"):
        ol.match(lambda stones: jnp.full_like(stones, 2), "rand", env=Nim())


def test_a_run_is_saved_loaded_and_resumed(nim_run, tmp_path):
    nim_run.save(path := tmp_path / "nim.npz")
    expected = ol.match(nim_run, "rand").results
    assert np.array_equal(ol.match(ol.load_run(path, env=Nim()), "rand").results, expected)
    assert np.array_equal(ol.match(path, "rand", env=Nim()).results, expected)
    assert ol.load_run(path).curve == nim_run.curve
    with pytest.raises(ol.OthelloError, match="plays another game"):
        ol.match(path, "rand")
    with pytest.raises(ol.OthelloError, match="Give env= again"):
        ol.train(td.make_agent, resume=path, games=7_000)
    with pytest.raises(ol.OthelloError, match="needs its env 'Nim'"):
        ol.train(td.make_agent, resume=path, env=Corridor(), games=7_000)
    for earlier, given in (path, {"env": Nim()}), (nim_run, {}):
        assert ol.train(td.make_agent, resume=earlier, games=7_000, **given, **QUIET).games >= 7_000


def test_what_needs_othello_says_so(nim_run):
    for call in (
        lambda: ol.match(nim_run, "heur"),
        lambda: ol.Env(opponent=nim_run),
        lambda: ol.best_move(nim_run, ol.Position()),
        lambda: ol.league([nim_run, "rand"]),
        lambda: ol.player(nim_run, depth=2),
        lambda: ol.probe(q.make_agent, env=Nim()),
        lambda: ol.train("q", env=Nim()),
        lambda: ol.train(lspi.make_agent, env=Nim()),
        lambda: ol.NTuples(env=Nim()),
    ):
        with pytest.raises(ol.OthelloError, match="Othello"):
            call()


def changed(game, **parts):
    return type("Broken", (game,), parts)()


@pytest.mark.parametrize(
    ("env", "message"),
    [
        (object(), "has no num_players, num_actions, observation_shape, reset, observe"),
        (Nim, r"write Nim\(\)"),
        (changed(Nim, num_players=3), "num_players must be a whole number from 1 to 2"),
        (changed(Nim, observation_shape=(10,)), r"observe must be numbers of shape \(5, 10\)"),
        (changed(Nim, legal=lambda _, s: jnp.ones((len(s), 3))), "legal must be booleans"),
        (changed(Nim, reset=lambda _, key, n: (jnp.zeros(n), key)), "batch first, its keys too"),
        (changed(Nim, step=lambda _, s, a: (s, a)), "three things"),
        (changed(Nim, step=lambda _, s, a: (s / 2, a, a)), "a state like reset's"),
        (changed(Nim, step=lambda _, s, a: (s, 0.0, a)), r"reward must be numbers of shape \(5,\)"),
        (changed(Nim, step=lambda _, s, a: s and a), "step failed under jit"),
        (changed(Nim, step=lambda _, s, a: (s, 0 * a, 0 * a + 0.9)), "discount 0.9"),
        (changed(Nim, step=lambda _, s, a: (s, 0 * a, 0 * a - 1)), "has not ended after"),
        (changed(Nim, step=Nim.after), "allows no action"),
    ],
)
def test_a_faulty_env_gets_an_error_that_names_the_fault(env, message):
    with pytest.raises(ol.OthelloError, match=message):
        ol.match("rand", "rand", env=env)


def test_an_illegal_action_is_found_inside_a_scan():
    def make_agent(env):
        network = ol.MLP(env=env)

        def step(weights, stones, key, progress):
            def take_three(stones, _):
                return env.step(stones, jnp.full(4, 2))[0], None

            return weights, jax.lax.scan(take_three, stones, length=5)[0], {"games": 1}

        return ol.Agent(network, lambda key: (network.init(key), env.reset(key, 4)), step)

    with pytest.raises(ol.OthelloError, match="illegal action 2 in step 1"):
        ol.train(make_agent, env=Nim(), games=10, **QUIET)


def test_an_illegal_action_is_told_with_its_own_step():
    def make_agent(env):
        def step(steps, stones, key, progress):
            return steps + 1, env.step(stones, jnp.full(1, steps // 5 * 7))[0], {"games": 1}

        first = 0, Nim().reset(None, 1)
        return ol.Agent(lambda _, obs: obs[:, 0], lambda key: first, step)

    with pytest.raises(ol.OthelloError, match="illegal action 7 in step 6,"):
        ol.train(make_agent, env=Nim(), games=10_000, test_against=(), **QUIET)


def test_looking_ahead_goes_by_the_rules_of_a_subclass():
    only_b1 = type("B1", (ol.Env,), {"legal": lambda _, games: jnp.arange(16)[None] == 1})(4)
    values = ol.afterstate_values(only_b1, only_b1.reset(jax.random.key(0), 1), jax.vmap(jnp.sum))
    assert np.flatnonzero(np.isfinite(values)).tolist() == [1]
    own_after = type("Own", (ol.Env,), {"after": lambda *given: ol.Env.after(*given)})(4)
    with pytest.raises(ol.OthelloError, match="changes only one of step and after"):
        ol.train(td.make_agent, env=own_after, games=100, **QUIET)


class AntiOthello(ol.Env):
    def step(self, games, moves):
        games, reward, discount = super().step(games, moves)
        return games, -reward, discount


def test_a_subclass_is_scored_by_its_own_step():
    run = ol.train(q.make_agent, env=AntiOthello(4), games=10_000, test_against="rand", **QUIET)
    assert run.curve.scores["rand"][-1] > 0.65
    assert ol.match("heur", "rand", env=AntiOthello(4)).score < 0.4
    with pytest.raises(ol.OthelloError, match="changes only one of step and after"):
        ol.train(td.make_agent, env=AntiOthello(4), games=100, **QUIET)
