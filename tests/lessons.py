"""The committed notebooks, for the tests that read them."""

from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[1]
LESSONS = {path.name.split("_")[0]: path for path in sorted(ROOT.glob("notebooks/*.ipynb"))}


def cells(number, kind=None):
    """Without the install cell that the badge command gives to a copy on GitHub."""
    every = nbformat.read(LESSONS[number], as_version=4).cells
    return [cell for cell in every if kind in (None, cell.cell_type) and not tagged(cell, "colab")]


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def exercise_name(cell):
    return cell.source.removeprefix("def ").split("(")[0]
