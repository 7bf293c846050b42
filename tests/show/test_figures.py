"""Diagrams, trees and the stepper from Python. See also browser/."""

import re
from xml.etree import ElementTree

import pytest

from othello_course.charts.diagram import FOLDER, diagram
from othello_course.charts.stepper import step_through
from othello_course.charts.tree import draw_tree
from othello_lib import OthelloError

NAMES = sorted(path.stem for path in FOLDER.glob("*.svg"))
CLASSES = set(re.findall(r"\.([a-z]+)", (FOLDER / "style.xml").read_text("utf-8")))
TREE = draw_tree({(): "a\n<b>", (1,): 3, (2,): "", (2, 1): "x"}, path=(1,), pruned=[(2,)])


@pytest.mark.parametrize("name", NAMES)
def test_a_diagram_keeps_to_the_style(name):
    svg, picture = (FOLDER / f"{name}.svg").read_text("utf-8"), diagram(name)
    assert ElementTree.fromstring(picture.svg).get("viewBox") in svg
    assert int(picture.view_box.split()[2]) <= 400
    assert len(picture.description.split()) >= 8
    assert re.findall(r"\b(?:fill|stroke|color|style|font-size|font-family)=|<style", svg) == []
    assert set(" ".join(re.findall('class="(.*?)"', svg)).split()) <= CLASSES


def test_a_tree_shows_its_texts_its_path_and_what_is_pruned():
    root = ElementTree.fromstring(TREE.svg)
    assert sorted(root.itertext()) == ["1", "1", "2", "3", "<b>", "a", "x"]
    boxes = root.findall(".//{*}rect")
    assert sum("stroke-dasharray" in box.attrib for box in boxes) == 2
    assert sum("stroke-width" in box.attrib for box in boxes) == 2


@pytest.mark.parametrize(
    ("show", "given", "words"),
    [
        (diagram, "nothing", "backups-dp"),
        (draw_tree, {(): "", (1, 2): ""}, r"\(1, 2\) .* its parent"),
        (step_through, [], "1 to 100"),
        (step_through, [(TREE, "")] * 101, "1 to 100"),
        (step_through, [TREE], "a picture and a caption"),
    ],
)
def test_bad_input_is_explained(show, given, words):
    with pytest.raises(OthelloError, match=words):
        show(given)
