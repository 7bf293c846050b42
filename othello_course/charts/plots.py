"""The lessons' figures."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import ArrayLike

from othello_course.charts.chart import Chart, literal, panels
from othello_course.charts.rate_plot import rates  # noqa: F401
from othello_course.studies import is_ours
from othello_course.studies.results import Results
from othello_course.studies.study import Study
from othello_lib.errors import OthelloError
from othello_lib.learn.run import Run
from othello_lib.show.style import (
    DASHES,
    GREY,
    METHOD_COLOURS,
    METHOD_NAMES,
    OTHER_COLOURS,
    colour_of,
    player_label,
)

_BAND = "line: mean of the stored seeds; band: lowest to highest"
_METHOD_COLOUR_BY_NAME = {name: colour_of(method) for method, name in METHOD_NAMES.items()}


def lines(
    x: ArrayLike, named: Mapping[str, ArrayLike], xlabel: str, ylabel: str, **settings: Any
) -> Chart:
    """One line for each name. `settings` go to Matplotlib's `Axes.set`, such as xscale="log"."""
    figure, (axes,) = panels()
    for (name, y), colour, dashes in zip(named.items(), cycle(OTHER_COLOURS), cycle(DASHES)):
        colour = _METHOD_COLOUR_BY_NAME.get(name, colour)
        dots = "o" if np.size(y) <= 12 else ""
        axes.plot(x, y, color=colour, dashes=dashes, marker=dots, label=literal(name))
    axes.set(xlabel=literal(xlabel), ylabel=literal(ylabel), **settings)
    figure.legend(loc="outside right upper", frameon=False, fontsize=9)
    return Chart(figure, f"{ylabel} by {xlabel}, for {', '.join(named)}")


def intervals(named: Mapping[str, Sequence[float]], xlabel: str, mark: tuple[str, float]) -> Chart:
    """A dot and a bar for each (middle, low, high), and a labelled upright line at `mark`."""
    figure, (axes,) = panels(height=0.9 + 0.19 * max(len(named), 5))
    for row, (middle, low, high) in enumerate(named.values()):
        missed = not low <= mark[1] <= high
        colour = OTHER_COLOURS[1 if missed else 0]
        axes.plot([low, high], [row, row], color=colour)
        axes.plot(middle, row, "X" if missed else "o", color=colour)
    axes.set_yticks(range(len(named)), map(literal, named))
    axes.set(xlabel=literal(xlabel), ylim=(len(named) - 0.4, -0.6))
    axes.axvline(mark[1], color=GREY, dashes=DASHES[1], label=literal(mark[0]))
    figure.legend(loc="outside upper right", frameon=False, fontsize=9)
    return Chart(figure, f"{xlabel}, as {len(named)} intervals")


def curves(runs: Mapping[str, Run]) -> Chart:
    """The learning curves of live runs, with a panel for each test opponent."""
    testers = list(next(iter(runs.values())).curve.scores)
    figure, all_axes = panels(columns=len(testers), width=8)
    methods = [run.settings.method for run in runs.values()]
    for axes, tester in zip(all_axes, testers, strict=True):
        for n, (name, run) in enumerate(runs.items()):
            dashes = DASHES[methods[:n].count(methods[n]) % len(DASHES)]
            line = run.curve.points, _scores(run, tester)
            axes.plot(*line, color=colour_of(methods[n]), dashes=dashes, label=literal(name))
        _label(axes, f"against {player_label(tester)}", first=axes is all_axes[0])
        axes.set_xlabel(f"training {run.settings.unit}")
    figure.legend(handles=all_axes[0].lines, loc="outside right upper", frameon=False, fontsize=9)
    for axes in all_axes:
        axes.axhline(0.5, color=GREY, lw=0.7, zorder=1)  # evenly matched
    return Chart(figure, f"test scores during training, for {', '.join(runs)}")


def bands(
    results: Results,
    named: Mapping[str, Sequence[str]] | None = None,
    against: str | None = None,
    live: Mapping[str, Run] | None = None,
    zoom: Mapping[str, int] | None = None,
) -> Chart:
    """Stored learning curves: a panel for each name, with a band for each of its conditions.

    By default there is one panel with every condition, against the first test opponent.
    `live` gives a run of your own to draw on top in the panel of that name, and `zoom` the
    number of games at which that panel ends.
    """
    study = results.study
    named = {study.name: list(study.conditions)} if named is None else named
    if not isinstance(named, Mapping) or not named or not all(named.values()):
        raise OthelloError("Give each panel some conditions, as in {'my title': ['slow', 'fast']}.")
    looks = _looks(study, list(named.values()))
    against = against or study.measured(next(iter(looks)), "best")[0]
    columns = min(len(named), 4)
    rows = -(-len(named) // columns)
    height = 1.2 + 2.2 * rows + 0.2 * ((len(set(looks.values())) - 1) // 5)  # with the legend
    figure, all_axes = panels(rows, columns, width=8.5, height=height)
    legend: dict[str, Line2D] = {}
    for n, (axes, (title, conditions)) in enumerate(zip(all_axes, named.items(), strict=False)):
        for name, dashes in zip(conditions, cycle(DASHES)):
            games, scores = results.curves(name, against)
            if len(scores):
                label, colour = looks[name]
                axes.fill_between(
                    games, scores.min(0), scores.max(0), color=colour, alpha=0.25, lw=0
                )
                (legend[label],) = axes.plot(
                    games, scores.mean(0), color=colour, dashes=dashes, lw=1.2
                )
        if run := (live or {}).get(title):
            (legend["this run"],) = axes.plot(
                run.curve.points, _scores(run, against), "k.-", ms=4, lw=1
            )
        _label(axes, title, first=n % columns == 0, ylabel=f"score against {player_label(against)}")
        axes.set(xlabel=f"training {study.settings(name).unit}", xlim=(0, (zoom or {}).get(title)))
    for spare in all_axes[len(named) :]:
        spare.set_visible(False)
    figure.legend(
        legend.values(), legend, loc="outside lower center", ncols=5,
        frameon=False, fontsize=9, title=_BAND, title_fontsize=9,
    )  # fmt: skip
    return Chart(figure, f"stored learning curves against {against}: {', '.join(named)}")


def memorised(results: Results, conditions: Sequence[str], against: Sequence[str]) -> Chart:
    """Each final agent's score from the openings it trained on, and from openings it never saw."""
    figure, all_axes = panels(columns=len(against), width=8, height=1.3 + 0.27 * len(conditions))
    for axes, tester in zip(all_axes, against, strict=True):
        for row, condition in enumerate(conditions):
            colour = colour_of(results.study.settings(condition).method)
            means: list = [results.estimate(condition, tester, s).mean for s in ("final", "unseen")]
            axes.plot(means, [row, row], "o-", color=colour, markevery=[0])
            axes.plot(means[1:], row, "s", color=colour, mfc="white")
        axes.set(xlabel=literal(f"mean score against {player_label(tester)}"), xlim=(0, 1.02))
    all_axes[0].set_yticks(range(len(conditions)), conditions)
    all_axes[0].invert_yaxis()
    figure.suptitle("dot: from the 236 training openings; square: from unseen ones", size=9)
    return Chart(figure, "scores from the training openings and from unseen ones")


def _looks(study: Study, groups: list[Sequence[str]]) -> dict[str, tuple[str, Any]]:
    """Each condition's label and colour: its method's, where that tells it from its neighbours."""
    methods = {name: study.settings(name).method for group in groups for name in group}
    colours: dict[str, Any] = {name: colour_of(method) for name, method in methods.items()}
    if is_ours(study) and all(len({colours[c] for c in group}) == len(group) for group in groups):
        return {name: (METHOD_NAMES[method], colours[name]) for name, method in methods.items()}
    if len(colours) > 7:
        scale = colormaps["viridis"](np.linspace(0, 0.9, len(colours)))
        return {name: (name, tuple(colour)) for name, colour in zip(colours, scale, strict=True)}
    spare = (each for each in METHOD_COLOURS.values() if each not in colours.values())
    for n, name in enumerate(colours):
        if colours[name] in list(colours.values())[:n]:
            colours[name] = next(spare)
    return {name: (name, colour) for name, colour in colours.items()}


def _scores(run: Run, against: str) -> list[float]:
    if run.curve.games and against not in run.curve.scores:
        raise OthelloError(
            f"The run {run.name} was not tested against {against}. "
            f"Train it with test_against={against!r}."
        )
    return run.curve.scores.get(against, [])


def _label(axes: Axes, title: str, first: bool, ylabel: str = "test score") -> None:
    axes.set_title(literal(title), fontsize=10)
    axes.set(xlabel="training games", ylabel=literal(ylabel) if first else "", ylim=(0, 1.01))
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
