"""A Matplotlib figure in the course's style, which shows itself in a notebook.

Nothing here touches pyplot or its global settings, so a learner's own plots stay as they were.
"""

import html
import io
import os
import textwrap
from base64 import b64encode
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy.optimize import isotonic_regression

from othello_lib.errors import one_of
from othello_lib.files import as_path, write_whole
from othello_lib.show.style import GREY

DOTS_PER_INCH = 150


@dataclass
class Chart:
    """`description` says what the figure shows, for those who cannot see it."""

    figure: Figure
    description: str

    def __repr__(self) -> str:
        return f"<chart: {self.description}>"

    def savefig(self, path: str | os.PathLike, dpi: int = 200, **settings: Any) -> None:
        """Write it in the format that the name's ending says. `settings` go to Matplotlib."""
        path = as_path(path)
        kind = settings.pop("format", None) or path.suffix[1:] or "png"
        kind = one_of("kind of picture", kind, self.figure.canvas.filetypes)
        write_whole(path, self._bytes(format=kind, dpi=dpi, **settings))

    def as_html(self) -> str:
        png, width = self._png()
        source, words = f"data:image/png;base64,{png}", html.escape(self.description)
        return f'<img src="{source}" alt="{words}" width="{width}" style="max-width:100%">'

    def _repr_mimebundle_(self, **_: object) -> tuple:
        png, width = self._png()
        data = {"image/png": png, "text/plain": repr(self)}
        return data, {"image/png": {"width": width, "alt": self.description}}

    def _png(self) -> tuple[str, int]:
        """The picture in base 64, and its width on a page, which may be light or dark."""
        for text in self.figure.findobj(Text):
            if text.get_color() == "black":
                text.set_color(GREY)
        png = self._bytes(format="png", dpi=DOTS_PER_INCH, transparent=True)
        return b64encode(png).decode(), round(self.figure.get_figwidth() * 108)

    def _bytes(self, **settings: Any) -> bytes:
        self.figure.savefig(file := io.BytesIO(), **settings)
        return file.getvalue()


def panels(rows: int = 1, columns: int = 1, width: float = 5.5, height: float = 2.9) -> tuple:
    """A figure of this many inches, and a list of its axes, which share their vertical scale.

    A phone can read one that is up to six inches wide.
    """
    figure = Figure((width, height), layout="constrained", facecolor="white")
    figure.subplots(rows, columns, sharey=True, subplot_kw={"axisbelow": True})
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[:].set_color(GREY)
        axes.grid(color=GREY, alpha=0.2, lw=0.8)
        axes.tick_params(which="both", colors=GREY)
    return figure, figure.axes


def label_ends(axes: Any) -> None:
    """Write each line's label where it ends, moved clear of the others. Set the limits first."""
    axes.autoscale_view()
    to_fractions, ends = axes.transData - axes.transAxes, []
    for line, label in zip(*axes.get_legend_handles_labels(), strict=True):
        points = to_fractions.transform(line.get_xydata())
        points = points[np.isfinite(points).all(axis=1) & (points[:, 0] < 1.001)]
        if len(points):
            x, y = points[points[:, 0].argmax()].clip(0, 1)
            ends.append((y, x, textwrap.fill(label, 18, break_long_words=False), line.get_color()))
    if not ends:
        return
    ends.sort(key=lambda end: end[0])
    # With the room that the labels take left out, their heights need only be in rising order.
    text_line = 0.16 * axes.figure.dpi / axes.bbox.height
    sizes = text_line * np.array([label.count("\n") + 1.2 for _, _, label, _ in ends])
    stacked = sizes.cumsum() - sizes / 2
    slack = isotonic_regression([end[0] for end in ends] - stacked).x
    heights = stacked + slack.clip(0, 1.05 - sizes.sum())
    for (y, x, label, colour), height in zip(ends, heights, strict=True):
        leader = {"arrowstyle": "-", "color": colour, "lw": 0.6, "relpos": (0, 0.5)}
        place = (x, y), (x + 0.06, height), "axes fraction"
        axes.annotate(label, *place, color=colour, va="center", arrowprops=leader)


def legend(figure: Any, where: str, **settings: Any) -> None:
    """Add a legend outside the panels, with each label once."""
    keys = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        keys.values(), keys, loc=f"outside {where}", frameon=False, fontsize=9, **settings
    )


def name_rows(axes: Any, names: Collection[str]) -> None:
    """Label the rows 0, 1, ... from the top down."""
    axes.set_yticks(range(len(names)), map(literal, names))
    axes.set_ylim(len(names) - 0.4, -0.6)


def literal(words: object) -> str:
    """Someone's words as a label. Between two $ signs Matplotlib would read mathematics."""
    return str(words).replace("$", r"\$")
