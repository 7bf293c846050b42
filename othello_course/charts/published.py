"""What a paper claims and what we found, in one figure."""

from functools import partial

from matplotlib.patches import Rectangle

from othello_course.charts.chart import Chart, legend, literal, panels
from othello_course.studies.claims import claimed_range
from othello_course.studies.report import Row, main_findings
from othello_course.studies.results import Results
from othello_lib import OthelloError

ORANGE, BLUE = "#D55E00", "#0072B2"


def beside_the_paper(results: Results) -> Chart:
    """Each statement with its words, and below it the differences in its main comparisons."""
    claims = main_findings(results)
    if not claims:
        raise OthelloError(f"The study {results.study.name} has no claims to draw.")
    lines = sum(1 + len(pairs) for _, pairs in claims)
    figure, (axes,) = panels(width=8.5, height=1.2 + 0.27 * lines)
    write = partial(axes.annotate, textcoords="offset points", va="center", size=9, weight=700)

    def draw(row: Row, y: float, label: str, marker: str, colour: str) -> None:
        mean, low, high, _ = row["difference"].values()
        axes.plot([low, high], [y, y], color=colour)
        face, label = (colour, label) if row["counts"] else ("white", "does not count")
        axes.plot([mean], y, marker, color=colour, mfc=face, ms=5, label=label)

    y, labels, words = 0, {}, []
    for claim, pairs in claims:
        axes.axhspan(y - 0.5, y + 0.5, color="white", zorder=3)
        write(literal(claim["text"]), (0, y), (4, 0), ("figure fraction", "data"), in_layout=False)
        write(claim["word"], (1, y), (6, 0), ("axes fraction", "data"), color=ORANGE)
        write(claim["word_tuned"], (1, y), (94, 0), ("axes fraction", "data"), color=BLUE)
        words.append(f"{claim['text']}: {claim['word']} / {claim['word_tuned'] or '-'}")
        for row, tuned in pairs:
            y += 1
            labels[y] = literal(row["label"])
            low, high = claimed_range(row["relation"], row["margin"], limit=2)
            shade = Rectangle((low, y - 0.5), high - low, 1, color="#d9efd3", lw=0, zorder=0)
            axes.add_artist(shade).set_label("as claimed")  # an artist, so that it widens no axis
            if row["published"]:
                left, right = row["published"]
                axes.plot(left - right, y, "kD", ms=5, label="the paper")
            if tuned:
                draw(row, y - 0.17, "ours, at the paper's rates", "o", ORANGE)
                draw(tuned, y + 0.17, "ours, at the best rates", "s", BLUE)
            else:
                draw(row, y, "ours", "o", ORANGE)
        y += 1
    axes.axvline(0, color="black", lw=0.7)
    axes.set_yticks([*labels], labels.values())
    axes.set(ylim=(lines - 0.4, -0.5), xlabel="the first minus the second, with its 95% interval")
    axes.tick_params(left=False)
    axes.spines.left.set_visible(False)
    legend(figure, "upper center", ncols=5)
    return Chart(figure, "; ".join(words))
