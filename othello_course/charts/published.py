"""What a paper claims and what we found, in one figure."""

from functools import partial

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from othello_course.charts.chart import Chart, literal, panels
from othello_course.studies.findings import Finding, Row, main_findings
from othello_course.studies.results import Results
from othello_lib.errors import OthelloError

ORANGE, BLUE = "#D55E00", "#0072B2"
# For each setting: its name, its marker, its colour, and how far it sits from its row's middle.
_OWN = "ours, at the paper's rates", "o", ORANGE, -0.17
_BEST = "ours, at the best rates", "s", BLUE, 0.17


def beside_the_paper(results: Results) -> Chart:
    """Each statement with its words, and below it the differences in its main comparisons."""
    claims = main_findings(results)
    if not claims:
        raise OthelloError(f"The study {results.study.name} has no claims to draw.")
    lines = sum(1 + len(pairs) for _, pairs in claims)
    figure, (axes,) = panels(width=8.5, height=1.2 + 0.27 * lines)
    own = _OWN if any(claim["word_tuned"] for claim, _ in claims) else ("ours", "o", ORANGE, 0)
    labels: dict[int, str] = {}
    for number, (claim, pairs) in enumerate(claims):
        top = number + len(labels)
        _write_heading(axes, claim, top)
        for y, (row, tuned) in enumerate(pairs, start=top + 1):
            labels[y] = literal(row["label"])
            _draw_claimed(axes, row, y)
            _draw_ours(axes, row, y, *own)
            if tuned:
                _draw_ours(axes, tuned, y, *_BEST)
    axes.axvline(0, color="black", lw=0.7)
    axes.set_yticks(list(labels), labels.values())
    axes.set(ylim=(lines - 0.4, -0.5), xlabel="the first minus the second, with its 95% interval")
    axes.tick_params(left=False)
    axes.spines["left"].set_visible(False)
    handles, names = axes.get_legend_handles_labels()
    keys = dict(sorted(dict(zip(names, handles, strict=True)).items(), reverse=True))
    figure.legend(
        keys.values(), keys, loc="outside upper center", ncols=5, frameon=False, fontsize=9
    )
    words = (
        f"{claim['text']}: {claim['word']} / {claim['word_tuned'] or '-'}" for claim, _ in claims
    )
    return Chart(figure, "; ".join(words))


def _write_heading(axes: Axes, claim: Finding, y: int) -> None:
    write = partial(axes.annotate, textcoords="offset points", va="center", size=9, weight=700)
    axes.axhspan(y - 0.5, y + 0.5, color="white", zorder=3)
    write(literal(claim["text"]), (0, y), (4, 0), ("figure fraction", "data"), in_layout=False)
    write(claim["word"], (1, y), (6, 0), ("axes fraction", "data"), color=ORANGE)
    write(claim["word_tuned"], (1, y), (94, 0), ("axes fraction", "data"), color=BLUE)


def _draw_claimed(axes: Axes, row: Row, y: int) -> None:
    """Shade the differences that agree with the claim, and mark the paper's own."""
    margin = row["margin"]
    low = {"above": margin, "alike": -margin, "not-above": -2}[row["relation"]]
    high = 2 if row["relation"] == "above" else margin
    shade = Rectangle((low, y - 0.5), high - low, 1, color="#d9efd3", lw=0, zorder=0)
    axes.add_artist(shade).set_label("as claimed")  # an artist, so that it widens no axis
    if row["published"]:
        left, right = row["published"]
        axes.plot(left - right, y, "D", color="black", ms=5, label="the paper")


def _draw_ours(
    axes: Axes, row: Row, y: int, name: str, marker: str, colour: str, shift: float
) -> None:
    mean, low, high, _ = row["difference"].values()
    axes.plot([low, high], [y + shift] * 2, color=colour)
    face, name = (colour, name) if row["counts"] else ("white", "does not count")
    axes.plot([mean], y + shift, marker, color=colour, mfc=face, ms=5, label=name)
