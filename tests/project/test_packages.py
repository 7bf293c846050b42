"""The library stands by itself. `lint-imports` checks the layers of both packages."""

import subprocess
import sys
from graphlib import TopologicalSorter

import grimp
from lessons import ROOT

import othello_lib as ol
from othello_course.names import HOMES
from othello_lib import lazy, toolbox


def test_importing_the_library_loads_nothing_of_the_course_and_nothing_heavy():
    code = "import sys, othello_lib as ol; ol.Env(opponent='heur'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).split()
    packages = {name.partition(".")[0] for name in loaded}
    assert "jax" in packages
    assert not packages & {"othello_course", "matplotlib", "loky", "IPython", "ipywidgets"}


def test_every_name_that_is_loaded_when_first_used_can_be_found():
    for module, names in (ol, ol.__all__), (toolbox, toolbox.__all__), (lazy, HOMES):
        assert [name for name in names if not hasattr(module, name)] == []
    assert not any(hasattr(module, "no_such_name") for module in (ol, toolbox, lazy))


def test_just_two_of_the_librarys_files_name_the_course():
    files = (ROOT / "othello_lib").rglob("*.py")
    naming = {path.name for path in files if "othello_course" in path.read_text(encoding="utf-8")}
    assert naming == {"lazy.py", "mistakes.py"}


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("othello_lib", "othello_course", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # a cycle raises an error that names it
    assert order.index("othello_lib.game.rules") < order.index("othello_course.commands.cli")
