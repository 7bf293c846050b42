"""Notebooks and entries as a class might hand them in."""

import json
import os
import sys
import tempfile
import textwrap
from contextlib import ExitStack, chdir, contextmanager
from functools import cache, partial
from pathlib import Path
from unittest.mock import patch

import jax
import nbformat
import numpy as np

import othello_lib as ol
from othello_course import exercises
from othello_course.classroom.hand_in import HandIn
from othello_course.classroom.handout import handout
from othello_course.classroom.judging import Judge
from othello_course.classroom.sheet import Sheet, exercise_in
from othello_course.classroom.shell import LEFT_OUT
from othello_course.exercises.source import ready_to_paste
from othello_lib import toolbox
from othello_lib.learn.agent import network_player
from othello_lib.learn.settings import Settings


@cache
def sheet_of(number, seed=None):
    return Sheet(number, seed)


def right_answer(sheet, name):
    if problem := sheet.problems.get(name):
        return problem.stub.removesuffix("    ...") + textwrap.indent(problem.solution, "    ")
    reference = exercises.EXERCISES[name].reference
    return ready_to_paste(reference, already_there=sheet.rubric.exercises)


def filled_in(sheet, **own):
    """The hand-out with right answers to the lesson's exercises, but for those given here."""
    notebook = handout(sheet)
    for cell in notebook.cells:
        if (name := exercise_in(cell)) in own:
            cell.source = own[name] or cell.source
        elif name and name not in sheet.problems:
            cell.source = right_answer(sheet, name)
    return notebook


def save(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


@contextmanager
def as_if_in_another_process():
    """A new current folder. Whatever a marking shell changes here is put back afterwards."""
    for name in dir(toolbox):
        getattr(toolbox, name)  # a module that was first imported in here would keep the changes
    changed = {ol: LEFT_OUT, toolbox: ["check", "answer"], exercises: ["check", "answer"]}
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.enter_context(chdir(folder))
        stack.enter_context(patch.dict(os.environ, IPYTHONDIR=folder))
        stack.enter_context(patch.object(sys, "path", list(sys.path)))
        stack.callback(sys.modules.update, __main__=sys.modules["__main__"])
        for module, names in changed.items():
            for name in names:
                stack.callback(setattr, module, name, getattr(module, name))
        yield


def faults(sheet, notebook, only=None, modules=None):
    """Judged in this process, which is quicker than `othello mark`, and has no limits."""
    found = {}
    with as_if_in_another_process():
        path = Path("in/a.ipynb")
        path.parent.mkdir()
        path.write_text(json.dumps(notebook))
        for name, text in (modules or {}).items():
            path.with_name(name).write_text(text)
        hand_in = HandIn(path, sheet.rubric)
        assert hand_in.notes == []
        judge = Judge(hand_in, only or list(sheet.rubric.exercises), 30, {})
        judge(lambda fault=(), **_: found.update(fault))
    return {name: found[name] or None for name in only or sheet.rubric.exercises}


def onnx_model(nodes, constants=None, boards=("n", 8, 8, 3)):
    """A graph from "boards" to "values". A node is (operator, inputs, output)."""
    from onnx import TensorProto, helper, numpy_helper

    nodes = [helper.make_node(n[0], n[1], [n[2]]) if type(n) is tuple else n for n in nodes]
    graph = helper.make_graph(
        nodes,
        "entry",
        [helper.make_tensor_value_info("boards", TensorProto.FLOAT, boards)],
        [helper.make_tensor_value_info("values", TensorProto.FLOAT, None)],
        [numpy_helper.from_array(np.asarray(v), name) for name, v in (constants or {}).items()],
    )
    return helper.make_model(graph, opset_imports=[helper.make_opsetid("", 18)], ir_version=9)


def onnx_mlp(weights):
    """The same network as an ol.MLP with one hidden layer."""
    nodes = [
        ("Flatten", ["boards"], "flat"),
        ("Gemm", ["flat", "weight0", "bias0"], "sums"),
        ("Relu", ["sums"], "units"),
        ("Gemm", ["units", "weight1", "bias1"], "out"),
        ("Tanh", ["out"], "values"),
    ]
    return onnx_model(nodes, {f"{k}{n}": v for n in (0, 1) for k, v in weights[n].items()})


def untrained(seed, hidden=8, outputs="moves", size=8):
    """A run with random weights, made without compiling a training."""
    network = ol.MLP(hidden=(hidden,), outputs=outputs, size=size)
    settings = Settings("own", games=1, size=size)
    settings = Settings.checked(settings.stored() | {"test_every": 1})
    make_player = partial(network_player, network, size)
    return ol.Run(settings, network.init(jax.random.key(seed)), make_player, network)
