"""What a notebook is sent during a long wait. See also browser/."""

import base64
import re
from xml.etree import ElementTree

import pytest

import othello_lib as ol
from othello_lib.show import progress


@pytest.fixture
def shown(monkeypatch):
    """The HTML of each display, and whether it replaced the one before."""
    displays = []

    def display(content, display_id, update):
        displays.append((content, update))

    monkeypatch.setattr(progress, "in_notebook", lambda: True)
    monkeypatch.setattr(progress, "display_unstored", display)
    return displays


def test_a_training_has_one_output_that_ends_with_its_whole_curve(shown):
    run = ol.train("q", games=200, test_every=100, test_against={"<b>": "rand"})
    assert [update for _, update in shown] == [False] + [True] * (len(shown) - 1)
    first, last = shown[0][0], shown[-1][0]
    assert "Compiling…" in first and "<img" not in first
    assert f"200 of 200 games. Score {run.curve.scores['<b>'][-1]:.2f} against &lt;b&gt;." in last
    curve = ElementTree.fromstring(base64.b64decode(re.search('base64,(.*?)"', last)[1]))
    assert "against <b>" in [text.text for text in curve.iterfind(".//{*}text")]
    (line,) = curve.iterfind(".//{*}path[@fill='none']")
    across, down = zip(*re.findall(r"([\d.]+),([\d.]+)", line.get("d")), strict=True)
    assert (float(across[0]), float(across[-1])) == (46, 376)
    scores = [(120 - float(y)) / 110 for y in down]
    assert scores == pytest.approx(run.curve.scores["<b>"], abs=0.001)


def test_a_training_that_a_callback_ends_promises_no_more_waiting(shown):
    def at_the_third_test(run):
        return len(run.curve.games) == 3

    ol.train("q", games=10**7, test_every=300, test_against="rand", callback=at_the_third_test)
    assert "s left" in shown[-2][0]
    assert "s left" not in shown[-1][0] and "Score" in shown[-1][0]


def test_a_training_without_tests_has_no_curve(shown):
    ol.train("q", games=200, test_against=())
    assert "200 of 200" in shown[-1][0] and "<img" not in shown[-1][0]
