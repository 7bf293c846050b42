"""Saving own agents, checkpoints, going on, and interrupts."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import jax
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from small_agents import ENV, SHORT, OwnNetwork, make_counter, make_table, same

import othello_lib as ol
from othello_lib import api
from othello_lib.learn.run import Run
from othello_lib.teach import did_it_learn

pytestmark = pytest.mark.slow

FILES = Path(__file__).parents[1] / "files"
NETWORKS = [
    ol.MLP(hidden=(3, 2), outputs="both", size=4),
    ol.ConvNet(channels=(2,), outputs="policy", size=4),
    ol.NTuples(["a1 b1", "b2"], stages=2, size=4),
    ol.Average(ol.MLP(hidden=(), size=4)),
]


@pytest.mark.parametrize("network", NETWORKS, ids=lambda each: type(each).__name__)
def test_an_agent_on_one_of_our_networks_opens_without_its_code(network, tmp_path):
    run = ol.train(make_counter(ENV, network=network), games=20, test_against=())
    run.save(tmp_path / "agent.npz")
    opened, position = ol.load_run(tmp_path / "agent.npz"), ol.Position(size=4).play("b1")
    assert (opened.network, opened.settings, opened.logs) == (network, run.settings, run.logs)
    assert same(opened.weights, run.weights)
    assert ol.move_values(tmp_path / "agent.npz", position) == ol.move_values(run, position)


def test_an_agent_on_its_own_network_opens_with_that_agent(tmp_path):
    agent, path = make_counter(ENV, network=OwnNetwork()), tmp_path / "agent.npz"
    run = ol.train(agent, games=20, test_against=())
    run.save(path)
    with pytest.raises(ol.OthelloError, match="agent=your_agent"):
        ol.player(path)
    assert same(ol.load_run(path, agent=agent).weights, run.weights)
    with pytest.raises(ol.OthelloError, match="not a run of this agent"):
        ol.load_run(path, agent=make_counter(ENV))


def test_weights_that_no_file_holds_are_refused_before_training(tmp_path):
    run = ol.train(make_table, size=4, games=1, test_against=())
    with pytest.raises(ol.OthelloError, match="Cannot save"):
        run.save(tmp_path / "table.npz")
    assert not os.listdir(tmp_path)


@pytest.fixture
def interrupt_after(monkeypatch):
    """As a Ctrl-C would, once the run has come that far."""

    def arrange(done):
        real = api.keeper

        def keeper(*arguments):
            keep = real(*arguments)

            def keep_then_stop(run, now=False):
                keep(run, now)
                if run.done >= done and not now:
                    monkeypatch.setattr(api, "keeper", real)
                    raise KeyboardInterrupt

            return keep_then_stop

        monkeypatch.setattr(api, "keeper", keeper)

    return arrange


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (make_counter, dict(size=4, **SHORT)),
        (make_counter(ENV, network=OwnNetwork()), SHORT),
        pytest.param("q", dict(games=600, test_every=200), marks=pytest.mark.slow),
        pytest.param("lspi", dict(moves=3000, test_every=1000), marks=pytest.mark.full),
    ],
)
def test_going_on_from_a_checkpoint_is_like_never_stopping(
    method, settings, interrupt_after, tmp_path
):
    whole, path = ol.train(method, **settings), tmp_path / "checkpoint.npz"
    interrupt_after(whole.settings.length // 3)
    part = ol.train(method, checkpoint=path, **settings)
    assert 0 < part.done < whole.done
    for earlier in (path, part):
        resumed = ol.train(method, resume=earlier)
        assert same(resumed.weights, whole.weights)
        assert (resumed.curve, resumed.games) == (whole.curve, whole.games)


def test_a_finished_run_goes_on_to_a_new_total(tmp_path):
    path = tmp_path / "agent.npz"
    ol.train(make_counter, size=4, rate=0.001, **SHORT).save(path)
    longer = ol.train(make_counter, rate=0.001, resume=path, checkpoint=path, games=600)
    assert longer.curve.games == [0, 200, 400, 600] == ol.load_run(path).curve.games
    for more, words in [
        (dict(rate=0.001, games=100), "new total"),
        (dict(rate=0.001, test_against="rand"), "needs its test_against"),
        (dict(), "settings again: rate=0.001"),
        (dict(network=NETWORKS[0]), "does not fit this agent"),
    ]:
        with pytest.raises(ol.OthelloError, match=words):
            ol.train(make_counter, resume=path, **more)
    with pytest.raises(ol.OthelloError, match="goes on only as"):
        ol.train("q", resume=path)


def test_a_checkpoint_never_replaces_another_file(tmp_path):
    path = tmp_path / "precious.npz"
    path.write_text("hours of work")
    with pytest.raises(ol.OthelloError, match="resume="):
        ol.train(make_counter, size=4, checkpoint=path)
    assert path.read_text() == "hours of work"


def test_the_files_of_format_2_still_open():
    run = ol.load_run(FILES / "format-2-own.npz")
    assert run.network == ol.Average(ol.MLP(hidden=(), size=4))
    assert run.curve.games == [0, 200, 400] and run.logs["games"][-1] == run.games
    assert ol.match(run, "greedy").score == run.curve.scores["greedy"][-1]
    assert (
        ol.train(make_counter, resume=FILES / "format-2-own-checkpoint.npz", games=600).games >= 600
    )
    built_in = ol.load_run(FILES / "format-2-q-checkpoint.npz")
    assert (built_in.name, built_in.games, built_in.weights.hidden.shape) == ("q-self", 4, (2, 64))
    assert built_in.state.arrays["finished"] == 4


def stopped_while_compiling():
    agent, calls = make_counter(ENV), []

    def step(*arguments):
        calls.append(1)
        if len(calls) == 1:
            raise KeyboardInterrupt
        return agent.step(*arguments)

    return replace(agent, step=step)


def test_an_interrupt_while_compiling_leaves_a_run_that_the_next_cell_can_use(capsys):
    run = ol.train(stopped_while_compiling(), **SHORT)
    did_it_learn(run)
    assert (run.games, run.curve.games) == (0, [0])
    assert "Interrupted after 0 of 400" in capsys.readouterr().out


def test_an_interrupt_stops_all_the_training_of_its_cell_and_no_more(tmp_path):
    shell = InteractiveShell.instance()
    try:
        shell.push(dict(ol=ol, stopped=stopped_while_compiling(), agent=make_counter(ENV), S=SHORT))
        shell.push(dict(file=tmp_path / "run.npz"))
        cell = "[ol.train(each, checkpoint=file, **S).games for each in (stopped, agent, agent)]"
        assert shell.run_cell(cell).result == [0, 0, 0]
        assert isinstance(
            later := shell.run_cell("ol.train(agent, checkpoint=file, **S)").result, Run
        )
        assert later.games >= 400
    finally:
        InteractiveShell.clear_instance()


@pytest.mark.full
def test_training_works_with_64_bit_numbers_switched_on():
    program = """
import othello_lib as ol
from othello_lib.agents import q
ol.train(q.make_agent, size=4, opponent="rand", games=20, test_against=())
assert ol.train("q", games=10).done and ol.train("td-features", moves=10, test_against=()).done
"""
    subprocess.run(
        [sys.executable, "-c", program], env=os.environ | {"JAX_ENABLE_X64": "1"}, check=True
    )


def test_weights_that_become_nan_stop_the_linear_method():
    with pytest.raises(ol.OthelloError, match="diverged") as raised:
        ol.train("td-features", learning_rate=0.01, test_against=())
    assert np.isfinite(jax.tree.leaves(raised.value.run.weights)).all()
