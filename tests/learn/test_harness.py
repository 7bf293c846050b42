"""What `ol.train` gives a learner's own agent, and what it says when that agent is wrong."""

import gc
import weakref
from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from small_agents import ENV, NET, SHORT, make_counter, make_table, same

import othello_lib as ol

COUNTER = make_counter(ENV)


@pytest.fixture(scope="module")
def run():
    return ol.train(COUNTER, **SHORT)


def test_a_run_has_tests_and_logs(run):
    assert (run.name, run.curve.games, run.settings.size) == ("counter-self", [0, 200, 400], 4)
    assert 400 <= run.games < 416 and list(run.curve.scores) == ["greedy"]
    assert run.logs["games"][-1] == run.games
    progress = run.logs["progress"]
    assert progress == sorted(progress) and progress[0] < 0.05 and 0.9 < progress[-1] < 1


def test_a_method_takes_its_settings_and_its_env_from_train(run):
    assert same(ol.train(make_counter, size=4, **SHORT).weights, run.weights)
    other = ol.train(make_counter, size=4, opponent="rand", rate=0, seed=1, **SHORT)
    assert (other.name, other.settings.choices) == ("counter-rand", "rate=0")
    assert np.abs(other.weights[0]["bias"]).max() == 0


def test_plain_python_gives_what_the_compiled_step_does(run):
    plain = ol.train(replace(COUNTER, compiled=False), **SHORT)
    assert (plain.games, plain.steps) == (run.games, run.steps)
    np.testing.assert_allclose(plain.weights[0]["bias"], run.weights[0]["bias"], rtol=1e-5)


def test_a_table_in_plain_python_learns():
    run = ol.train(make_table, size=4, games=500, test_every=500, test_against="rand")
    before, after = run.curve.scores["rand"]
    assert after > before + 0.1 and run.logs["entries"][-1] > 2000


def test_an_opponent_in_plain_python_is_met_outside_jit():
    asked = []

    def first_move(position):
        asked.append(position)
        return position.legal_moves[0]

    run = ol.train(make_counter, size=4, opponent=first_move, games=20, test_against=())
    assert run.name == "counter-first_move" and len(asked) > 60


@pytest.mark.slow
def test_an_own_agent_is_a_player_like_any_other(run):
    position = ol.Position(size=4)
    assert ol.best_move(ol.player(run, depth=2, exact=4), position) in position.legal_moves
    assert ol.match(ol.player(run, exact=12), run).score >= 0.5
    assert len(ol.league([run, "greedy"], progress=False).matches) == 1
    assert ol.train(make_counter, size=4, opponent=run, games=20, test_against=()).games >= 20
    with pytest.raises(ol.OthelloError, match="no weights yet"):
        ol.match(COUNTER, "rand")


def test_nothing_keeps_a_trained_step_alive():
    agent = make_counter(ENV)
    ol.train(agent, games=20, test_against=())
    step = weakref.ref(agent.step)
    del agent
    gc.collect()
    assert step() is None


def changed(change):
    def step(weights, games, key, progress):
        return change(*COUNTER.step(weights, games, key, progress))

    return replace(COUNTER, step=step)


def asks_if(weights, games, log):
    if log["games"] > 0:
        return weights, games, log


def takes_a_root(weights, games, log):
    root = jnp.sqrt(0.5 - log["progress"])
    return jax.tree.map(lambda each: each + root, weights), games, log


def plays_a1(weights, games, key, progress):
    games, _, discount = ENV.step(games, jnp.zeros(16, jnp.int32))
    return weights, games, {"games": (discount == 0).sum()}


def never_restarts(weights, games, key, progress):
    games, _, discount = ENV.after(games, ENV.legal(games).argmax(1))
    return weights, games, {"games": (discount == 0).sum()}


def forgets_its_games(weights, games, key, progress):
    _, _, discount = ENV.step(games, ENV.legal(games).argmax(1))
    return weights, games, {"games": (discount == 0).sum()}


@pytest.mark.parametrize(
    ("agent", "cause", "line"),
    [
        (changed(asks_if), "yes or no", 'if log["games"] > 0'),
        (changed(lambda w, g, log: (w, g)), "weights, state, log", "return change"),
        (changed(lambda w, g, log: (w, g, {})), 'the entry "games"', "return change"),
        (changed(lambda w, g, log: (w, g, log | {"x": g.illegal})), "one number", "return change"),
        (changed(lambda w, g, log: (w[0], g, log)), "in the form", "return change"),
        (changed(lambda w, g, log: (jax.tree.map(jnp.sum, w), g, log)), "shape ()", "return"),
        (changed(lambda w, g, log: (w, g, {"games": NET(w, g.mine)})), "(n, 4, 4, 3)", "NET(w"),
        (changed(takes_a_root), "made a NaN", "root = jnp.sqrt"),
        (replace(COUNTER, step=plays_a1), "illegal move in step 1,", "jnp.zeros(16"),
        (replace(COUNTER, step=never_restarts), "again and again", "ENV.after("),
        (replace(COUNTER, network=ol.MLP()), "give it env=env", "See init"),
        (replace(COUNTER, step=forgets_its_games), "finished no game", "return weights, games"),
        (replace(COUNTER, network=lambda weights, boards: boards), "(5, 4, 4, 3)", "network="),
        (replace(COUNTER, init=lambda key: NET.init(key)[0]), "weights, state", "init="),
    ],
)
def test_a_mistake_is_told_with_its_cause_and_its_line(agent, cause, line):
    with pytest.raises(ol.OthelloError) as raised:
        ol.train(agent, games=400, test_against=())
    assert cause in str(raised.value) and line in str(raised.value)


@pytest.mark.parametrize("compiled", [True, False])
def test_the_last_sound_weights_are_kept(compiled):
    with pytest.raises(ol.OthelloError, match="diverged") as raised:
        ol.train(replace(changed(takes_a_root), compiled=compiled), games=400, test_against=())
    kept = raised.value.run
    assert 100 < kept.games < 230 and np.isfinite(kept.weights[0]["bias"]).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ol.train(COUNTER, opponent="rand"), "brings its own env"),
        (lambda: ol.train(COUNTER, learning_rate=1), "no setting 'learning_rate'"),
        (lambda: ol.train(make_counter, rat=1), "Did you mean 'rate'"),
        (lambda: ol.train(lambda env: NET), "must return an ol.Agent"),
        (lambda: ol.Agent(NET, COUNTER.step, COUNTER.init), r"init must take the arguments \(key"),
        (lambda: ol.train(COUNTER, test_against="champion"), "only on 8 × 8"),
    ],
)
def test_a_wrong_call_is_named(call, words):
    with pytest.raises(ol.OthelloError, match=words):
        call()


@pytest.mark.parametrize("wrap", [lambda network: network, ol.Average])
def test_a_subclass_of_a_network_plays_with_todays_value_of_a_global(wrap):
    scale = 1.0

    class Scaled(ol.MLP):
        def __call__(self, weights, boards):
            return scale * super().__call__(weights, boards)

    def values():
        agent = make_counter(ENV, network=wrap(Scaled(hidden=(), size=4)))
        return ol.move_values(ol.train(agent, games=20, test_against=()), ol.Position(size=4))

    assert set(values().values()) != {0.5}
    scale = 0.0
    assert set(values().values()) == {0.5}


@pytest.mark.parametrize("search", [{}, {"exact": 2}, {"depth": 2}, {"simulations": 8}])
def test_the_values_of_a_policy_with_a_critic_are_those_that_it_plays_by(search):
    agent = make_counter(ENV, rate=0, network=ol.MLP(hidden=(8,), outputs="both", size=4))
    player = ol.player(ol.train(agent, games=1, test_against=()), **search)
    for position in ol.openings(size=4)[:24]:
        values = ol.move_values(player, position)
        assert values[ol.best_move(player, position)] == max(values.values())
