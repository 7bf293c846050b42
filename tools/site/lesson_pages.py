"""What a lesson needs before it becomes a page. The notebook on disk stays as it is."""

import re

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from othello_lib.teach import answer

FOR_READERS = (
    "*This page is for reading, so its boards are pictures. "
    "To play on them and solve the exercises, [run the course](../docs/installing.md).*"
)


def for_the_site(text: str, number: str) -> str:
    """From a notebook's JSON to that of its page."""
    notebook = nbformat.reads(text, as_version=4)
    title = notebook.cells[0]
    # The lessons speak of each other by number, and here no file name shows it.
    title.source = re.sub(r"\A# (.*)", rf"# {number} · \1\n\n{FOR_READERS}", title.source)
    notebook.cells = _with_answers(notebook.cells)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _with_formatted_summaries(cell.source)
        for output in cell.get("outputs", []):
            _adapt_output(cell, output)
    return nbformat.writes(notebook)


def _with_answers(cells: list[NotebookNode]) -> list[NotebookNode]:
    """A reader cannot call `answer`, so each exercise gets its answer folded beneath it."""
    page = []
    for cell in cells:
        page.append(cell)
        if "exercise" in cell.metadata.get("tags", []):
            code = answer(cell.source.removeprefix("def ").split("(")[0]).markdown
            folded = f"<details><summary>The library's answer</summary>\n\n{code}\n\n</details>"
            page.append(new_markdown_cell(folded))
    return page


def _with_formatted_summaries(markdown: str) -> str:
    """A folded question may hold code or mathematics, which MyST reads only in a paragraph."""
    return re.sub(r"<summary>(.*?)</summary>", r"<summary>\n\n\1\n\n</summary>", markdown)


def _adapt_output(cell: NotebookNode, output: NotebookNode) -> None:
    # MyST-NB takes a chart's description from its cell, and Jupyter from the output.
    if words := output.get("metadata", {}).get("image/png", {}).get("alt"):
        cell.metadata.setdefault("mystnb", {})["image"] = {"alt": words}
    if markdown := output.get("data", {}).get("text/markdown"):
        markdown = markdown.replace(r"\\$", r"\$")  # Jupyter's escape for $, and MyST's
        output.data["text/markdown"] = markdown.replace(" ± ", "\u00a0±\u00a0")
