"""A Matplotlib figure in the course's style, which shows itself in a notebook.

Nothing here touches pyplot or its global settings, so a learner's own plots stay as they were.
"""

import base64
import html
import io
import os
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from othello_lib.errors import one_of
from othello_lib.files import as_path, write_whole

DOTS_PER_INCH = 130


@dataclass(frozen=True, repr=False)
class Chart:
    """`description` says what the figure shows, for those who cannot see it."""

    figure: Figure
    description: str

    def __repr__(self) -> str:
        return f"<chart: {self.description}>"

    def savefig(self, path: str | os.PathLike, **settings: Any) -> None:
        """Write it in the format that the name's ending says. `settings` go to Matplotlib."""
        path, file = as_path(path), io.BytesIO()
        kind = settings.pop("format", None) or path.suffix[1:] or "png"
        kind = one_of("kind of picture", kind, self.figure.canvas.get_supported_filetypes())
        settings.setdefault("dpi", 200)
        self.figure.savefig(file, format=kind, **settings)
        write_whole(path, file.getvalue())

    def as_html(self) -> str:
        source, words = f"data:image/png;base64,{self._png()}", html.escape(self.description)
        return f'<img src="{source}" alt="{words}" width="{self._width}" style="max-width:100%">'

    def _repr_mimebundle_(self, **_: object) -> tuple[dict, dict]:
        data = {"image/png": self._png(), "text/plain": repr(self)}
        return data, {"image/png": {"width": self._width, "alt": self.description}}

    def _png(self) -> str:
        file = io.BytesIO()
        self.figure.savefig(file, format="png", dpi=DOTS_PER_INCH)
        return base64.b64encode(file.getvalue()).decode()

    @property
    def _width(self) -> int:
        return round(self.figure.get_figwidth() * 96)


def panels(
    rows: int = 1, columns: int = 1, width: float = 7.0, height: float = 3.2
) -> tuple[Figure, list[Axes]]:
    """A figure of this many inches, and its axes, which share their vertical scale."""
    figure = Figure(figsize=(width, height), layout="constrained", facecolor="white")
    axes = list(figure.subplots(rows, columns, sharey=True, squeeze=False).flat)
    for each in axes:
        each.spines[["top", "right"]].set_visible(False)
        each.grid(color="#e6e6e6", linewidth=0.8)
        each.set_axisbelow(True)
        each.tick_params(labelsize=9)
    return figure, axes


def literal(words: object) -> str:
    """Someone's words as a label. Between two $ signs Matplotlib would read mathematics."""
    return str(words).replace("$", r"\$")
