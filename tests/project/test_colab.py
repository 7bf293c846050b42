"""The course among Colab's versions of Python, the kernel and the widgets.

Colab itself is out of reach: its page, its widget manager and its `google.colab` package.
"""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata, util
from itertools import pairwise
from unittest.mock import Mock

import nbformat
import pytest
from lessons import LESSONS, ROOT
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from packaging.requirements import Requirement

from othello_lib.show.still import SPARE, WIDGET_VIEW
from tools import colab
from tools.local_server import serve

# From pip-freeze.txt in https://github.com/googlecolab/backend-info.
KEPT = {
    "anywidget": "0.9.21",
    "ipykernel": "6.17.1",
    "ipython": "7.34.0",
    "ipywidgets": "7.7.1",
    "jupyter_client": "7.4.9",
    "jupyter_core": "5.9.1",
    "jupyter_server": "2.20.0",
    "jupyterlab_widgets": "3.0.17",
    "matplotlib": "3.10.0",
    "nbclassic": "1.3.3",
    "notebook": "6.5.7",
    "numpy": "2.1.3",
    "optax": "0.2.8",
    "pyzmq": "27.0.2",
    "scipy": "1.16.3",
    "tornado": "6.6",
    "tqdm": "4.67.3",
    "traitlets": "5.7.1",
    "widgetsnbextension": "3.6.10",
}
OTHERS = ["jax==0.7.2", "jaxlib==0.7.2", "pytest==8.4.2"]
# A lesson, and the kinds of widget that it is there for.
SHOWS = {
    "00": ["<board", "<progress", "The learning curve so far"],
    "05": ["SelectionSliderModel"],
    "09": ["<review"],
}


def test_no_floor_is_above_what_colab_has():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name in KEPT]
    assert needs
    assert [need.name for need in needs if KEPT[need.name] not in need.specifier] == []


@pytest.mark.parametrize("plugin", [None, "jax_cuda12_plugin", "jax_cuda13_plugin", "libtpu"])
def test_the_install_upgrades_an_accelerators_plugin_with_jax(plugin, monkeypatch):
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    monkeypatch.setattr(util, "find_spec", lambda name: name == plugin)
    shell = Mock()
    exec(colab.INSTALL, {"get_ipython": lambda: shell})
    asked = map(Requirement, shell.run_line_magic.call_args.args[1].split()[2:])
    extras = [extra for need in asked if need.name == "jax" for extra in need.extras]
    brought = {
        need.name.replace("-", "_")
        for need in map(Requirement, metadata.requires("jax"))
        if need.marker and any(need.marker.evaluate({"extra": extra}) for extra in extras)
    }
    assert brought - {"jaxlib", "requests"} == {plugin} - {None}


def run(*command, folder=None):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python_3_13(folder):
    found = shutil.which("python3.13")
    # pyenv leaves a name on PATH for a Python that is not switched on.
    if found and subprocess.run([found, "-c", "import ensurepip"]).returncode == 0:
        return found
    if not shutil.which("micromamba"):
        pytest.skip("Colab has Python 3.13. Put python3.13 or micromamba on PATH.")
    channel = ["--override-channels", "-c", "conda-forge"]
    run("micromamba", "create", "-y", "-q", "-p", folder, *channel, "python=3.13")
    return folder / "bin/python"


def execute(notebook, environment):
    """Run it on the environment's kernel, away from the checkout. Any error or warning fails."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(environment / "share/jupyter"))
        folder = {"metadata": {"path": str(environment)}}
        NotebookClient(notebook, timeout=600, kernel_name="colab", resources=folder).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    return outputs


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """Colab's versions, and then the course, put there by a lesson's install cell."""
    if os.name != "posix":
        pytest.skip("knows only POSIX's environments")
    folder = tmp_path_factory.mktemp("colab")
    python = folder / "bin/python"
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        run(python_3_13(tmp_path_factory.mktemp("conda") / "python"), "-m", "venv", folder)
        pins = [f"{name}=={version}" for name, version in KEPT.items()]
        run(python, "-m", "pip", "install", "--no-compile", *pins, *OTHERS)
        run(python, "-m", "ipykernel", "install", "--sys-prefix", "--name", "colab")
        cells = [
            "import sys, numpy, matplotlib.pyplot\nsys.modules['google.colab'] = sys",
            colab.INSTALL.replace("ADDRESS", ROOT.as_uri()),
            "del sys.modules['google.colab']",  # JAX would look inside it
            # In the same kernel, as nobody is asked to restart it.
            "import othello_lib as ol\nol.match('heur', 'rand')",
            f"assert ol.__file__.startswith({str(folder)!r})",
        ]
        execute(new_notebook(cells=list(map(new_code_cell, cells))), folder)
        yield folder


@pytest.mark.full
def test_the_install_leaves_the_kernel_and_the_widgets_alone(environment):
    listed = run(environment / "bin/python", "-m", "pip", "list", "--format=json")
    versions = {each["name"].replace("-", "_"): each["version"] for each in json.loads(listed)}
    assert {name: versions[name] for name in KEPT} == KEPT


@pytest.mark.full
@pytest.mark.parametrize("number", SHOWS)
def test_a_lesson_runs_with_live_widgets_and_their_stills(environment, number):
    notebook = nbformat.read(LESSONS[number], as_version=4)
    outputs = execute(notebook, environment)
    (widgets,) = notebook.metadata.widgets.values()
    stills = [output.data for output, after in pairwise(outputs) if SPARE in str(after.get("data"))]
    assert stills
    for data in stills:
        assert data[WIDGET_VIEW]["model_id"] in widgets["state"]
        assert "image/png" in data or "image/svg+xml" in data
    shown = json.dumps([widgets, outputs])
    assert [kind for kind in SHOWS[number] if kind not in shown] == []


@pytest.mark.full
def test_the_widgets_and_interrupts_pass_their_own_tests(environment):
    tests = [
        "tests/show/test_board.py",
        "tests/show/test_slider.py",
        "tests/games/test_review.py",
        "tests/learn/test_checkpoints.py::test_an_interrupt_stops_its_cell_and_says_how_to_get_the_agent",
    ]
    # This is all that ipywidgets 7 says of a keyword that only 8 knows.
    options = ["-q", "-o", "addopts=", "-W", "error:Passing unrecognized arguments"]
    run(environment / "bin/python", "-m", "pytest", *options, *tests, folder=ROOT)


@pytest.mark.full
def test_othello_start_works_there_too(environment, tmp_path):
    first = f"notebooks/{LESSONS['00'].name}"
    with serve(tmp_path, tmp_path, [str(environment / "bin/othello"), "start"]) as server:
        assert server.ask("").url.split("?")[0] == f"{server.url}lab/tree/{first}"
        printed = server.run(first, "import ipykernel; print(ipykernel.__version__)")
        assert printed.strip() == KEPT["ipykernel"]
