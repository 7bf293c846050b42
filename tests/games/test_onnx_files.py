"""A network in an ONNX file plays as it does in JAX, and may do nothing else."""

import re
import sys
from dataclasses import replace
from functools import partial

import jax
import numpy as np
import pytest
from hand_ins import onnx_mlp, onnx_model, untrained
from lessons import ROOT

import othello_lib as ol
from othello_lib.game.position import replay
from othello_lib.learn.agent import network_player
from othello_lib.toolbox import WON_GAME

onnx = pytest.importorskip("onnx")
pytest.importorskip("onnxruntime")
LINEAR = [("Flatten", ["boards"], "flat"), ("MatMul", ["flat", "weight"], "values")]
WEIGHT = {"weight": np.ones((192, 64), np.float32)}
A_PASS = "-X-XXXXOOOOOOOO-XXXXXOXOXXOOOXXOXXOOXXXOXXOXOOXOOXXOOOOOXXOOOOOO O"


def opened(model, path):
    path.write_bytes(model if isinstance(model, bytes) else model.SerializeToString())
    return ol.player(path)


@pytest.mark.parametrize("outputs", ["moves", "board"])
def test_it_values_moves_as_the_same_network_does_in_jax(tmp_path, outputs):
    run = untrained(0, outputs=outputs)
    player, passing = (
        opened(onnx_mlp(run.weights), tmp_path / "Mine.ONNX"),
        ol.Position.from_text(A_PASS),
    )
    for position in [*replay(WON_GAME)[1][-2::-6], passing, passing.play(passing.legal_moves[0])]:
        in_jax = {move: 2 * value - 1 for move, value in ol.move_values(run, position).items()}
        assert ol.move_values(player, position) == pytest.approx(in_jax, abs=1e-5)


def elsewhere(in_a_node):
    model = onnx_model(LINEAR, WEIGHT)
    weight = model.graph.initializer[0]
    onnx.external_data_helper.set_external_data(weight, "weights.bin")
    weight.ClearField("raw_data")
    if in_a_node:
        return onnx_model(
            [onnx.helper.make_node("Constant", [], ["weight"], value=weight), *LINEAR]
        )
    return model


def branching():
    inner = onnx_model(LINEAR, WEIGHT).graph
    node = onnx.helper.make_node("If", ["yes"], ["values"], then_branch=inner, else_branch=inner)
    return onnx_model([node], {"yes": True})


def choosing(kind):
    """A policy as Stable-Baselines3 exports it, with the action first. This one always says g5."""
    nodes = [
        LINEAR[0],
        ("MatMul", ["flat", "weight"], "logits"),
        onnx.helper.make_node("ArgMax", ["logits"], ["square"], axis=1, keepdims=0),
        onnx.helper.make_node("Cast", ["square"], ["values"], to=kind),
    ]
    model = onnx_model(nodes, {"weight": WEIGHT["weight"] * (np.arange(64) == 38)})
    model.graph.output[0].type.tensor_type.elem_type = kind
    return model


@pytest.mark.parametrize(
    "model, cause",
    [
        (b"not a model", "cannot be used"),
        (b"", "cannot be used"),
        (elsewhere(in_a_node=False), "weights in another file"),
        (elsewhere(in_a_node=True), "weights in another file"),
        (branching(), "a loop or a branch"),
        (
            onnx_model([onnx.helper.make_node("PyOp", ["boards"], ["values"], domain="mine")]),
            "'PyOp' is not one of ONNX's standard operators",
        ),
        (onnx_model(LINEAR, WEIGHT, (5000, 8, 8, 3)), "takes 5,000 boards at once"),
        (choosing(onnx.TensorProto.INT64), r"is a tensor\(int64\).*not the chosen square"),
        (choosing(onnx.TensorProto.FLOAT), "from 38 to 38.*not the chosen square"),
        (onnx_model(LINEAR, {"weight": np.full((192, 1), 0.03, np.float32)}), "with tanh"),
        (onnx_model(LINEAR, {"weight": WEIGHT["weight"] * np.nan}), "values are NaN"),
        (onnx_model(LINEAR, WEIGHT, ("n", 3, 8, 8)), r"\(n, 8, 8, 3\), but it has .*3, 8, 8"),
        (onnx_model(LINEAR, {"weight": np.ones((192, 65), np.float32)}), r"shape \(100, 65\)"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_not_a_plain_network_is_refused(tmp_path, monkeypatch, model, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weights.bin").write_bytes(WEIGHT["weight"].tobytes())
    with pytest.raises(ol.OthelloError, match=cause):
        opened(model, tmp_path / "entry.onnx")


@pytest.mark.parametrize("boards", [1, 3, 64])
def test_a_fixed_number_of_boards_plays_as_a_free_one(tmp_path, boards):
    model = onnx_mlp(untrained(0, outputs="board").weights)
    free, position = opened(model, tmp_path / "free.onnx"), ol.Position.from_moves("f5 d6")
    model.graph.input[0].type.tensor_type.shape.dim[0].dim_value = boards
    found = ol.move_values(opened(model, tmp_path / "fixed.onnx"), position)
    assert found == pytest.approx(ol.move_values(free, position), abs=1e-6)


def test_without_onnx_runtime_the_error_says_which_python_has_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(ol.OthelloError, match=r"Python 3\.14 and older.*pip install"):
        opened(onnx_model(LINEAR, WEIGHT), tmp_path / "entry.onnx")


def own_tables(weights, boards):
    places = (boards[..., 0] - boards[..., 1] + 1).reshape(len(boards), 64).astype(int)
    return jax.numpy.tanh(weights[places + 3 * np.arange(64)].sum(axis=-1))


own_tables.init = lambda key: jax.numpy.zeros(192)


@pytest.mark.full
@pytest.mark.parametrize(
    "network",
    [
        ol.MLP(hidden=(2048,)),  # 2 MB
        ol.MLP(outputs="board"),
        ol.ConvNet(outputs="both"),
        ol.NTuples(stages=4),
        ol.NTuples(outputs="moves"),  # 1.5 MB
        own_tables,
    ],
    ids=["mlp", "mlp-board", "convnet", "ntuples", "ntuples-moves", "own"],
)
def test_the_manuals_export_from_jax_plays_as_the_run_does(tmp_path, monkeypatch, network):
    pytest.importorskip("jax2onnx", reason="needs `pip install jax2onnx`")
    rng, shapes = np.random.default_rng(0), jax.eval_shape(network.init, jax.random.key(0))
    weights = jax.tree.map(lambda each: jax.numpy.asarray(rng.normal(0, 0.05, each.shape)), shapes)
    make_player = partial(network_player, network, 8)
    run = replace(untrained(0), network=network, weights=weights, make_player=make_player)
    page = (ROOT / "docs/class-league.md").read_text(encoding="utf-8")
    (recipe,) = (each for each in re.findall("```py\n(.*?)```", page, re.DOTALL) if "jax" in each)
    monkeypatch.chdir(tmp_path)
    exec(recipe, {"run": run})
    assert [path.name for path in tmp_path.iterdir()] == ["agent.onnx"]
    for position in replay(WON_GAME)[1][:-1]:
        assert ol.best_move("agent.onnx", position) == ol.best_move(run, position)
