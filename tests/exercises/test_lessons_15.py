"""Lessons 15 and 15a: their envs beside Gymnasium's, their board, and how well the agents learn."""

import ast
import time
from functools import cache
from types import SimpleNamespace

import gymnasium
import jax
import numpy as np
import pytest
from lessons import cells

import othello_lib as ol
from othello_course.charts.other_games import ConnectFour
from othello_course.exercises import EXERCISES, answer, check
from othello_course.exercises.exercise import draw_trials
from othello_lib.agents import dqn, ppo
from othello_lib.learn.episodes import mean_return

pytestmark = pytest.mark.slow

KEY = jax.random.key(0)
SETTINGS = {"env", "rng", "compiled_step", "cart", "for_dqn", "for_ppo", "game", "game.symmetries"}
SETTINGS |= {"network", "settings"}


@cache
def lesson(number):
    """The lesson's imports, functions, classes and settings, with its exercises solved."""
    scope = {}
    for each in (each for cell in cells(number, "code") for each in ast.parse(cell.source).body):
        is_definition = isinstance(
            each, ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef
        )
        if getattr(each, "name", "") in EXERCISES:
            scope[each.name] = EXERCISES[each.name].reference
        elif is_definition or ast.unparse(each).partition(" ")[0] in SETTINGS:
            exec(ast.unparse(each), scope)
    return SimpleNamespace(**scope)


def test_every_step_on_the_cliff_is_gymnasiums_and_is_checked():
    env, theirs = lesson("15").Cliff(), gymnasium.make("CliffWalking-v1")
    start, _ = theirs.reset(seed=0)
    pairs = list(np.ndindex(37, 4))
    outcomes = (theirs.unwrapped.P[cell][action] for cell, action in pairs)
    expected = [[start if ends else cell, r, 1 - ends] for ((_, cell, r, ends),) in outcomes]
    assert env.reset(KEY, 1) == start
    assert np.transpose(jax.jit(env.step)(*np.transpose(pairs))).tolist() == expected
    trials = draw_trials(EXERCISES["cliff_step"], 0)
    assert {trial.case.arguments[0][0] for trial in trials} == set(range(37))


@pytest.mark.full
def test_the_walker_learns_the_discounted_return_unless_its_horizon_is_too_short():
    cliff = lesson("15")
    given = {"env": cliff.env, "progress": False, **cliff.settings}
    run = ol.train(cliff.make_q, gamma=0.9, **given)
    start = cliff.network(run.weights, cliff.env.observe(np.array([36])))
    assert start.max() == pytest.approx(-(1 - 0.9**13) / (1 - 0.9), abs=0.05)
    with pytest.raises(ol.OthelloError, match="policy never ends"):
        ol.train(cliff.make_q, gamma=0.5, **given)


def test_sarsa_earns_more_on_the_cliff_unless_neither_explores():
    for epsilon in 0, 0.2:  # the ends of the lesson's slider
        chart = lesson("15").while_learning(epsilon)
        sarsa, q = (line.get_ydata()[-1] for line in chart.figure.axes[0].lines)
        assert sarsa > q + 20 if epsilon else sarsa == q == -13


def test_cartpole_is_gymnasiums_in_all_three_kinds_of_ending():
    env, theirs = lesson("15a").cart, gymnasium.make("CartPole-v1")
    state, step, endings = jax.jit(env.reset, static_argnums=1)(KEY, 1), jax.jit(env.step), []
    for gains, lean in ([0, 0, -1, 0], 0), ([0, 0, 5, 1], 0.3), ([0.1, 0.3, 5, 1], 0):
        theirs.reset(seed=0)
        start, discount = np.asarray(state[0]), 1
        while discount:
            theirs.unwrapped.state = before = np.asarray(state[0], float)[0]
            action = int(before @ gains > lean)
            after, its_reward, terminated, truncated, _ = theirs.step(action)
            state, reward, discount = jax.device_get(step(state, np.array([action])))
            assert (reward, discount) == (its_reward, not (terminated or truncated))
            assert not discount or np.allclose(state[0], after, atol=1e-5)
        endings.append("time" if truncated else "track" if abs(after[0]) > 2.4 else "angle")
        assert state[1] == 0 and 0 < abs(state[0]).max() < 0.05 and (state[0] != start).all()
    assert endings == ["angle", "track", "time"]


def test_a_mirrored_game_of_connect_four_is_the_second_view():
    game = lesson("15a").game
    (_, cell_order), (_, action_order) = game.symmetries
    state = game.reset(KEY, 2)
    for column in 0, 2, 2, 5:
        state, _, _ = game.after(state, np.array([column, action_order[column]]))
    obs, mirrored = np.asarray(game.observe(state))
    assert (obs.ravel()[cell_order] == mirrored).all() and (obs != mirrored).any()


@pytest.mark.usefixtures("fresh_kernel")
def test_an_earlier_answer_is_run_when_it_is_put_into_its_file_as_15a_says(monkeypatch, capsys):
    notebook = {"check": check, "dqn": dqn}
    exec(answer("dqn_loss").markdown.removeprefix("```python").removesuffix("```"), notebook)
    monkeypatch.setattr(dqn, "dqn_loss", dqn.dqn_loss)
    (comment,) = (cell.source for cell in cells("15a", "code") if cell.source.startswith("#"))
    exec(comment.splitlines()[-1].removeprefix("# "), notebook)
    ol.train(dqn.make_agent, env=lesson("15").Cliff(), games=1, abreast=16, capacity=16)
    assert "This training ran your dqn_loss." in capsys.readouterr().out


def test_the_board_ignores_a_full_column_and_a_finished_game_and_shows_an_error():
    opponent = SimpleNamespace(act=lambda state: [next(replies)])
    board, replies = ConnectFour(lesson("15a").game, opponent), iter([0, 0, 0, 1, 1, 1])
    for column in 0, 0, 0, 0, 6, 6, 6, 6, 5:
        board.columns[column].click()
    assert "You played column 7. You won." in board.status.value
    assert board.state.observation.sum() == 13
    board.children[-1].click()
    assert "The agent could not move. StopIteration" in board.status.value


@pytest.mark.full
@pytest.mark.parametrize("name", ["ppo", "dqn", "alphazero"])
def test_five_seeds_of_a_live_run_reach_their_target_within_a_minute_each(name):
    live, found, seconds = lesson("15a"), [], []
    methods = {"dqn": (dqn, "moves", live.for_dqn), "ppo": (ppo, "both", live.for_ppo)}
    for seed in range(5):
        began = time.process_time()
        run = live.balance(*methods[name], seed) if name in methods else live.train_zero(seed)
        seconds.append(time.process_time() - began)
        if name in methods:  # on other episodes than those that stopped it
            found.append([mean_return(run.env, run.player, np.random.default_rng(seed))])
        else:
            trained, control = live.with_search(run)
            found.append([ol.match(trained, each, seed=seed).score for each in ("rand", control)])
    print(name, np.round(found, 3).tolist(), "seconds:", np.round(seconds))
    targets = {"ppo": [475], "dqn": [400], "alphazero": [0.99, 0.8]}
    assert (np.mean(found, axis=0) >= targets[name]).all()
    assert max(seconds) < 60
