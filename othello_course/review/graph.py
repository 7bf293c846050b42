"""The graph of who was winning."""

from functools import cached_property

import numpy as np
from matplotlib.ticker import MaxNLocator

from othello_course.charts.chart import Chart, literal, panels
from othello_course.charts.style import OTHER_COLOURS
from othello_course.games.games import printable
from othello_course.review.analysis import Analysis
from othello_course.review.text import costliest
from othello_lib.show.picture import ORANGE
from othello_lib.show.style import GREY

EXACT_COLOUR, ESTIMATE_COLOUR = OTHER_COLOURS[0], OTHER_COLOURS[3]
MOST_DOUBTS = 4  # a judge doubts most moves a little, and rings on all would hide the line


class Graph:
    """It is drawn once. A line laid over it marks the move, so that stepping is quick."""

    def __init__(self, analysis: Analysis) -> None:
        figure, (self._axes,) = panels(width=7.0, height=2.2)
        self.chart = Chart(figure, "Black's expected score through the game")
        axes, turns = self._axes, analysis.turns
        scores = np.array([turn.black_score for turn in turns], float)  # None becomes NaN
        is_exact = np.array([turn.black_margin is not None for turn in turns])
        for part, colour, label in [
            (~is_exact, ESTIMATE_COLOUR, f"estimated by {printable(str(analysis.judge), 24)}"),
            (is_exact, EXACT_COLOUR, "exact"),
        ]:
            if np.isfinite(scores[part]).any():
                line = np.where(part, scores, np.nan)
                axes.plot(line, ".-", color=colour, markersize=4, label=literal(label))
        for found in costliest(analysis):
            marked = list(found.moves)[: None if found.is_exact else MOST_DOUBTS]
            if before := [number - 1 for number in marked]:
                label, fill = ("mistake", "full") if found.is_exact else ("most doubtful", "none")
                axes.plot(before, scores[before], "o", color=ORANGE, fillstyle=fill, label=label)
        axes.axhline(0.5, color=GREY, linewidth=0.8, zorder=1)
        axes.set(xlim=(-0.5, max(len(turns) - 1, 1) + 0.5), ylim=(-0.06, 1.06))
        axes.set_yticks([0, 0.5, 1], ["White wins 0", "0.5", "Black wins 1"])
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.set_xlabel("moves played", fontsize=9)
        axes.set_ylabel("expected score", fontsize=9)
        if np.isfinite(scores).any():
            figure.legend(loc="outside upper right", ncols=4, frameon=False, fontsize=9)

    def marked(self, played: int) -> str:
        """The graph as HTML, with a line at this number of moves."""
        image = self._image  # first, because drawing it settles where the axes are
        box, (least, most) = self._axes.get_position(), self._axes.get_xlim()
        left = box.x0 + box.width * (played - least) / (most - least)
        place = f"left:calc({left:.2%} - 1px);top:{1 - box.y1:.2%};height:{box.height:.2%}"
        line = f'<div style="position:absolute;{place};width:2px;background:{ORANGE}"></div>'
        frame = "position:relative;display:inline-block;line-height:0"
        return f'<div style="{frame}">{image}{line}</div>'

    @cached_property
    def _image(self) -> str:
        return self.chart.as_html()
