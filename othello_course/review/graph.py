"""The graph of who was winning."""

import numpy as np

from othello_course.charts.chart import Chart, literal, panels
from othello_course.charts.style import OTHER_COLOURS
from othello_course.games.games import printable
from othello_course.review.analysis import Analysis
from othello_lib.show.picture import ORANGE
from othello_lib.show.style import GREY

MOST_DOUBTS = 4  # an estimator doubts most moves a little, and rings on all would hide the line


class Graph:
    """A chart that is drawn once. A line laid over it marks the move, so that stepping is quick."""

    def __init__(self, analysis: Analysis) -> None:
        figure, (axes,) = panels(width=6.5, height=2.1)
        scores = np.array([turn.black_score for turn in analysis.turns], float)  # None becomes NaN
        is_exact = np.array([turn.black_margin is not None for turn in analysis.turns])
        for part, colour, label in [
            (~is_exact, OTHER_COLOURS[2], f"estimated by {printable(analysis.estimator, 24)}"),
            (is_exact, OTHER_COLOURS[0], "exact"),
        ]:
            line = np.where(part, scores, np.nan)
            if np.isfinite(line).any():
                axes.plot(line, ".-", color=colour, markersize=4, label=literal(label))
        for turns, label, fill in [
            (analysis.mistakes(exact=True), "mistake", "full"),
            (analysis.mistakes(exact=False)[:MOST_DOUBTS], "most doubtful", "none"),
        ]:
            if before := [turn.number - 1 for turn in turns]:
                axes.plot(before, scores[before], "o", color=ORANGE, fillstyle=fill, label=label)
        if axes.lines:
            figure.legend(loc="outside upper right", ncols=4, frameon=False, fontsize=9)
        axes.axhline(0.5, color=GREY, linewidth=0.8, zorder=1)
        axes.set(xlim=(-0.5, max(len(scores) - 0.5, 1.5)), ylim=(-0.06, 1.06))
        axes.set_yticks([0, 0.5, 1], ["White wins 0", "0.5", "Black wins 1"])
        axes.locator_params("x", integer=True, steps=[1, 2, 5, 10])
        axes.set_xlabel("moves played", fontsize=9)
        axes.set_ylabel("expected score", fontsize=9)
        self.chart = Chart(figure, "Black's expected score through the game")
        self._axes, self._image = axes, self.chart.as_html()  # drawing settles where the axes are

    def marked(self, played: int) -> str:
        """The graph as HTML, with a line at this number of moves."""
        box = self._axes.get_position()
        left = np.interp(played, self._axes.get_xlim(), box.intervalx)
        return (
            f'<div style="position:relative;display:inline-block;line-height:0">{self._image}'
            f'<div style="position:absolute;left:calc({left:.2%} - 1px);top:{1 - box.y1:.2%};'
            f'height:{box.height:.2%};width:2px;background:{ORANGE}"></div></div>'
        )
