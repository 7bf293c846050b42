"""The learning curve that grows during training.

It is a few lines of SVG, because Matplotlib would take longer to redraw than the games to play.
"""

import base64
import html

from othello_lib.learn.run import Run
from othello_lib.show.style import DASHES, colour_of

LEFT, TOP, WIDTH, HEIGHT = 46, 10, 330, 110
INK = "#787878"  # legible on a light theme and on a dark one


def live_curve(run: Run) -> str:
    """An <img>, since Jupyter strips inline SVG from a notebook that it does not trust."""

    def x(games: float) -> float:
        return round(LEFT + WIDTH * games / run.settings.length, 1)

    def y(score: float) -> float:
        return round(TOP + HEIGHT * (1 - score), 1)

    parts = [
        _text(x(0), y(0) + 15, "0"),
        _text(x(run.settings.length), y(0) + 15, f"{run.settings.length:,}"),
    ]
    parts.append(_text(LEFT + WIDTH / 2, y(0) + 15, f"training {run.settings.unit}"))
    parts.append(f'<g transform="rotate(-90)">{_text(-y(0.5), 11, "test score")}</g>')
    for score in (0, 0.5, 1):
        parts.append(f'<path d="M{LEFT} {y(score)}h{WIDTH}" stroke="#8886"/>')
        parts.append(_text(LEFT - 6, y(score) + 4, f"{score:g}", "end"))
    for line, (name, scores) in enumerate(run.curve.scores.items()):
        pen = (
            f'fill="none" stroke="{colour_of(run.settings.method)}" stroke-width="2" '
            f'stroke-dasharray="{" ".join(str(2 * n) for n in DASHES[line % len(DASHES)])}"'
        )
        points = " ".join(f"{x(g)},{y(s)}" for g, s in zip(run.curve.points, scores, strict=True))
        parts.append(f'<polyline points="{points}" {pen}/>')
        parts.append(f'<path d="M{LEFT + WIDTH + 10} {TOP + 6 + 16 * line}h24" {pen}/>')
        parts.append(_text(LEFT + WIDTH + 40, TOP + 10 + 16 * line, f"against {name}", "start"))
    width = max([540, *(LEFT + WIDTH + 90 + 7 * len(name) for name in run.curve.scores)])
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} 140" font-size="11" '
        f'font-family="sans-serif" fill="{INK}">{"".join(parts)}</svg>'
    )
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    return f'<img alt="The learning curve so far" width="{width}" height="140" src="{source}">'


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{html.escape(words)}</text>'
