"""Step and play through pictures that were made beforehand. stepper.js needs no kernel."""

import gzip
import html
import json
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from othello_lib.errors import OthelloError
from othello_lib.show.picture import Picture

MOST_FRAMES = 100


@dataclass(repr=False)
class Stepper:
    """Shows itself in a notebook. Where scripts do not run, it is its last frame."""

    frames: list[tuple[Picture, str]]

    def __repr__(self) -> str:
        return f"<{len(self.frames)} frames, of which the last says: {self.frames[-1][1]}>"

    def _repr_html_(self) -> str:
        frames = [[picture.svg, picture.description, caption] for picture, caption in self.frames]
        packed = b64encode(gzip.compress(json.dumps(frames).encode(), mtime=0)).decode()
        script = Path(__file__).with_suffix(".js").read_text("utf-8")
        picture, caption = self.frames[-1]
        # The classes keep MathJax from reading a caption's $ signs.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><othello-stepper data-frames="{packed}">'
            f"{picture.as_html()}<p>{html.escape(caption)}</p>"
            f"<p><i>The last of {len(frames)} frames. Running the cell shows them all.</i></p>"
            f"</othello-stepper></div><script>{script}</script>"
        )


def step_through(frames: Iterable[tuple[Picture, str]]) -> Stepper:
    """Buttons and a slider that step and play through 1 to 100 frames, each `(picture, caption)`.

    A picture is what `ol.draw`, `ol.draw_squares`, `ol.side_by_side`, `draw_tree` or `diagram`
    gives, and a caption is plain text. The arrow keys, Home and End step too.
    """
    if not isinstance(frames, Iterable):
        raise OthelloError(f"step_through takes a list of frames, not {frames!r:.80}.")
    frames = list(islice(frames, MOST_FRAMES + 1))
    if not 0 < len(frames) <= MOST_FRAMES:
        raise OthelloError(f"step_through takes 1 to {MOST_FRAMES} frames.")
    for frame in frames:
        if not (isinstance(frame, tuple | list) and [*map(type, frame)] == [Picture, str]):
            raise OthelloError(f"A frame is a picture and a caption's text, not {frame!r:.80}.")
    return Stepper(frames)
