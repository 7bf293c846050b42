"""Progress during a long wait: a bar, and in a notebook a growing learning curve as well."""

import html
import math
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from tqdm import tqdm

from othello_lib.learn.run import Run
from othello_lib.learn.settings import Settings
from othello_lib.show.credits import crediting
from othello_lib.show.live_curve import live_curve

REFRESH_SECONDS = 0.25
QUIET_SECONDS = 2.0  # most matches are over sooner, and need no bar
UNSTORED = "othello-unstored"  # in an output's metadata: the course's own lessons leave it out


class Meter:
    """A progress bar that appears after `delay` seconds, in a notebook or a terminal only.

    In a notebook it is HTML that is rewritten in place, which unlike a widget outlives its kernel.
    """

    def __init__(self, label: str, total: int, unit: str, visible: bool, delay: float = 0) -> None:
        self.label, self.total, self.unit = label, total, unit
        self.in_notebook = visible and in_notebook()
        quiet = self.in_notebook or not visible or not sys.stderr.isatty()
        self.bar = tqdm(desc=label, total=total, unit=f" {unit}", disable=quiet, delay=delay)
        self.below = ""  # HTML to show under the bar
        self._id, self._is_shown = uuid.uuid4().hex, False
        self._due = time.monotonic() + delay

    def update(self, done: int, note: str, always: bool = False) -> None:
        """Show how much is done: a few times a second at most, or `always` once it has appeared."""
        done = min(done, self.total)
        self.bar.set_postfix_str(note, refresh=False)
        self.bar.update(done - self.bar.n)
        if self.in_notebook and (time.monotonic() >= self._due or (always and self._is_shown)):
            words = html.escape(f"{self.label}: {done:,} of {self.total:,} {self.unit}. {note}")
            # The classes keep MathJax from reading a name with $ in it as a formula.
            content = (
                f'<div class="tex2jax_ignore mathjax_ignore"><progress value="{done}" '
                f'max="{self.total}" aria-label="progress"></progress> {words}{self.below}</div>'
            )
            display_unstored(content, display_id=self._id, update=self._is_shown)
            self._due, self._is_shown = time.monotonic() + REFRESH_SECONDS, True


@contextmanager
def watching(settings: Settings, visible: bool) -> Iterator[Callable[[Run], None]]:
    """Show a training's progress. Yields a function to call with the run so far."""
    total = settings.count or math.ceil(settings.seconds)
    meter = Meter(settings.name, total, settings.unit if settings.count else "seconds", visible)
    meter.update(0, "Compiling…")
    reached_at: dict[int, float] = {}  # the time at which each value of `done` was first seen
    tests, done, note = 0, 0, ""

    def show(run: Run) -> None:
        nonlocal tests, done, note
        done = run.done if settings.count else math.ceil(run.seconds)
        now = reached_at.setdefault(done, time.monotonic())
        if not run.steps or (len(reached_at) == 1 and settings.count):
            return
        # The first step also compiles, and says nothing of the pace.
        compiled = [*reached_at][:2][-1]
        pace = (now - reached_at[compiled]) / max(done - compiled, 1)
        left = pace * (total - done)
        scores = ", ".join(run.latest_scores(2))
        note = scores and f"Score {scores}."
        wait = f" About {left:.0f} s left." if left > 1 else ""
        is_tested = len(run.curve.games) > tests
        tests = len(run.curve.games)
        if is_tested and scores and meter.in_notebook:
            meter.below = f'<div style="min-height:140px">{live_curve(run).as_html()}</div>'
        meter.update(done, note + wait, always=is_tested)

    with crediting(), closing(meter.bar):
        try:
            yield show
        except BaseException:
            # No score: the last test was of earlier weights.
            meter.update(done, "Stopped.", always=True)
            raise
        meter.update(done, note, always=True)  # a callback may have ended it with time left


@contextmanager
def watching_match(label: str, games: int, visible: bool) -> Iterator[Callable[[int, int], None]]:
    """Show a long match's progress. Yields a function of the games finished, and the turn."""
    meter = Meter(label, games, "games", visible, QUIET_SECONDS)
    with closing(meter.bar):
        yield lambda done, turn: meter.update(done, f"The games in play are at turn {turn}.")
        meter.update(games, "", always=True)


def display_unstored(content: str, **options: object) -> None:
    """Display HTML in a notebook, marked as of no use in a stored lesson."""
    from IPython.display import display  # which is slow to import, and only a notebook needs

    display({"text/html": content}, metadata={UNSTORED: True}, raw=True, **options)


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")
