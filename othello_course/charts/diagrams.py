"""Figures that each explain one idea: TD(λ)'s credit, and a growing tree."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from othello_course.charts.chart import Chart, legend, literal, panels
from othello_course.charts.style import OTHER_COLOURS
from othello_lib.show.style import DASHES, colour_of


def credit(values: Sequence[float], returns: Sequence[float], shares: Sequence[float]) -> Chart:
    """One game's values and their targets, and how much of the last TD error each board gets."""
    figure, (top, bottom) = panels(rows=2, height=4.4)
    plies, green = range(1, len(values) + 1), colour_of("td-lambda")
    top.plot(plies, values, color=OTHER_COLOURS[0], label="the network's value")
    top.plot(plies, returns, color=green, dashes=DASHES[1], label="its target, the λ-return")
    top.fill_between(plies, values, returns, color=green, alpha=0.2, lw=0)
    top.set(ylabel="Black's probability\nof winning", ylim=(0, 1.05))
    bottom.bar(plies, shares, color=green)
    bottom.set(xlabel="ply", ylabel="share of the\nlast TD error")
    bottom.sharex(top)
    legend(figure, "upper center", ncols=2)
    return Chart(figure, "values, λ-returns and credit through one game")


def search_trees(trees: Sequence[Mapping]) -> Chart:
    """Lesson 13's trees, one below the other. A move is as thick as it was often visited."""
    figure, all_axes = panels(rows=len(trees), width=6, height=2.8 * len(trees))
    deepest = max(len(line) for tree in trees for line in tree)
    box = {"color": colour_of("mcts"), "pad": 1}
    for axes, tree in zip(all_axes, trees, strict=True):
        across, simulations = _across(tree), tree[()][0]
        for line in sorted(tree)[1:]:
            visits, depth = tree[line][0], len(line)
            ends = [across[line[:-1]], across[line]], [depth - 1, depth]
            axes.plot(*ends, ".-", color=colour_of("mcts"), lw=0.4 + 5 * visits / simulations, ms=3)
            if depth == 1 and visits > len(tree) / 20:  # if a label fits
                label = f"{literal(line[0])}\n{visits}"
                axes.text(across[line], 1, label, c="w", size=8, ha="center", va="center", bbox=box)
        axes.set(
            xticks=[],
            ylim=(deepest + 0.3, -0.3),
            ylabel="plies ahead",
            title=f"after {simulations} simulations",
        )
        axes.set_yticks(range(0, deepest + 1, 1 + deepest // 8))
        axes.spines["bottom"].set_visible(False)
    return Chart(figure, "a search tree as it grows, with the visits of the first moves")


def _across(tree: Mapping) -> dict[tuple, float]:
    """How far across each node lies: the leaves in order, and a parent amid its children."""
    parents = {line[:-1] for line in tree if line}
    across: dict = {leaf: n for n, leaf in enumerate(sorted(tree.keys() - parents))}
    for parent in sorted(parents, key=len, reverse=True):
        across[parent] = fmean(across[line] for line in tree if line and line[:-1] == parent)
    return across
