"""The examples of docs/pytorch.md run, and do what the page says."""

import csv
import re
import shlex

import jax
import numpy as np
import pytest
from lessons import ROOT

import othello_lib as ol
from othello_course.commands.cli import main
from othello_lib.agents import q
from othello_lib.game.position import replay
from othello_lib.toolbox import WON_GAME

pytestmark = pytest.mark.full

PAGE = (ROOT / "docs/pytorch.md").read_text(encoding="utf-8")
SHARED, *EXAMPLES = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


def needs(module):
    return pytest.importorskip(module, reason="needs `pip install -r requirements-pytorch.txt`")


def examples_of(library):
    return [each for each in EXAMPLES if each.startswith(f"# {library}\n")]


def names_after(*examples):
    exec("\n".join(examples), names := {"__name__": "__main__"})
    return names


@pytest.fixture
def torch():
    torch = needs("torch")
    torch.set_num_threads(1)
    return torch


def test_every_example_has_a_test():
    tested = "PyTorch", "JAX", "Flax", "Equinox", "MaskablePPO"
    assert {each for library in tested for each in examples_of(library)} == set(EXAMPLES)


def test_both_updates_give_the_same_weights(torch):
    in_torch, in_jax = (names_after(SHARED, examples_of(each)[0]) for each in ("PyTorch", "JAX"))

    def torch_weights():
        arrays = [each.detach().numpy().T.copy() for each in in_torch["network"].parameters()]
        return [{"weight": arrays[n], "bias": arrays[n + 1]} for n in (0, 2)]

    weights, learn = torch_weights(), jax.jit(in_jax["learn"])
    opt_state = in_jax["optimiser"].init(weights)
    env_state = in_jax["env"].reset(jax.random.key(0), 64)
    for key in jax.random.split(jax.random.key(1), 20):  # past the end of every first game
        env_state, batch = in_jax["play"](env_state, key)
        in_torch["learn"](*map(torch.from_dlpack, batch))
        weights, opt_state = learn(weights, opt_state, *batch)
    for ours, theirs in zip(*map(jax.tree.leaves, (weights, torch_weights())), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-4)


@pytest.mark.parametrize("library", ["PyTorch", "JAX"])
def test_the_small_agent_learns(library, request):
    if library == "PyTorch":
        request.getfixturevalue("torch")
    assert names_after(SHARED, *examples_of(library))["result"].score > 0.6


@pytest.mark.parametrize("library", ["Flax", "Equinox"])
def test_another_librarys_network_learns_and_opens_again(library, tmp_path):
    needs(library.lower())
    run = names_after(*examples_of(library))["run"]
    first, *_, last = run.curve.scores["rand"]
    assert last > max(0.55, first + 0.05)
    with pytest.warns(UserWarning, match="not your code"):
        run.save(tmp_path / "agent.npz")
    opened = ol.load_run(tmp_path / "agent.npz", agent=q.make_agent(ol.Env(size=4), run.network))
    assert ol.move_values(opened, ol.Position(size=4)) == ol.move_values(run, ol.Position(size=4))


def test_maskable_ppo_enters_the_league_and_plays_as_it_was_trained(torch, tmp_path, monkeypatch):
    for module in "sb3_contrib", "onnxscript", "onnxruntime":
        needs(module)
    monkeypatch.chdir(tmp_path)
    model = names_after(*examples_of("MaskablePPO"))["model"]
    env, entry = ol.Env(), ol.player("entries/maskable-ppo.onnx")
    assert ol.match(entry, "rand").interval[0] > 0.5

    positions = replay(WON_GAME)[1][:-1]
    games = env.games(positions)
    obs, masks = np.array(env.observe(games)), np.array(env.legal(games))
    actions, _ = model.predict(obs, action_masks=masks, deterministic=True)
    chosen = [f"{'abcdefgh'[action % 8]}{action // 8 + 1}" for action in actions]
    assert [ol.best_move(entry, position) for position in positions] == chosen

    (command,) = re.findall(r"```sh\nothello (.*?)\n```", PAGE)
    assert main(shlex.split(command)) == 0
    with open("league.csv", encoding="utf-8-sig") as table:
        (row,) = (each for each in csv.DictReader(table) if "maskable-ppo" in each["player"])
    assert not row["forfeit"] and int(row["games"]) == 472
