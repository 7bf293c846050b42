"""A league of a class's entries, in which a bad one harms only itself."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from othello_course.classroom.supervising import Disturbed, Stopped, supervised
from othello_course.classroom.tournament import hold
from othello_course.games.onnx_files import check_onnx_runtime
from othello_course.ratings.league import League
from othello_course.stored_players import stored_agent_path
from othello_lib.errors import OthelloError
from othello_lib.game.openings import openings
from othello_lib.play.match import Match

ENDINGS = ".npz", ".onnx", ".player", ".player.txt"
MOST_ENTRIES = 300
TRIES = 3  # of a league that fails through no entry's fault
_WAY_OUT = (
    "Nobody has forfeited, and nothing is written. Try again with a larger --memory, with fewer "
    "entries, or when the machine is less busy."
)


class Standings(NamedTuple):
    league: League | None  # None if every entry forfeited
    size: int  # of the board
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


@dataclass
class _Attempt:
    """What came of one process. `tournament.hold` explains the first three."""

    forfeits: dict[str, str] = field(default_factory=dict)
    suspects: dict[str, str] = field(default_factory=dict)
    results: dict[str, Any] = field(default_factory=dict)
    stop: str = ""  # why the process did not finish


def class_league(
    entries: dict[str, Path], milliseconds: float, megabytes: float, show: Callable[[str], None]
) -> Standings:
    """Rate the entries. One that fails among the others forfeits only if it also fails alone."""
    if len(entries) > MOST_ENTRIES:
        raise OthelloError(f"A league takes up to {MOST_ENTRIES} entries, not {len(entries):,}.")
    for path in entries.values():
        if path.suffix.lower() == ".onnx":
            check_onnx_runtime(path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        play = partial(_attempt, milliseconds, megabytes, cache, show)
        results, forfeits = _settle(play, entries)
    starts = openings("league", results["size"])
    matches = []
    for match in results["matches"]:
        (first, second), points = match["players"], np.array(match["results"])[:, None]
        matches.append(Match(first, second, points, openings=starts[: len(points)]))
    league = League(tuple(matches)) if matches else None
    return Standings(league, forfeits=dict(sorted(forfeits.items())), **results)


def _settle(
    play: Callable[..., _Attempt], entries: dict[str, Path]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The results of a league in which every entry either finished or forfeited, and why."""
    forfeits: dict[str, str] = {}
    cleared: list[str] = []  # these kept to the limits alone, and are not timed again
    failures = 0
    while failures < TRIES:
        left = {name: path for name, path in entries.items() if name not in forfeits}
        together = play(left, untimed=cleared)
        forfeits |= together.forfeits
        for name in sorted(together.suspects.keys() & left.keys() - set(cleared)):
            alone = play({name: entries[name]}, until="matches")
            if cause := (alone.forfeits | alone.suspects).get(name):
                forfeits[name] = cause
                if alone.stop:
                    _check_the_machine(play)
            elif not alone.stop:
                cleared.append(name)
        unexplained = {n: cause for n, cause in together.suspects.items() if n not in forfeits}
        if not together.stop and not unexplained:
            return together.results, forfeits
        failures += not forfeits.keys() & left.keys()
    trouble = together.stop or "failed at {}: {}".format(*unexplained.popitem()).rstrip(".")
    raise OthelloError(f"The league {trouble}. No entry does that when alone. {_WAY_OUT}")


def _check_the_machine(play: Callable[..., _Attempt]) -> None:
    """Raise if a small agent of the course's own is stopped as well."""
    control = play({"control": stored_agent_path("self-taught")}, ["control"], until="matches")
    if control.stop:
        raise OthelloError(f"Even with one small agent, the league {control.stop}. {_WAY_OUT}")


def _attempt(
    milliseconds: float,
    megabytes: float,
    cache: str,
    show: Callable[[str], None],
    entries: dict[str, Path],
    untimed: Sequence[str] = (),
    until: str = "copies",
) -> _Attempt:
    """Hold a league in a new process, until that part of its results has come."""
    paths = {name: str(path.absolute()) for name, path in entries.items()}
    job = {"entries": paths, "milliseconds": milliseconds, "untimed": untimed}
    attempt, at_work = _Attempt(), None
    try:
        with closing(supervised(hold, job, megabytes, cache)) as all_news:
            while until not in attempt.results:
                news = next(all_news)
                at_work = news.get("entry")
                attempt.forfeits |= news.get("forfeit", {})
                attempt.suspects |= news.get("suspect", {})
                attempt.results |= news.get("results", {})
                show(news.get("stage", ""))
    except Stopped as stop:
        attempt.stop = str(stop)
        if at_work and not isinstance(stop, Disturbed):
            attempt.suspects[at_work] = f"It {stop}."
    return attempt
