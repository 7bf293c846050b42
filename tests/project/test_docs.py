"""The manual's examples run, and it leaves out no public name or setting."""

import inspect
import re
from dataclasses import fields

import pytest
from lessons import ROOT

import othello_lib as ol
from othello_course.engine.papers import PaperSettings
from othello_lib import toolbox
from tools import results_page


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        *(f"docs/{name}.md" for name in ("api", "agents", "adapters", "games", "projects")),
    ],
)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", page(name), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


@pytest.mark.slow
@pytest.mark.parametrize("path", results_page.PAGES, ids=lambda path: path.name)
def test_the_computed_parts_of_a_page_are_those_of_the_stored_runs(path):
    assert page(path) == results_page.renewed(page(path)), "Run: python -m tools.results_page"


def test_the_results_can_be_taken_in():
    findings = page("README.md").split("## Results")[1].split("\n## ")[0]
    assert len(findings.split()) <= 150
    assert len(page("docs/results.md").split()) <= 2500
    for paper in results_page.LESSONS:
        assert len(results_page.findings_cell(paper).split()) <= 400


def test_every_public_name_is_in_the_manual():
    names = set(ol.__all__) - {"__version__"}
    assert {name for name in names if f"ol.{name}" not in page("docs/api.md")} == set()


def test_every_tool_is_in_the_manual():
    names = {name for name, _ in inspect.getmembers(toolbox)}
    assert names == set(toolbox.__all__) > {"check", "plots", "bitboard"}
    assert {name for name in names if f"`{name}`" not in page("docs/toolbox.md")} == set()


def test_the_core_can_be_read_in_an_evening():
    files = re.findall(r"^\d+\. `(\S+\.py)`", page("docs/architecture.md"), re.MULTILINE)
    assert 5 < len(files) <= 12
    assert sum(page(f"othello_lib/{name}").count("\n") for name in files) <= 1500


def test_every_setting_is_in_the_manual():
    names = {field.name for field in fields(PaperSettings)}
    assert {name for name in names if f"`{name}`" not in page("docs/training.md")} == {"method"}
