"""A league of a class's entries, in which a bad one harms only itself."""

from functools import partial
from pathlib import Path
from zlib import crc32

import numpy as np

from othello_course import places
from othello_course.classroom.supervising import Disturbed, Stopped, supervised
from othello_course.classroom.tournament import Contestant, hold, quiz
from othello_course.games.games import printable
from othello_course.games.onnx_files import check_onnx_runtime
from othello_course.ratings.league import League
from othello_course.stored_players import stored_agent_path
from othello_course.terminal import show_in_passing
from othello_lib import OthelloError, player
from othello_lib.game.rules import State

ENDINGS = ".npz", ".onnx", ".player", ".player.txt"
MOST_ENTRIES = 300
TRIES = 3  # of a league that fails through no entry's fault
ALIKE = 0.9  # the share of moves in common at which two players are flagged
QUIZ = places.DATA / "quiz.npz"  # to ask every stored agent would take half a minute
_WAY_OUT = (
    "Nobody has forfeited, and nothing is written. Try again with a larger --memory, with fewer "
    "entries, or when the machine is less busy."
)


class ClassLeague:
    """Making one plays it. An entry that fails among the others forfeits only if it fails alone."""

    def __init__(self, entries: dict[str, Path], milliseconds: float, megabytes: float) -> None:
        if len(entries) > MOST_ENTRIES:
            raise OthelloError(f"A league takes up to {MOST_ENTRIES} entries, not {len(entries)}.")
        for path in entries.values():
            if path.suffix.lower() == ".onnx":
                check_onnx_runtime(path)
        self.milliseconds = milliseconds
        self.megabytes = megabytes
        self.forfeits: dict[str, str] = {}  # the cause, by name
        self.cleared = ["control"]  # these have kept to the limits alone, and are not timed again
        matches, self.games, styles, self.size = self._settle(entries)
        self.league = League(tuple(matches))
        self.rated = self.league.rows() if matches else []
        copies = _copies(styles, self.size) if styles else {}
        for row in self.rated:
            row.update(plays_like=copies.get(row["player"], ""), forfeit="")
        blank = dict.fromkeys(["place", "player", "elo", "low", "high", "score", "games"])
        self.rows = self.rated + [
            dict(blank, player=name, plays_like="", forfeit=cause)
            for name, cause in sorted(self.forfeits.items())
        ]

    def _settle(self, entries: dict[str, Path]) -> tuple:
        """The results of a league in which every entry either finished or forfeited."""
        failures = 0
        while failures < TRIES:
            left = {name: path for name, path in entries.items() if name not in self.forfeits}
            results, suspects, stop = self._attempt(left)
            for name in sorted(suspects.keys() & left.keys() - self.cleared):
                self._try_alone(name, entries[name])
            troubles = [
                f"failed at {name}: {cause}".rstrip(".")
                for name, cause in suspects.items()
                if name not in self.forfeits
            ]
            if not stop and not troubles:
                return results
            failures += self.forfeits.keys().isdisjoint(left)
        raise OthelloError(
            f"The league {stop or troubles[0]}. No entry does that when alone. {_WAY_OUT}"
        )

    def _try_alone(self, name: str, path: Path) -> None:
        """Clear the entry or make it forfeit. Raise if an agent of the course's is stopped too."""
        _, suspects, stop = self._attempt({name: path})
        if name in suspects:
            self.forfeits[name] = suspects[name]
            control = {"control": stored_agent_path("self-taught")}
            if stop and (stop := self._attempt(control)[2]):
                raise OthelloError(f"Even with one small agent, the league {stop}. {_WAY_OUT}")
        elif not stop:
            self.cleared.append(name)

    def _attempt(self, entries: dict[str, Path]) -> tuple:
        """Hold a league in a new process. Returns its results, its suspects and what stopped it."""
        work = partial(hold, entries, self.milliseconds, self.cleared)
        suspects: dict[str, str] = {}
        report: dict = {}
        try:
            for report in supervised(work, self.megabytes):
                self.forfeits |= report.get("forfeit", {})
                suspects |= report.get("suspect", {})
                show_in_passing(printable(report.get("stage", "")))
            return report["results"], suspects, ""
        except Stopped as stop:
            if "entry" in report and not isinstance(stop, Disturbed):
                suspects[report["entry"]] = f"It {stop}."
            return None, suspects, str(stop)
        finally:
            show_in_passing("")


def checksums(positions: State) -> dict[str, str]:
    """For each stored agent, the name of its moves in QUIZ: a checksum of it and the positions."""
    agents = (path.parent.relative_to(places.DATA) for path in places.DATA.glob("*/*/agent.npz"))
    names = ["champion", "champion-1", "self-taught", *sorted(map(Path.as_posix, agents))]
    of_positions = crc32(np.asarray(positions.mine).tobytes())
    return {name: str(crc32(stored_agent_path(name).read_bytes(), of_positions)) for name in names}


def _stored_styles(size: int) -> dict[str, np.ndarray]:
    """The moves of the course's players in the quiz. Only those that QUIZ lacks are asked."""
    positions, styles = quiz(size), {}
    agents = checksums(positions) if size == 8 else {}
    with np.load(QUIZ) as known:
        for name in *agents, "greedy", "heur", "bench", "squares":
            if (moves := known.get(agents.get(name))) is None:
                moves = Contestant(player(name).on_board(size)).moves(positions)
            styles[f"the course's {name}"] = moves
    return styles


def _copies(styles: dict[str, np.ndarray], size: int) -> dict[str, str]:
    """For each entry, those who play as it does: entries, and the nearest of the course's."""
    stored = _stored_styles(size)
    copies = {}
    for name, style in styles.items():
        shares = {other: np.mean(moves == style) for other, moves in (stored | styles).items()}
        rivals = [max(stored, key=shares.__getitem__), *styles]
        alike = (other for other in rivals if other != name and shares[other] >= ALIKE)
        copies[name] = "; ".join(f"{other} ({shares[other]:.0%})" for other in alike)
    return copies
