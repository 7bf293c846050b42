"""Figures that each explain one idea: TD(λ)'s credit, alpha-beta's cuts, and a growing tree."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from othello_course.charts.chart import Chart, literal, panels
from othello_course.charts.style import OTHER_COLOURS
from othello_lib.show.style import DASHES, GREY, colour_of


def credit(values: Sequence[float], returns: Sequence[float], shares: Sequence[float]) -> Chart:
    """One game's values and their targets, and how much of the last error each board gets."""
    figure, (top, bottom) = panels(rows=2, height=4.4)
    plies, green = np.arange(1, len(values) + 1), colour_of("td-lambda")
    top.plot(plies, values, color=OTHER_COLOURS[0], label="the network's value")
    top.plot(plies, returns, color=green, dashes=DASHES[1], label="its target, the λ-return")
    top.fill_between(plies, values, returns, color=green, alpha=0.2, lw=0)
    top.set(ylabel="Black's chance", ylim=(0, 1.05), xlim=(0, len(values) + 1))
    bottom.bar(plies, shares, color=green)
    bottom.set(xlabel="ply", ylabel="share of the last error", xlim=top.get_xlim())
    figure.legend(loc="outside upper center", ncols=2, frameon=False, fontsize=9)
    return Chart(figure, "values, λ-returns and credit through one game")


def pruning(tree: list, seen: Sequence[float]) -> Chart:
    """A game tree, with the leaves in `seen` and the ways to them drawn solid, the rest faint."""
    figure, (axes,) = panels(width=8.5, height=3.0)
    looked_at, leaves = set(map(id, seen)), 0

    def place(node: Any, depth: int) -> tuple[float, bool]:
        nonlocal leaves
        if not isinstance(node, list):
            leaves += 1
            axes.plot(leaves, depth, **_pen(id(node) in looked_at, marker=True))
            return leaves, id(node) in looked_at
        below = [place(child, depth + 1) for child in node]
        middle = float(np.mean([x for x, _ in below]))
        for x, visited in below:
            axes.plot([middle, x], [depth, depth + 1], **_pen(visited))
        return middle, any(visited for _, visited in below)

    place(tree, 0)
    _label_plies(axes)
    keys = [
        Line2D([], [], **_pen(True), label=f"searched: {len(seen)} leaves"),
        Line2D([], [], **_pen(False), label=f"cut off: {leaves - len(seen)} leaves"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=2, frameon=False, fontsize=9)
    return Chart(figure, f"a game tree in which {len(seen)} of {leaves} leaves are searched")


def search_trees(trees: Sequence[Mapping[tuple[str, ...], tuple[int, float]]]) -> Chart:
    """Lesson 13's trees, one below the other. A move is as thick as it was often visited."""
    figure, all_axes = panels(rows=len(trees), width=8.5, height=0.3 + 1.9 * len(trees))
    deepest = max(len(line) for tree in trees for line in tree)
    for axes, tree in zip(all_axes, trees, strict=True):
        lines, parents = sorted(tree), {line[:-1] for line in tree if line}
        across = {line: float(n) for n, line in enumerate(x for x in lines if x not in parents)}
        for line in sorted(parents, key=len, reverse=True):
            across[line] = float(np.mean([across[x] for x in lines if x and x[:-1] == line]))
        for line in lines[1:]:
            width = 0.4 + 5 * tree[line][0] / tree[()][0]
            ends = [across[line[:-1]], across[line]], [len(line) - 1, len(line)]
            axes.plot(*ends, ".-", color=colour_of("mcts"), lw=width, ms=3)
            if len(line) == 1 and (len(tree) < 50 or tree[line][0] > len(tree) / 20):  # if it fits
                words, box = (
                    f"{literal(line[0])}\n{tree[line][0]}",
                    {"fc": "w", "ec": GREY, "pad": 1},
                )
                axes.text(across[line], 1, words, size=7, ha="center", va="center", bbox=box)
        axes.set(xticks=[], ylim=(deepest + 0.3, -0.3), ylabel="plies ahead")
        axes.set_yticks(range(0, deepest + 1, 1 + deepest // 8))
        axes.set_title(f"after {tree[()][0]} simulations", fontsize=10)
        axes.spines["bottom"].set_visible(False)
    return Chart(figure, "a search tree as it grows, with the visits of the first moves")


def _pen(visited: bool, marker: bool = False) -> dict[str, Any]:
    pen: dict[str, Any] = {"color": OTHER_COLOURS[0], "lw": 1.1}
    if not visited:
        pen = {"color": OTHER_COLOURS[1], "lw": 0.8, "dashes": DASHES[2], "alpha": 0.8}
    return pen | ({"marker": "o" if visited else "x", "ms": 3} if marker else {})


def _label_plies(axes: Axes) -> None:
    deepest = round(axes.dataLim.y1)
    words = ["I choose" if depth % 2 == 0 else "they choose" for depth in range(deepest)]
    axes.set_yticks(range(deepest + 1), [*words, "leaves"], color=GREY)
    axes.set(xticks=[], ylim=(deepest + 0.15, -0.15))
    axes.spines[:].set_visible(False)
