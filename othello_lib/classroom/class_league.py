"""A league of a class's entries, in which a bad one harms only itself."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from othello_lib.classroom.supervising import Stopped, supervised
from othello_lib.classroom.tournament import hold
from othello_lib.errors import OthelloError
from othello_lib.play.league import League
from othello_lib.play.match import Match

ENDINGS = ".npz", ".onnx", ".player", ".player.txt"
MOST_ENTRIES = 300


class Standings(NamedTuple):
    league: League | None  # None if every entry forfeited
    matches: list[dict[str, Any]]  # as `tournament` reports them
    copies: dict[str, list[str]]
    forfeits: dict[str, str]

    def rows(self) -> list[dict[str, Any]]:
        rated = self.league.rows() if self.league else []
        blank = dict.fromkeys(["place", "player", "elo", "low", "high", "score", "games"])
        return [
            row
            | {"plays_like": "; ".join(self.copies.get(row["player"], []))}
            | {"forfeit": self.forfeits.get(row["player"], "")}
            for row in [*rated, *(blank | {"player": name} for name in self.forfeits)]
        ]


def class_league(
    entries: dict[str, Path], milliseconds: float, megabytes: float, show: Callable[[str], None]
) -> Standings:
    """If an entry stops the process, it forfeits, and the league begins again without it."""
    if len(entries) > MOST_ENTRIES:
        raise OthelloError(f"A league takes up to {MOST_ENTRIES} entries, not {len(entries):,}.")
    forfeits: dict[str, str] = {}
    news: dict[str, Any] = {}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        while "matches" not in news:
            paths = {name: str(p.absolute()) for name, p in entries.items() if name not in forfeits}
            job, news = {"entries": paths, "milliseconds": milliseconds}, {}
            try:
                for news in supervised(hold, job, megabytes, cache):
                    if "forfeit" in news:
                        forfeits[news["forfeit"]] = news["cause"]
                    show(news.get("stage", ""))
            except Stopped as cause:
                if news.get("entry") not in paths:
                    raise OthelloError(f"The league itself {cause}.") from None
                forfeits[news["entry"]] = f"It {cause}."
    matches = [Match(*m["players"], np.array(m["results"])[:, None]) for m in news["matches"]]  # type: ignore[call-arg, arg-type]
    league = League(tuple(matches)) if matches else None
    return Standings(league, news["matches"], news["copies"], dict(sorted(forfeits.items())))
