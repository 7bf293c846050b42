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


def examples_of(name):
    return re.findall(r"```python\n(.*?)```", page(name), re.DOTALL)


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
    examples = examples_of(name)
    assert examples
    exec("\n".join(examples), names := {})
    if name == "docs/projects.md":
        run = names["run"]
        assert written_to_tensorboard(tmp_path / "runs/q", "test/heur") == run.curve.games
        assert written_to_tensorboard(tmp_path / "runs/q", "train/loss") == run.logs["games"]


def written_to_tensorboard(folder, tag):
    """The steps at which a tag has a value. Each event stands between a length and checksums."""
    from tensorboardX.proto.event_pb2 import Event

    (path,) = folder.iterdir()
    content, steps = path.read_bytes(), []
    while content:
        end = 12 + int.from_bytes(content[:8], "little")
        event, content = Event.FromString(content[12:end]), content[end + 4 :]
        steps += [event.step for value in event.summary.value if value.tag == tag]
    return steps


@pytest.mark.slow
def test_the_debugging_examples_show_what_the_page_says(monkeypatch, capsys):
    stops, names, shown = [], {}, []
    monkeypatch.setattr("sys.breakpointhook", lambda: stops.append(True))
    for example in examples_of("docs/debugging.md"):
        exec(example, names)
        shown.append(capsys.readouterr().out)
    _, boards, wins, _, in_a_scan, nan = shown
    assert "rewards [0. 0.] in 2 games" in boards and "a b c d" in boards
    assert 0 < wins.count("won") < boards.count("rewards")
    assert stops and "so far 0.0" in in_a_scan
    assert "it made a NaN" in nan and "See bad_mask" in nan


@pytest.mark.parametrize(
    "how_many", [pytest.param(2, marks=pytest.mark.slow), pytest.param(3, marks=pytest.mark.full)]
)
def test_a_game_of_ones_own_is_trained_and_studied(how_many, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = examples_of("docs/other-games.md")
    assert len(examples) == 3 and examples[0].count("\n") < 40
    exec("\n".join(examples[:how_many]), names := {})
    for name in names.get("methods", ()):
        assert names["results"].estimate(name, "rand").mean > 0.8


@pytest.mark.full
def test_the_study_of_another_game_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = (each for each in examples_of("docs/studies.md") if "from_pgx" in each)
    exec(example, names := {"ol": ol})
    assert names["results"].estimate("q", "rand").mean > 0.7


@pytest.mark.slow
@pytest.mark.parametrize("path", results_page.PAGES, ids=lambda path: path.name)
def test_the_computed_parts_of_a_page_are_those_of_the_stored_runs(path):
    assert page(path) == results_page.renewed(page(path)), "Run: python -m tools.results_page"


def test_the_results_can_be_taken_in():
    findings = page("README.md").split("## Results")[1].split("\n## ")[0]
    assert len(findings.split()) <= 150
    assert len(page("README.md").split()) <= 700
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
