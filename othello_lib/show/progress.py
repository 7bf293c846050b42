"""Signs of life during a long wait: a bar, and in a notebook a growing curve as well."""

import html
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


class LiveOutput:
    """HTML in a notebook that is rewritten in place. Unlike a widget, it outlives its kernel."""

    def __init__(self) -> None:
        self._id = ""

    def show(self, content: str) -> None:
        from IPython.display import display

        from othello_lib.show.still import UNSTORED

        is_shown, self._id = bool(self._id), self._id or uuid.uuid4().hex
        # The classes keep MathJax from reading a name with $ in it as a formula.
        data = {"text/html": f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'}
        display(data, metadata={UNSTORED: True}, raw=True, display_id=self._id, update=is_shown)


class Meter:
    """How far along something is. Outside a notebook or a terminal it stays silent."""

    def __init__(self, label: str, total: int, unit: str, visible: bool) -> None:
        self.label, self.total, self.unit = label, total, unit
        self.in_notebook = visible and in_notebook()
        quiet = self.in_notebook or not visible or not sys.stderr.isatty()
        self.bar = tqdm(desc=label, total=total, unit=f" {unit}", disable=quiet)
        self.shown_at = 0.0
        self.text, self.picture = LiveOutput(), LiveOutput()

    def update(self, done: int, note: str, always: bool = False) -> None:
        self.bar.set_postfix_str(note, refresh=False)
        self.bar.update(done - self.bar.n)
        if self.in_notebook and (always or time.monotonic() > self.shown_at + REFRESH_SECONDS):
            self.shown_at = time.monotonic()
            words = f"{self.label}: {done:,} of {self.total:,} {self.unit}. {note}"
            self.text.show(
                f'<progress value="{done}" max="{self.total}" aria-label="progress"></progress> '
                + html.escape(words)
            )


@contextmanager
def watching(settings: Settings, visible: bool) -> Iterator[Callable[[Run], None]]:
    """Gives a function to call with the run so far, as often as you like."""
    meter = Meter(settings.name, settings.length, settings.unit, visible)
    meter.update(0, "Compiling…")
    began, done_then, tests_shown, latest = 0.0, 0, 0, None

    def show(run: Run) -> None:
        nonlocal began, done_then, tests_shown, latest
        is_first, latest = latest is None, run
        if is_first:
            done_then = run.done
        tested = len(run.curve.games) > tests_shown
        tests_shown = len(run.curve.games)
        if run.done == done_then and not began:
            return
        if not began:  # only now, so that compiling does not count towards the pace
            began, done_then = time.monotonic(), run.done
        done_since = run.done - done_then
        seconds_each = (time.monotonic() - began) / done_since if done_since else 0.0
        meter.update(min(run.done, meter.total), _note(run, seconds_each), always=tested)
        if tested and meter.in_notebook:
            meter.picture.show(live_curve(run))

    with crediting(), closing(meter.bar):
        try:
            yield show
        except BaseException:
            # No score: the last test was of earlier weights.
            meter.update(min(latest.done if latest else 0, meter.total), "Stopped.", always=True)
            raise


def _note(run: Run, seconds_each: float) -> str:
    scores = ", ".join(f"{s[-1]:.2f} against {name}" for name, s in run.curve.scores.items())
    left = seconds_each * (run.settings.length - run.done)
    return (f"Score {scores}." if scores else "") + (
        f" About {left:.0f} s left." if left > 1 else ""
    )


@contextmanager
def watching_match(label: str, games: int, visible: bool) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the games finished, and the turn that the next ones are at."""
    began, meter = time.monotonic(), None

    def show(done: int, turn: int) -> None:
        nonlocal meter
        if meter is None and time.monotonic() - began >= QUIET_SECONDS:
            meter = Meter(label, games, "games", visible)
        if meter is not None:
            meter.update(done, f"The games in play are at turn {turn}.")

    try:
        yield show
        if meter is not None:
            meter.update(games, "", always=True)
    finally:
        if meter is not None:
            meter.bar.close()


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")
