"""Figures of lines, intervals, learning curves, sweeps, and a study's findings."""

import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import cycle
from math import ceil
from typing import Any

import numpy as np
from matplotlib import colormaps, patches, ticker

from othello_course.charts.chart import Chart, label_ends, legend, literal, name_rows, panels
from othello_course.charts.style import METHOD_NAMES, OTHER_COLOURS, player_label, score_label
from othello_course.studies.claims import RETURN, claimed_range
from othello_course.studies.registry import is_ours, latest_stage, tunings_of
from othello_course.studies.report import Row, main_findings
from othello_course.studies.results import Results
from othello_course.studies.tuning import by_rate
from othello_lib import OthelloError, Run
from othello_lib.errors import one_of
from othello_lib.show.style import DASHES, GREY, METHOD_COLOURS, colour_of

ORANGE, BLUE = "#D55E00", "#0072B2"
_ENDS = "mean", "low", "high"
_COLOUR_BY_NAME = {name: colour_of(method) for method, name in METHOD_NAMES.items()}


def lines(x: Any, named: Mapping, xlabel: str, ylabel: str, **settings: Any) -> Chart:
    """One line for each name. `settings` go to Matplotlib's `Axes.set`, such as xscale="log"."""
    figure, (axes,) = panels()
    for (name, y), colour, dashes in zip(named.items(), cycle(OTHER_COLOURS), cycle(DASHES)):
        dots, colour = "o" if np.size(y) <= 12 else "", _COLOUR_BY_NAME.get(name, colour)
        axes.plot(x, y, color=colour, dashes=dashes, marker=dots, label=literal(name))
    axes.set(xlabel=literal(xlabel), ylabel=literal(ylabel), **settings)
    if axes.get_xscale() == "log":
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.xaxis.set_minor_formatter("")
    label_ends(axes)
    return Chart(figure, f"{ylabel} by {xlabel}, for {', '.join(named)}")


def intervals(named: Mapping, xlabel: str, mark: tuple[str, float]) -> Chart:
    """A dot and a bar for each (middle, low, high), and a labelled upright line at `mark`."""
    figure, (axes,) = panels(height=0.9 + 0.2 * max(len(named), 5))
    label, value = mark
    for row, (middle, low, high) in enumerate(named.values()):
        missed = not low <= value <= high
        axes.plot([low, high], [row, row], color=OTHER_COLOURS[missed])
        axes.plot(middle, row, "X" if missed else "o", color=OTHER_COLOURS[missed])
    name_rows(axes, named)
    axes.set_xlabel(literal(xlabel))
    axes.axvline(value, color=GREY, dashes=DASHES[1], label=literal(label))
    legend(figure, "upper right")
    return Chart(figure, f"{xlabel}, as {len(named)} intervals")


def curves(runs: Mapping[str, Run]) -> Chart:
    """The learning curves of live runs, with a panel for each test opponent."""
    testers = next(iter(runs.values())).curve.scores
    others = cycle(OTHER_COLOURS)  # by a run's place, as in `lines`
    usual = {name: METHOD_COLOURS.get(runs[name].settings.method, next(others)) for name in runs}
    colours = _distinct(usual)
    figure, all_axes = panels(columns=len(testers), width=6)
    for axes, tester in zip(all_axes, testers, strict=True):
        for (name, run), dashes in zip(runs.items(), cycle(DASHES)):
            axes.plot(*_line(run, tester), color=colours[name], dashes=dashes, label=literal(name))
        _label_training(axes, run.settings.unit)
        if tester != RETURN:
            axes.set_title(literal(f"against {player_label(tester)}"), size=10)
            axes.axhline(0.5, color=GREY, lw=0.7, zorder=1)  # evenly matched
            axes.set_ylim(0, 1.01)
    all_axes[0].set_ylabel(score_label(tester) if tester == RETURN else "test score")
    label_ends(axes)
    return Chart(figure, f"test scores during training, for {', '.join(runs)}")


def bands(
    results: Results,
    named: Mapping | None = None,
    against: str | None = None,
    live: Mapping | None = None,
    zoom: Mapping | None = None,
    log: str | None = None,
) -> Chart:
    """Stored learning curves: a panel for each name, with a band for each of its conditions.

    A panel's conditions are a list, or a dict that gives each the words to label it with.
    By default there is one panel with every condition, against the first test opponent.
    `live` gives a run of your own to draw on top in the panel of that name, and `zoom` the
    number of games at which that panel ends. `log` draws that entry of the training logs instead.
    """
    study = results.study
    named = {study.name: study.conditions} if named is None else named
    if not (isinstance(named, Mapping) and named and all(named.values())):
        raise OthelloError("Give each panel some conditions, as in {'my title': ['slow', 'fast']}.")
    methods = {name: study.settings(name).method for group in named.values() for name in group}
    colours = {name: colour_of(methods[name]) for name in methods}
    # Our conditions go by their methods' names and colours, where that tells them apart.
    if is_ours(study) and all(len({*map(colours.get, g)}) == len(g) for g in named.values()):
        labels = {name: METHOD_NAMES[methods[name]] for name in methods}
    else:
        labels, colours = {}, _distinct(colours)
    against = log or against or study.measured(next(iter(methods)), "best")[0]
    ylabel = log or score_label(against)
    height = max(2.3, 1 + 0.25 * max(map(len, named.values())))
    figure, all_axes = panels(len(named), height=0.5 + height * len(named))
    for axes, (title, conditions) in zip(all_axes, named.items(), strict=True):
        # A study's own dict of conditions holds settings, and not words.
        if isinstance(conditions, Mapping) and isinstance(conditions[min(conditions)], str):
            labels |= conditions
            colours |= _distinct({name: colour_of(methods[name]) for name in conditions})
        for name, dashes in zip(conditions, cycle(DASHES)):
            games, scores = (results.logs if log else results.curves)(name, against)
            if len(scores):
                colour, label = colours[name], literal(labels.get(name, name))
                axes.fill_between(
                    games, scores.min(0), scores.max(0), color=colour, alpha=0.18, lw=0
                )
                axes.plot(games, scores.mean(0), color=colour, dashes=dashes, label=label)
        if live and title in live:
            line = (_log_line if log else _line)(live[title], against)
            axes.plot(*line, ".-", color=GREY, label="this run")
        axes.set_title(literal(title), size=10)
        _label_training(axes, "games" if log else study.settings(name).unit)
        axes.set_xlim(0, (zoom or {}).get(title))
    if not log and against != RETURN:
        axes.set_ylim(0, 1.01)
    for axes in all_axes:  # they share their vertical scale, which is known only now
        label_ends(axes)
    figure.supxlabel("line: mean of the stored seeds; band: lowest to highest", size=10)
    figure.supylabel(literal(ylabel), size=10)
    subject = f"of {ylabel}" if log or against == RETURN else f"against {against}"
    return Chart(figure, f"stored learning curves {subject}: {', '.join(named)}")


def measures(results: Results, labels: Mapping[str, str], titles: Mapping[str, str]) -> Chart:
    """A row for each labelled condition and a panel for each titled measure, with 95% intervals."""
    figure, all_axes = panels(1, len(titles), 6, 1 + 0.24 * len(labels))
    for axes, (measure, title) in zip(all_axes, titles.items(), strict=True):
        for row, name in enumerate(labels):
            if measure in results.study.measured(name, "paper"):
                mean, low, high, _ = results.estimate(name, measure, "paper")
                colour = colour_of(results.study.settings(name).method)
                axes.plot([low, mean, high], [row] * 3, "o-", color=colour, markevery=[1], ms=4)
        axes.set_title(title, size=9)
        axes.sharex(all_axes[0])
        name_rows(axes, [*labels.values()])
    figure.supxlabel("mean score, with its 95% interval", size=10)
    return Chart(figure, f"the scores of {len(labels)} methods: {', '.join(titles.values())}")


def memorised(results: Results, conditions: Sequence[str], against: Sequence[str]) -> Chart:
    """Each final agent's score from the openings it trained on, and from openings it never saw."""
    figure, all_axes = panels(1, len(against), 6, 1.3 + 0.27 * len(conditions))
    for axes, tester in zip(all_axes, against, strict=True):
        for row, name in enumerate(conditions):
            colour = colour_of(results.study.settings(name).method)
            means = [results.estimate(name, tester, each).mean for each in ("final", "unseen")]
            axes.plot(means, [row, row], "o-", color=colour, markevery=[0])
            axes.plot(means[1], row, "s", color=colour, mfc="none")
        axes.set(xlabel=literal(f"mean score\nagainst {player_label(tester)}"), xlim=(0, 1.02))
        name_rows(axes, conditions)
    figure.suptitle("dot: from the 236 training openings; square: from unseen ones", size=9)
    return Chart(figure, "scores from the training openings and from unseen ones")


def rates(results: Results) -> Chart:
    """The final score by learning rate, with a panel for conditions that differ only in that.

    For one of our studies, it shows as much as is stored of the sweep that chooses its best rates.
    """
    if tunings := tunings_of(results.study):
        results = latest_stage(tunings[0].sweep_name, results.folder)
    groups = by_rate(results.study)
    rows = ceil(len(groups) / 3)
    columns = ceil(len(groups) / rows)
    figure, all_axes = panels(rows, columns, min(6, 2.5 + 2.5 * columns), 1.7 + 1.4 * rows)
    # Every panel is as wide as the widest grid, so that a distance means the same in each.
    span = max(max(group.values()) / min(group.values()) for group in groups.values())
    for title, group in groups.items():
        axes, means = all_axes.pop(0), {}
        colour = colour_of(results.study.settings(min(group)).method)
        for name in filter(results.records.get, group):
            scores = results.final_scores(name)
            axes.plot([group[name]] * len(scores), scores, ".", color=colour, ms=4, alpha=0.6)
            means[group[name]] = scores.mean()
        axes.plot(means.keys(), means.values(), color=colour)
        if results.is_complete:
            axes.plot(*max(means.items(), key=lambda dot: dot[1]), "o", mec=GREY, mfc="none", ms=8)
        lowest = min(group.values())
        axes.set(xscale="log", xlim=(lowest / 1.6, lowest * span * 1.6), ymargin=0.1)
        axes.set_title(f"{title} and its like" if title in group else title, size=9)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        if len(groups) <= 2 and len(group) <= 6:  # there is room to label every rate
            axes.set_xticks([*group.values()])
    for spare in all_axes:
        spare.remove()
    if not results.is_complete:
        figure.suptitle(f"Unfinished: {results.runs} of {results.planned} runs", size=10)
    elif results.scale != 1:
        figure.suptitle(f"A quick run, at scale {results.scale:g}", size=10)
    figure.supxlabel("learning rate\ndots: seeds; line: their mean; ring: the best", size=9)
    figure.supylabel("final score, mean over the tests", size=9)
    return Chart(figure, f"final score by learning rate, in {results.study.name}")


def beside_the_paper(results: Results) -> Chart:
    """Each statement with its words, and below it the differences in its main comparisons."""
    claims = main_findings(results)
    if not claims:
        raise OthelloError(f"The study {results.study.name} has no claims to draw.")
    texts = [textwrap.fill(literal(claim["text"]), 72) for claim, _ in claims]
    lines = sum(len(pairs) + 2 for _, pairs in claims) + 0.6 * "".join(texts).count("\n")
    figure, (axes,) = panels(width=6, height=1.3 + 0.25 * lines)
    write = partial(
        axes.annotate, xycoords=("figure fraction", "data"), va="top", size=9, in_layout=False
    )

    def draw(row: Row, y: float, label: str, marker: str, colour: str) -> None:
        mean, low, high, _ = row["difference"].values()
        axes.plot([low, high], [y, y], color=colour)
        face, label = (colour, label) if row["counts"] else ("none", "does not count")
        axes.plot([mean], y, marker, color=colour, mfc=face, ms=5, label=label)

    ends = [row["difference"][end] for _, pairs in claims for row, _ in pairs for end in _ENDS]
    limit = 2 * max(1, *(abs(end or 0) for end in ends))  # beyond the axes, whatever the scale
    y, labels, words = 0.0, {}, []
    for (claim, pairs), text in zip(claims, texts, strict=True):
        write(text, (0.01, y - 0.1), weight=700)
        y += 1 + 0.6 * text.count("\n")
        write(claim["word"], (0.01, y - 0.4), color=ORANGE, weight=700)
        write(claim["word_tuned"], (0.3, y - 0.4), color=BLUE, weight=700)
        words.append(f"{claim['text']}: {claim['word']} / {claim['word_tuned'] or '-'}")
        for row, tuned in pairs:
            y += 1
            labels[y] = literal(row["label"])
            low, high = claimed_range(row["relation"], row["margin"], limit + row["margin"])
            shade = patches.Rectangle(
                (low, y - 0.5), high - low, 1, color="#009E7333", lw=0, zorder=0
            )
            axes.add_artist(shade).set_label("as claimed")  # an artist, so that it widens no axis
            axes.vlines(0, y - 0.5, y + 0.5, GREY, lw=0.8)
            if row["published"]:
                left, right = row["published"]
                axes.plot(left - right, y, "D", color=GREY, ms=5, label="the paper")
            if tuned:
                draw(row, y - 0.17, "ours, at the paper's rates", "o", ORANGE)
                draw(tuned, y + 0.17, "ours, at the best rates", "s", BLUE)
            else:
                draw(row, y, "ours", "o", ORANGE)
        y += 1
    axes.grid(False)
    axes.set_yticks([*labels], labels.values(), size=9)
    axes.set(ylim=(lines - 0.4, -0.5), xlabel="the first minus the second,\nwith its 95% interval")
    axes.tick_params(left=False)
    axes.spines.left.set_visible(False)
    legend(figure, "upper center", ncols=3)
    return Chart(figure, "; ".join(words))


def _distinct(colours: dict) -> dict:
    """The colours with a new one in place of each repeat, or a whole scale if they are many."""
    usual = [*colours.values()]
    if len(usual) > 7:
        shades = np.linspace(0.3, 0.7, len(usual))
        return dict(zip(colours, map(colormaps["viridis"], shades), strict=True))
    known = dict.fromkeys([*OTHER_COLOURS[1:], *METHOD_COLOURS.values()])
    spare = (each for each in known if each not in usual)
    return {
        name: next(spare) if usual[n] in usual[:n] else usual[n] for n, name in enumerate(colours)
    }


def _line(run: Run, against: str) -> tuple:
    """The points and the scores of a run's learning curve."""
    if run.curve.games and against not in run.curve.scores:
        raise OthelloError(
            f"The run {run.name} was not tested against {against}. "
            f"Train it with test_against={against!r}."
        )
    return run.curve.points, run.curve.scores.get(against, [])


def _log_line(run: Run, name: str) -> tuple:
    name = one_of("entry of the run's logs", name, run.logs)
    return run.logs["games"], run.logs[name]


def _label_training(axes: Any, unit: str) -> None:
    axes.set_xlabel(f"training {unit}")
    axes.locator_params("x", nbins=4, steps=[1, 2, 2.5, 5, 10])
    axes.xaxis.set_major_formatter(ticker.EngFormatter(sep=""))
