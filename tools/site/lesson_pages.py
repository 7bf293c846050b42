"""What a lesson needs before it becomes a page. The notebook on disk stays as it is."""

import re
from collections.abc import Iterator

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from othello_course.exercises import answer

FOR_READERS = (
    "*This page is for reading, so its boards are pictures. "
    "To play on them and solve the exercises, [run the course](../docs/installing.md).*"
)
UNDER_A_STILL = (
    "*Here this {} is only a picture. To use it, [run the course](../docs/installing.md).*"
)
WIDGETS = {"ol.Board(": "board", "ol.Review(": "review", "WithSlider(": "chart with a slider"}
INVITATION = re.compile("Run this cell to [a-z ]+")  # the title of a widget's still picture
ONLY_WHEN_LIVE = re.compile(r'<span class="live">.*?</span>')


def for_the_site(text: str, number: str) -> str:
    """From a notebook's JSON to that of its page."""
    notebook = nbformat.reads(text, as_version=4)
    title = notebook.cells[0]
    # The lessons speak of each other by number, and here no file name shows it.
    title.source = re.sub(r"\A# (.*)", rf"# {number} · \1\n\n{FOR_READERS}", title.source)
    notebook.cells = [part for cell in notebook.cells for part in (cell, *_beneath(cell))]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _with_formatted_summaries(ONLY_WHEN_LIVE.sub("", cell.source))
        for output in cell.get("outputs", []):
            _adapt_output(cell, output)
    return nbformat.writes(notebook)


def _beneath(cell: NotebookNode) -> Iterator[NotebookNode]:
    """A reader can neither call `answer` nor work a widget."""
    if "exercise" in cell.metadata.get("tags", []):
        code = answer(cell.source.removeprefix("def ").split("(")[0]).markdown
        folded = f"<details><summary>The library's answer</summary>\n\n{code}\n\n</details>"
        yield new_markdown_cell(folded)
    for call, name in WIDGETS.items():
        if cell.cell_type == "code" and call in cell.source:
            yield new_markdown_cell(UNDER_A_STILL.format(name))


def _with_formatted_summaries(markdown: str) -> str:
    """A folded question may hold code or mathematics, which MyST reads only in a paragraph."""
    return re.sub(r"<summary>(.*?)</summary>", r"<summary>\n\n\1\n\n</summary>", markdown)


def _adapt_output(cell: NotebookNode, output: NotebookNode) -> None:
    # MyST-NB takes a chart's description from its cell, and Jupyter from the output.
    if words := output.get("metadata", {}).get("image/png", {}).get("alt"):
        cell.metadata.setdefault("mystnb", {})["image"] = {"alt": words}
    if INVITATION.search(svg := output.get("data", {}).get("image/svg+xml", "")):
        output.data["image/svg+xml"] = INVITATION.sub("A picture of the board", svg)
        del output.data["text/html"]  # the same drawing again
        cell.metadata.setdefault("mystnb", {})["image"] = {"alt": "A picture of the board"}
    if markdown := output.get("data", {}).get("text/markdown"):
        markdown = markdown.replace(r"\\$", r"\$")  # Jupyter's escape for $, and MyST's
        output.data["text/markdown"] = markdown.replace(" ± ", "\u00a0±\u00a0")
