"""A network in an ONNX file plays as it does in JAX, and may do nothing else."""

import numpy as np
import pytest
from hand_ins import onnx_mlp, onnx_model, untrained

import othello_lib as ol
from othello_lib.game.position import replay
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
        (onnx_model(LINEAR, WEIGHT, (1, 8, 8, 3)), "number of boards is fixed"),
        (onnx_model(LINEAR, WEIGHT, ("n", 3, 8, 8)), r"\(n, 8, 8, 3\), but it has .*3, 8, 8"),
        (onnx_model(LINEAR, {"weight": np.ones((192, 65), np.float32)}), r"shape \(3, 65\)"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_not_a_plain_network_is_refused(tmp_path, monkeypatch, model, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weights.bin").write_bytes(WEIGHT["weight"].tobytes())
    with pytest.raises(ol.OthelloError, match=cause):
        opened(model, tmp_path / "entry.onnx")
