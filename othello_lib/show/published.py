"""Van der Ree & Wiering's three tables and our rerun of them, in one figure."""

from itertools import product
from typing import Any

from matplotlib.lines import Line2D

from othello_lib.show.chart import Chart, panels
from othello_lib.show.style import GREY, METHOD_NAMES, colour_of, player_label, regime_name
from othello_lib.studies.report import report
from othello_lib.studies.results import Results
from othello_lib.studies.van_der_ree import METHODS, REGIMES, cell

_BAR: dict[str, Any] = {"lw": 5, "alpha": 0.35, "solid_capstyle": "butt"}  # a cap would widen it


def beside_the_paper(results: Results) -> Chart:
    """A panel for each test opponent and a row for each regime. A line joins theirs to ours."""
    tables = report(results)["tables"][:3]
    figure, all_axes = panels(columns=len(tables), width=8.5, height=5.4)
    for axes, table in zip(all_axes, tables, strict=True):
        rows, against = {row["condition"]: row for row in table["rows"]}, table["against"]
        for (place, regime), (n, method) in product(enumerate(REGIMES), enumerate(METHODS)):
            row, colour = rows[cell(method, regime, against)[0]], colour_of(method)
            ours, y = row["best"], place + 0.26 * (n - 1)
            axes.plot([row["published"], ours["mean"]], [y, y], color=colour, lw=0.8)
            axes.plot([ours["low"], ours["high"]], [y, y], color=colour, **_BAR)
            axes.plot(row["published"], y, "|", color="black", ms=7)
            axes.plot(ours["mean"], y, "x" if row["did_not_learn"] else "o", color=colour, ms=5)
        axes.set(xlabel=f"best test against {player_label(against)}", xlim=(0, 1.02))
        axes.set_yticks([place + 0.5 for place in range(len(REGIMES))], minor=True)
        axes.grid(False, axis="y")
        axes.grid(which="minor", axis="y", color="#bbbbbb")
        axes.tick_params(axis="y", which="both", length=0)
    all_axes[0].set_yticks(range(len(REGIMES)), map(regime_name, REGIMES))
    all_axes[0].set(ylabel="trained against", ylim=(len(REGIMES) - 0.5, -0.5))
    keys = [
        *(Line2D([], [], color=colour_of(m), marker="o", label=METHOD_NAMES[m]) for m in METHODS),
        Line2D([], [], color="black", ls="", marker="|", label="the paper"),
        Line2D([], [], color=GREY, label="our 95% interval", **_BAR),
        Line2D([], [], color=GREY, ls="", marker="x", label="did not learn"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=6, frameon=False, fontsize=9)
    return Chart(figure, "the paper's best test scores beside ours, by rule, teacher and test")
