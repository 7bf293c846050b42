"""A study of one's own, read from its folder alone, and with every seed's agent."""

import json
import shutil
from dataclasses import replace

import pytest

import othello_lib as ol
from othello_course.commands.cli import main
from othello_lib.agents import q
from othello_lib.toolbox import report

pytestmark = pytest.mark.slow
BRIEF = dict(games=200, size=4, test_against="rand")
CLAIM = ol.Claim("It learns", [ol.Comparison([("page", "rand")], "above", 0.1)], "unseen")
STUDY = ol.Study("mine", {"page": BRIEF | dict(method=q.make_agent)}, 2, [CLAIM], keep_agents=True)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return ol.reproduce(STUDY, out=tmp_path_factory.mktemp("runs"), workers=1, progress=False)


@pytest.fixture
def here(finished, tmp_path, monkeypatch):
    shutil.copytree(finished.folder, tmp_path / "results")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "results" / "mine"


@pytest.mark.parametrize(
    "words",
    [
        "mine",
        "mine --out results",
        "--out results",
        "results/mine/",
        "--out results/mine",
        "results",
    ],
)
def test_the_command_reports_it_as_the_study_itself_would(finished, here, capsys, words):
    assert main(["report", *words.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"mine": json.loads(json.dumps(report(finished)))}


def test_runs_without_a_declaration_open_with_their_study_or_by_name(finished, here):
    (here / "study.json").unlink()
    assert report(ol.load_results(STUDY)) == report(finished)
    found = report(ol.load_results("mine"))
    assert found["tables"] == report(finished)["tables"] and found["claims"] == []


@pytest.mark.parametrize("name", ["lspi", "double-q", "ntuple"])
def test_the_papers_methods_can_be_read_back_too(tmp_path, name):
    ours = ol.load_results(name)
    shutil.copytree(ours.folder / name, tmp_path / "copy")
    copy = ol.reproduce(
        replace(ours.study, name="copy", published={}), out=tmp_path, progress=False
    )
    assert report(ol.load_results("copy", tmp_path)) == report(copy)


def test_a_declaration_with_the_tables_of_an_earlier_release_opens(finished, here):
    stored = json.loads((here / "study.json").read_bytes()) | {"tables": []}
    for claim in stored["claims"]:
        del claim["by_paper"], claim["comparisons"][0]["main"]
    (here / "study.json").write_text(json.dumps(stored))
    assert report(ol.load_results("mine")) == report(finished)


def test_a_damaged_declaration_is_named(here, capsys):
    (here / "study.json").write_text("{}")
    assert main(["report", "mine"]) == 1
    assert f"{here / 'study.json'} is damaged: it has no 'format'" in capsys.readouterr().err


def test_it_cannot_be_run_from_its_folder(here):
    with pytest.raises(ol.OthelloError, match="declare it in Python"):
        ol.reproduce(ol.load_results("mine").study)


def test_every_seeds_agent_is_kept(here):
    results = ol.load_results("mine")
    for seed in (0, 1):
        score = ol.match(results.player("page", seed), "heur").score
        assert score == results.scores("page", "heur")[seed]
    (here / "page" / "agent-1.npz").unlink()
    with pytest.raises(ol.OthelloError, match="keep_agents=True"):
        results.player("page", 1)
