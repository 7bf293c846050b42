"""The slider from Python. See also browser/."""

import re
from itertools import pairwise

import pytest
from lessons import LESSONS, cells

from othello_course.charts import plots
from othello_course.charts.slider import WithSlider
from othello_lib.errors import OthelloError


def chart_below_a_half(value):
    if value < 0.5:
        return plots.lines([0], {"line": [value]}, "x", "y")


def test_a_function_that_returns_no_chart_is_told_so():
    with pytest.raises(OthelloError, match="must return a chart, not None"):
        WithSlider(chart_below_a_half, "λ", 0.9)
    shown = WithSlider(chart_below_a_half, "<b>", 0.1)
    shown.slider.value = 0.9
    assert "No chart for &lt;b&gt; = 0.9" in shown.picture.value
    assert "<img" not in shown.picture.value


def test_no_slider_starts_at_the_value_that_is_to_be_predicted():
    starts = [
        (float(start[1]), before.source.partition("**Predict")[2])
        for number in LESSONS
        for before, cell in pairwise(cells(number))
        if (start := re.search(r'WithSlider\(.*", ([\d.]+)[,)]', cell.source))
    ]
    assert starts
    for start, question in starts:
        assert start not in map(float, re.findall(r"\d+(?:\.\d+)?", question))
