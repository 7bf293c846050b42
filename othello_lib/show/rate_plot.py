"""A sweep's final scores against its learning rates."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from othello_lib.show.chart import Chart, literal, panels
from othello_lib.show.style import DASHES, GREY, colour_of
from othello_lib.studies import TUNINGS, is_ours, study_names
from othello_lib.studies.results import Results, latest_stage
from othello_lib.studies.sweeps import by_rate


def rates(results: Results) -> Chart:
    """A panel for each set of conditions that differ only in their learning rate.

    For one of our studies, it shows as much as is stored of the sweep that chooses its best rates.
    """
    first = results.study.name.removesuffix("-tuned").removesuffix("-rates")
    key, first_rates = "dots: seeds; line: their mean; ring: the best", {}
    if is_ours(results.study) and f"{first}-rates" in study_names():
        results = latest_stage(f"{first}-rates", results.folder)
        if tuning := TUNINGS.get(f"{first}-tuned"):
            first_rates = {tuning.trial(c, 0): tuning.rate(c, 0) for c in tuning.grids}
            key += "; dashes: the first verdict's rate. Each run has a quarter of its length"
    groups, name = by_rate(results.study), results.study.name
    description = f"final score by learning rate, in {name}"
    if not results.runs:
        figure, (axes,) = panels(height=0.4)
        axes.set_axis_off()
        axes.text(0, 0.5, f"The sweep {name} is not yet run.", color=GREY, va="center")
        return Chart(figure, description)
    rows = -(-len(groups) // 5)
    columns = -(-len(groups) // rows)
    size = (8.5, 0.9 + 1.45 * rows) if rows > 1 else (min(8.5, 2.5 + 2.5 * columns), 3.2)
    figure, all_axes = panels(rows, columns, *size)
    # Every panel is as wide as the widest grid, so that a distance means the same in each.
    span = max(max(group.values()) / min(group.values()) for group in groups.values())
    for axes, (title, group) in zip(all_axes, groups.items(), strict=False):
        _panel(axes, results, group, span)
        axes.set_title(literal(title if title not in group else f"{title} and its like"), size=9)
        for rate in (first_rates[trial] for trial in group if trial in first_rates):
            axes.axvline(rate, color=GREY, dashes=DASHES[1], lw=1, zorder=1)
    for spare in all_axes[len(groups) :]:
        spare.set_visible(False)
    if not results.is_complete:
        figure.suptitle(f"Unfinished: {results.runs} of {results.planned} runs", fontsize=10)
    elif results.scale != 1:
        figure.suptitle(f"A quick run, at scale {results.scale:g}", fontsize=10)
    figure.supxlabel(f"learning rate\n{key}", fontsize=9)
    figure.supylabel("final score, mean over the tests", fontsize=9)
    return Chart(figure, description)


def _panel(axes: Axes, results: Results, group: dict[str, float], span: float) -> None:
    colour = colour_of(results.study.settings(next(iter(group))).method)
    stored = {name: rate for name, rate in group.items() if results.records[name]}
    means = list(map(results.mean_final_score, stored))
    for name, rate in stored.items():
        scores = results.final_scores(name)
        axes.plot([rate] * len(scores), scores, ".", color=colour, ms=4, alpha=0.6)
    axes.plot(list(stored.values()), means, color=colour)
    if results.is_complete:
        best = list(stored.values())[int(np.argmax(means))]
        axes.plot(best, max(means), "o", color="black", mfc="none", ms=8)
    tried = list(group.values())
    axes.set(xscale="log", xlim=(tried[0] / 1.6, tried[0] * span * 1.6))
    if len(axes.figure.axes) <= 2 and len(tried) <= 6:  # there is room to label every rate
        axes.set_xticks(tried)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(y=0.1)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.tick_params(labelsize=8)
