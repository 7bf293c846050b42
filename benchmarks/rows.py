"""What is measured, and the least multiple of pgx's games a second that we accept."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import othello_lib as ol
from benchmarks.timing import Check, Work, in_batches
from othello_lib.game.playouts import random_playouts
from othello_lib.game.rules import State, is_over
from othello_lib.learn.run import Run
from othello_lib.learn.settings import make_settings


class Row(NamedTuple):
    target: float
    make: Callable[[], Work]


def playouts() -> Work:
    def check(batches: list[State]) -> Check:
        return Check(all(np.all(is_over(final)) for final in batches[:4]), "games reach their end")

    return in_batches(random_playouts, 1024, 256 * 1024)._replace(check=check)


def training(method: str, opponent: str, **settings: Any) -> Work:
    """`ol.train` as a learner calls it, its tests along the way included."""

    def train(seed: int = 0, **changes: Any) -> Run:
        return ol.train(method, opponent=opponent, seed=seed, **settings | changes)

    def check(run: Run) -> Check:
        ((tester, (before, *_, after)),) = run.curve.scores.items()
        words = f"learns: {before:.2f} to {after:.2f} against {tester.upper()}"
        return Check(after > before + 0.05, words)

    return Work(make_settings(method, **settings).games, train, lambda: train(games=1), check)


ROWS = {
    "playouts": Row(35, playouts),
    "q": Row(8, lambda: training("q", "heur")),
    "td": Row(3, lambda: training("td", "self")),
}
