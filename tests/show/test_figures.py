"""Diagrams, trees, charts and the stepper from Python. See also browser/."""

import io
import math
import re
from base64 import b64decode
from xml.etree import ElementTree

import pytest
from lessons import LESSONS
from matplotlib.image import imread
from matplotlib.text import Text

from othello_course.charts import plots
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


def test_every_diagram_is_in_a_lesson():
    text = "".join(path.read_text("utf-8") for path in LESSONS.values())
    assert sorted(set(re.findall(r'diagram\(\\"(.*?)\\"', text))) == NAMES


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


def test_a_chart_has_no_background_and_lines_that_end_together_are_labelled_apart():
    named = {"a": [0, 1], "b": [2, 1], "a name that needs two lines": [3, 1], "d": [4, math.nan]}
    chart = plots.lines([1, 10], named, "x", "y", xscale="log")
    pixels = imread(io.BytesIO(b64decode(chart._repr_mimebundle_()[0]["image/png"])))
    solid = pixels[pixels[..., 3] > 0.9][:, :3].mean(axis=1)
    assert pixels[0, 0, 3] == 0 and solid.min() > 0.3 and solid.max() < 0.7
    boxes = [Text.get_window_extent(label) for label in chart.figure.axes[0].texts]
    assert [box.count_overlaps(boxes) for box in boxes] == [1, 1, 1, 1]
