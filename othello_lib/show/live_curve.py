"""The learning curve that grows during training.

It is a few lines of SVG, because Matplotlib would take longer to redraw than the games to play.
"""

from othello_lib.learn.run import Run
from othello_lib.show.picture import Picture, text_at
from othello_lib.show.style import DASHES, GREY, colour_of

LEFT, RIGHT, TOP, BOTTOM = 46, 376, 10, 120  # the edges of the plot, in pixels


def live_curve(run: Run) -> Picture:
    """A picture of the run's test scores so far."""
    returns = run.curve.scores.get("return", [])
    low, high = min([0, *returns]), max([1, *returns])
    length = run.settings.count or max(run.done, 1)

    def y(score: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (score - low) / (high - low)

    axes = text_at(LEFT, BOTTOM + 15, "0") + text_at(RIGHT, BOTTOM + 15, f"{length:,}")
    axes += text_at((LEFT + RIGHT) / 2, BOTTOM + 15, f"training {run.settings.unit}")
    axes += f'<g transform="rotate(-90)">{text_at(-(TOP + BOTTOM) / 2, 11, "test score")}</g>'
    for score in low, (low + high) / 2, high:
        axes += f'<path d="M{LEFT} {y(score)}H{RIGHT}" stroke="#8886"/>'
        axes += text_at(LEFT - 14, y(score) + 4, f"{score:.4g}")
    step = (RIGHT - LEFT) / length
    lines, width = "", 540
    for number, (name, scores) in enumerate(run.curve.scores.items()):
        points = zip(run.curve.points, scores, strict=True)
        path = " ".join(f"{LEFT + step * done:.1f},{y(score):.1f}" for done, score in points)
        dashes = " ".join(str(2 * length) for length in DASHES[number % len(DASHES)])
        legend = TOP + 6 + 16 * number
        lines += (
            f'<path d="M{path}M{RIGHT + 10} {legend}h24" fill="none" stroke-width="2" '
            f'stroke="{colour_of(run.settings.method)}" stroke-dasharray="{dashes}"/>'
        )
        lines += text_at(RIGHT + 40, legend + 4, "mean return" if returns else f"against {name}")
        width = max(width, RIGHT + 90 + 7 * len(name))
    body = (
        f'<g font-size="11" font-family="sans-serif" fill="{GREY}">'
        f'<g text-anchor="middle">{axes}</g>{lines}</g>'
    )
    return Picture(body, "The learning curve so far", width, 140, f"0 0 {width} 140")
