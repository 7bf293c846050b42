"""The lessons' hand-written diagrams. diagrams/style.xml is the style that they share."""

import html
import re
from pathlib import Path

from othello_lib.errors import one_of
from othello_lib.show.picture import Picture

FOLDER = Path(__file__).with_name("diagrams")
ZOOM = 1.25  # pixels to a unit of the drawing, where the page is wide enough


def diagram(name: str) -> Picture:
    """The drawing in diagrams/NAME.svg, in the shared style. Its <title> is the alt text."""
    name = one_of("diagram", name, sorted(path.stem for path in FOLDER.glob("*.svg")))
    svg = (FOLDER / f"{name}.svg").read_text("utf-8")
    parts = r'viewBox="(0 0 (\d+) (\d+))".*?<title>(.*?)</title>(.*)</svg>'
    view_box, width, height, title, shapes = re.findall(parts, svg, re.DOTALL)[0]
    style = (FOLDER / "style.xml").read_text("utf-8")
    body, words = f'{style}<g class="d">{shapes}</g>', " ".join(html.unescape(title).split())
    return Picture(body, words, round(ZOOM * int(width)), round(ZOOM * int(height)), view_box)
