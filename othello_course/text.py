"""Formatted text as a cell's result: sentences with computed numbers, and tables."""

import html
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Text:
    """Markdown, which a notebook formats and a terminal shows as it is."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


def plain(words: object) -> str:
    """Someone's words, made safe to stand in Markdown as they are."""
    one_line = re.sub(r"[^\S\u00a0]+", " ", str(words)).strip()  # no-break spaces stay
    one_line = one_line.replace("&", "&amp;").replace("<", "&lt;")
    # Jupyter looks for $ before it reads Markdown, and takes a doubled backslash as its escape.
    return re.sub(r"([\\`*_|\[\]~#])", r"\\\1", one_line).replace("$", r"\\$")


def alert(words: str) -> str:
    """HTML for an error in a widget's callback, which would go to a log that nobody reads."""
    style = "white-space:pre-wrap;line-height:1.4;color:var(--jp-error-color1,#c00)"
    return f'<div role="alert" style="{style}">{html.escape(words)}</div>'


def table(heading: Sequence[object], rows: Iterable[Sequence[object]]) -> Text:
    """A table of plain cells. A cell that is a Text keeps its formatting."""

    def line(cells: Sequence[object]) -> str:
        words = (cell.markdown if isinstance(cell, Text) else plain(cell) for cell in cells)
        return f"| {' | '.join(words)} |"

    return Text("\n".join([line(heading), "|:--" * len(heading) + "|", *map(line, rows)]))


def aligned(rows: list) -> list[str]:
    """Rows of strings as lines for a terminal, with each column as wide as its widest cell."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
