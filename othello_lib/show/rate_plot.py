"""A sweep's final scores against its learning rates."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from othello_lib.errors import OthelloError
from othello_lib.show.chart import Chart, literal, panels
from othello_lib.show.style import DASHES, GREY, colour_of
from othello_lib.studies import TUNINGS, is_ours
from othello_lib.studies.results import Results, finished
from othello_lib.studies.study import Study


def rates(results: Results) -> Chart:
    """A panel for each set of conditions that differ only in their learning rate.

    For a paper's study, it shows the sweep that chose the rates of its tuned verdicts.
    """
    name, papers_rates = results.study.name, {}
    for tuning in TUNINGS.values() if is_ours(results.study) else []:
        if name in (tuning.first.name, tuning.sweep_name, tuning.name):
            papers_rates = {tuning.trial(c, 0): tuning.rate(c, 0) for c in tuning.grids}
            if not (sweep := finished(tuning.sweep_name, results.folder, results.scale)):
                return _only_words(f"The sweep {tuning.sweep_name} is not yet run.")
            results = sweep
    groups = _by_rate(results.study)
    columns = min(len(groups), 5)
    rows = -(-len(groups) // columns)
    size = (8.5, 0.9 + 1.45 * rows) if rows > 1 else (min(8.5, 2.5 + 2.5 * columns), 3.2)
    figure, all_axes = panels(rows, columns, *size)
    for axes, group in zip(all_axes, groups, strict=False):
        _panel(axes, results, group)
        for rate in (papers_rates[trial] for trial in group if trial in papers_rates):
            axes.axvline(rate, color=GREY, dashes=DASHES[1], lw=1, zorder=1)
    for spare in all_axes[len(groups) :]:
        spare.set_visible(False)
    key = "dots: seeds; line: their mean; ring: the best"
    if papers_rates:
        key += "; dashes: the paper's rate. Each run has a quarter of its length"
    figure.supxlabel(f"learning rate\n{key}", fontsize=9)
    figure.supylabel("final score, mean over the tests", fontsize=9)
    return Chart(figure, f"final score by learning rate, in {results.study.name}")


def _by_rate(study: Study) -> list[dict[str, float]]:
    """The conditions and their rates, lowest first, grouped by all that is not the rate."""
    groups: dict[str, dict[str, float]] = {}
    for name, given in study.conditions.items():
        rate = given.get("learning_rate") or getattr(study.settings(name), "learning_rate", None)
        rest = sorted(each for each in given.items() if each[0] not in ("learning_rate", "seeds"))
        if isinstance(rate, int | float | np.floating):
            groups.setdefault(repr(rest), {})[name] = float(rate)
    swept = [group for group in groups.values() if len(set(group.values())) > 1]
    if not swept:
        raise OthelloError(
            f"The study {study.name} has no two conditions that differ only in learning_rate."
        )
    return [dict(sorted(group.items(), key=lambda each: each[1])) for group in swept]


def _panel(axes: Axes, results: Results, group: dict[str, float]) -> None:
    colour = colour_of(results.study.settings(next(iter(group))).method)
    stored = {name: rate for name, rate in group.items() if results.records[name]}
    means = list(map(results.mean_final_score, stored))
    for name, rate in stored.items():
        scores = results.final_scores(name)
        axes.plot([rate] * len(scores), scores, ".", color=colour, ms=4, alpha=0.6)
    axes.plot(list(stored.values()), means, color=colour)
    if means:
        best = list(stored.values())[int(np.argmax(means))]
        axes.plot(best, max(means), "o", color="black", mfc="none", ms=8)
    without_rates = (re.sub(r"(-at)?[-_=]?[\d.]+(e-\d+)?$", "", name) for name in group)
    axes.set_title(literal(", ".join(dict.fromkeys(without_rates))), fontsize=9)
    tried = list(group.values())
    axes.set(xscale="log", xlim=(tried[0] / 1.6, tried[-1] * 1.6))
    if len(axes.figure.axes) <= 2 and len(tried) <= 6:  # there is room to label every rate
        axes.set_xticks(tried)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(y=0.1)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.tick_params(labelsize=8)


def _only_words(words: str) -> Chart:
    figure, (axes,) = panels(height=0.4)
    axes.set_axis_off()
    axes.text(0, 0.5, words, color=GREY, va="center")
    return Chart(figure, words)
