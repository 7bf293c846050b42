"""Saving own agents, checkpoints, going on, and interrupts."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import jax
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from small_agents import ENV, NET, SHORT, OwnNetwork, make_counter, make_table, same

import othello_lib as ol
from othello_lib import api
from othello_lib.learn.choices import read_choices, write_choices
from othello_lib.learn.loading import read_run
from othello_lib.learn.roster import is_namesake
from othello_lib.learn.saving import by_name
from othello_lib.learn.trainer import plan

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


def train_until(done, method, then=None, **settings):
    """Train, and once the run has come that far call `then`, which by default is a Ctrl-C."""

    def show(run):
        if run.done >= done:
            (then or partial(signal.raise_signal, signal.SIGINT))()

    with patch.object(api, "watching", lambda *_, **__: nullcontext(show)):
        return ol.train(method, **settings)


def interrupted(done, method, **settings):
    with pytest.raises(KeyboardInterrupt) as raised:
        train_until(done, method, **settings)
    assert raised.value.run is ol.stopped_run()
    return raised.value.run


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (make_counter, dict(size=4, **SHORT)),
        (make_counter(ENV, network=OwnNetwork()), SHORT),
        pytest.param("q", dict(games=600, test_every=200), marks=pytest.mark.slow),
        pytest.param("lspi", dict(moves=3000, test_every=1000), marks=pytest.mark.full),
    ],
)
def test_going_on_from_a_checkpoint_is_like_never_stopping(method, settings, tmp_path):
    whole, path = ol.train(method, **settings), tmp_path / "checkpoint.npz"
    part = interrupted(whole.settings.length // 3, method, checkpoint=path, **settings)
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
        (dict(network=NETWORKS[0]), "does not fit this agent"),
    ]:
        with pytest.raises(ol.OthelloError, match=words):
            ol.train(make_counter, resume=path, **more)
    with pytest.raises(ol.OthelloError, match="goes on only as"):
        ol.train("q", resume=path)


def test_test_players_may_come_from_an_iterator():
    ready = plan(make_counter, dict(size=4, test_against=iter(["rand", "greedy"])))
    assert [each.name for each in ready.testers] == ["rand", "greedy"]
    assert ready.settings.test_against == ("rand", "greedy")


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
    assert ol.train("q", resume=FILES / "format-2-q-checkpoint.npz", games=8).games == 8


RELEASED_AGENTS = sorted(path.stem for path in (FILES / "checkpoints").glob("*.npz"))


def released(name):
    """An agent file's `make_agent`, and a checkpoint that release ceae07f made with it."""
    module = import_module(f"othello_lib.agents.{name.replace('-', '_')}")
    return module.make_agent, FILES / "checkpoints" / f"{name}.npz"


@pytest.mark.slow
@pytest.mark.parametrize("name", RELEASED_AGENTS)
def test_a_released_checkpoint_of_each_agent_comes_back_with_all_that_its_method_can_use(name):
    make_agent, path = released(name)
    has_changed = name in ("alphazero", "dqn", "ppo")
    with pytest.warns(match="goes on from its weights") if has_changed else nullcontext():
        resumed = next(plan(make_agent, {}, read_run(path, to_resume=True)).runs())
    parts = ("weights",) if has_changed else ("weights", "state")
    with np.load(path) as file:
        stored = [file[name] for name in file if name.startswith(parts)]
    found = [array for part in parts for array in by_name(getattr(resumed, part)).values()]
    assert same(found, stored)


@pytest.mark.full
@pytest.mark.parametrize("name", RELEASED_AGENTS)
def test_a_released_checkpoint_of_each_agent_trains_on(name):
    make_agent, path = released(name)
    before = ol.load_run(path, agent=make_agent)
    more = 2_000 if name == "dqn" else 1  # it warms up a new replay buffer first
    after = ol.train(make_agent, resume=path, games=before.games + more)
    assert after.steps > before.steps and not same(after.weights, before.weights)


def test_resuming_keeps_every_setting_that_is_not_given_again(tmp_path):
    def make(env, rate=0.01, factor=1, network=NET):
        return make_counter(env, rate * factor, network)

    path, own = tmp_path / "run.npz", dict(rate=0.002, factor=3, network=NETWORKS[0])
    whole = ol.train(make, size=4, **own, **SHORT)
    interrupted(100, make, size=4, checkpoint=path, **own, **SHORT)
    with pytest.raises(ol.OthelloError, match="Give the run's network again"):
        ol.train(make, resume=path, rate=0.002)
    resumed = ol.train(make, resume=path, rate=0.002, network=NETWORKS[0])
    assert same(resumed.weights, whole.weights) and resumed.settings == whole.settings


def test_the_text_of_the_choices_gives_back_the_plain_ones():
    plain = dict(a=0.5, b="x, c=(", d=(1, [2]), e=None, f="it's", z={"k": 1})
    others = dict(g=NETWORKS[0], h=np.arange(3, dtype=np.int8), i=len, j=list(range(99)), k=same)
    assert read_choices(write_choices(plain | others)) == plain | dict.fromkeys(others, ...)


def greedy(position):
    return position.legal_moves[-1]


@pytest.mark.parametrize("setting", ["opponent", "test_against"])
@pytest.mark.parametrize("name", ["champion.npz", "mine.npz", "heur.npz", greedy])
def test_resuming_asks_for_my_player_whatever_its_name(setting, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if isinstance(name, str):
        shutil.copy(FILES / "format-2-own.npz", name)
        shutil.copy(FILES / "format-2-own.npz", "mine")
    given = dict(size=4, games=1, test_against=()) | {setting: name}
    ol.train(make_counter, checkpoint="run.npz", **given)
    with pytest.raises(ol.OthelloError, match=f"Give {setting}= again"):
        ol.train(make_counter, resume="run.npz", games=40)
    assert ol.train(make_counter, resume="run.npz", games=40, **{setting: name}).games >= 40


@pytest.mark.parametrize(
    "name", ["heur", "minimax-2", "champion", "self-taught", "alphazero", "heur-depth-2+exact-4"]
)
def test_the_courses_players_are_not_taken_for_namesakes(name):
    assert not is_namesake(ol.player(name))
    assert is_namesake(ol.player("bench").renamed(name))


def test_a_saved_run_opens_with_its_make_agent_and_the_settings_that_it_had(tmp_path):
    def make(env, scale=1.0, network=None):
        own = network or OwnNetwork()
        agent = make_counter(env, network=own)
        return replace(agent, network=lambda weights, boards: scale * own(weights, boards))

    path, position = tmp_path / "agent.npz", ol.Position(size=4)
    run = ol.train(make, size=4, scale=0.5, games=20, test_against=())
    run.save(path)
    assert ol.move_values(ol.load_run(path, agent=make), position) == ol.move_values(run, position)
    ol.train(make, size=4, network=OwnNetwork(), games=20, test_against=()).save(path)
    with pytest.raises(ol.OthelloError, match="Give the run's network again"):
        ol.load_run(path, agent=make)
    assert ol.load_run(path, agent=partial(make, network=OwnNetwork())).games >= 20


def test_an_interrupt_while_compiling_is_an_interrupt_and_leaves_no_checkpoint(tmp_path):
    def step(*arguments):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as raised:
        ol.train(replace(make_counter(ENV), step=step), checkpoint=tmp_path / "run.npz", **SHORT)
    assert not hasattr(raised.value, "run") and not os.listdir(tmp_path)


def test_an_interrupt_stops_its_cell_and_says_how_to_get_the_agent(tmp_path, capsys):
    shell, file = InteractiveShell.instance(), tmp_path / "good.npz"
    file.write_text("hours of work")
    try:
        shell.push(dict(ol=ol, until=train_until, agent=make_counter(ENV), S=SHORT, file=file))
        stopped = shell.run_cell("until(250, agent, **S).save(file)")
        assert isinstance(stopped.error_in_exec, KeyboardInterrupt)
        assert "run = ol.stopped_run()" in capsys.readouterr().out
        run = shell.run_cell("ol.stopped_run()").result
    finally:
        InteractiveShell.clear_instance()
    assert file.read_text() == "hours of work"
    assert run.curve.games == [0, 200]
    assert repr(run) == f"<run counter-self: {run.games} games of 400>"


def test_a_script_that_is_interrupted_leaves_its_agent_in_a_file(tmp_path, monkeypatch):
    monkeypatch.delattr(sys, "ps1", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(KeyboardInterrupt) as raised:
        train_until(100, make_counter(ENV), **SHORT)
    (file,) = tmp_path.rglob("*.npz")
    assert str(file) in str(raised.value)
    assert same(ol.load_run(file).weights, raised.value.run.weights)


def test_a_checkpoint_that_cannot_be_written_keeps_the_run(tmp_path):
    (folder := tmp_path / "gone").mkdir()
    remove = partial(shutil.rmtree, folder, ignore_errors=True)
    with pytest.raises(ol.OthelloError, match="Cannot save") as raised:
        train_until(100, make_counter(ENV), remove, checkpoint=folder / "run.npz", **SHORT)
    assert raised.value.run is ol.stopped_run() and ol.stopped_run().games >= 200


def test_two_trainings_cannot_share_a_checkpoint(tmp_path):
    path, refusals = tmp_path / "run.npz", []

    def start_another():
        with pytest.raises(ol.OthelloError, match="Another training is writing") as raised:
            ol.train(make_counter(ENV), checkpoint=path, resume=path if path.exists() else None)
        refusals.append(raised)

    train_until(0, make_counter(ENV), start_another, checkpoint=path, **SHORT)
    assert len(refusals) > 2 and os.listdir(tmp_path) == ["run.npz"]


def test_save_keeps_a_checkpoint_whole(tmp_path):
    path = tmp_path / "run.npz"
    early = interrupted(100, make_counter, size=4, checkpoint=path, **SHORT)
    late = ol.train(make_counter, resume=path, checkpoint=path)
    before = path.read_bytes()
    for other in (early, replace(late, settings=replace(late.settings, seed=1))):
        with pytest.raises(ol.OthelloError, match="checkpoint of another run, or of a later"):
            other.save(path)
    assert path.read_bytes() == before
    late.save(path)
    assert ol.load_run(path).state is not None


@pytest.mark.full
def test_training_works_with_64_bit_numbers_switched_on():
    program = """
import othello_lib as ol
from othello_lib.agents import q
ol.train(q.make_agent, size=4, opponent="rand", games=20, test_against=())
assert ol.train("q", games=10).done and ol.train("td-features", moves=10, test_against=()).done
assert ol.best_move("self-taught-simulations-4", ol.Position())
"""
    subprocess.run(
        [sys.executable, "-c", program], env=os.environ | {"JAX_ENABLE_X64": "1"}, check=True
    )


def test_weights_that_become_nan_stop_the_linear_method():
    with pytest.raises(ol.OthelloError, match="diverged") as raised:
        ol.train("td-features", learning_rate=0.01, test_against=())
    assert np.isfinite(jax.tree.leaves(raised.value.run.weights)).all()
