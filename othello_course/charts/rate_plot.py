"""A sweep's final scores against its learning rates."""

from othello_course.charts.chart import Chart, literal, panels
from othello_course.studies.findings import tunings_of
from othello_course.studies.results import Results, latest_stage
from othello_course.studies.sweeps import by_rate
from othello_lib.show.style import colour_of


def rates(results: Results) -> Chart:
    """A panel for each set of conditions that differ only in their learning rate.

    For one of our studies, it shows as much as is stored of the sweep that chooses its best rates.
    """
    if tuning := next(tunings_of(results.study), None):
        results = latest_stage(tuning.sweep_name, results.folder)
    groups = by_rate(results.study)
    rows = -(-len(groups) // 5)
    columns = -(-len(groups) // rows)
    figure, all_axes = panels(rows, columns, min(8.5, 2.5 + 2.5 * columns), 1.7 + 1.4 * rows)
    # Every panel is as wide as the widest grid, so that a distance means the same in each.
    span = max(max(group.values()) / min(group.values()) for group in groups.values())
    for axes, (title, group) in zip(all_axes, groups.items(), strict=False):
        colour, means = colour_of(results.study.settings(next(iter(group))).method), {}
        for name in filter(results.records.get, group):
            scores = results.final_scores(name)
            axes.plot([group[name]] * len(scores), scores, ".", color=colour, ms=4, alpha=0.6)
            means[group[name]] = results.mean_final_score(name)
        axes.plot(list(means), list(means.values()), color=colour)
        if results.is_complete:
            best = max(means, key=means.__getitem__)
            axes.plot(best, means[best], "o", color="black", mfc="none", ms=8)
        lowest = min(group.values()) / 1.6
        axes.set(xscale="log", xlim=(lowest, lowest * span * 1.6**2), ymargin=0.1)
        axes.set_title(literal(title if title not in group else f"{title} and its like"), size=9)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        if len(groups) <= 2 and len(group) <= 6:  # there is room to label every rate
            axes.set_xticks(list(group.values()))
    for spare in all_axes[len(groups) :]:
        spare.set_visible(False)
    if not results.is_complete:
        figure.suptitle(f"Unfinished: {results.runs} of {results.planned} runs", size=10)
    elif results.scale != 1:
        figure.suptitle(f"A quick run, at scale {results.scale:g}", size=10)
    figure.supxlabel("learning rate\ndots: seeds; line: their mean; ring: the best", size=9)
    figure.supylabel("final score, mean over the tests", size=9)
    return Chart(figure, f"final score by learning rate, in {results.study.name}")
