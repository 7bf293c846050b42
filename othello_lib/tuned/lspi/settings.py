"""Everything that decides a run of "lspi" or "td-features", as plain data that has been checked."""

from dataclasses import asdict, dataclass, fields, replace
from typing import Any, ClassVar

from othello_lib.errors import OthelloError, whole_number
from othello_lib.tuned.setting_checks import (
    HasTests,
    check_names,
    check_rate,
    check_seed,
    check_test_every,
    check_testers,
)

METHODS = ("lspi", "td-features")
MOVES_A_GAME = 30
MOST_MOVES = 1_000_000  # LSPI keeps about 5 kB for each
RECORDED = "recorded"  # stands in the settings for a list of games


@dataclass(frozen=True)
class LinearSettings(HasTests):
    """Make these with `make_linear_settings`. docs/training.md explains each one."""

    unit: ClassVar[str] = "moves"

    method: str
    opponent: str = "self"
    moves: int = 20_000
    seed: int = 0
    samples: str = "own"
    learning_rate: float = 3e-5  # TD's. `make_linear_settings` picks it by the run's length
    iterations: int = 30
    test_against: tuple[str, ...] = ("heur",)
    test_every: int = 2_000

    @property
    def length(self) -> int:
        return self.moves

    @property
    def name(self) -> str:
        """Such as "lspi-self" or "lspi-on-td"."""
        source = self.opponent if self.samples == "own" else f"on-{self.samples}"
        return f"{self.method}-{source}"

    def shortened(self, length: int, test_every: int) -> "LinearSettings":
        return replace(self, moves=length, test_every=test_every)

    def stored(self) -> dict[str, Any]:
        return asdict(self)


def make_linear_settings(method: str, *, opponent: str = "self", **given: Any) -> LinearSettings:
    """Check the settings and fill in the rest from the paper. Players go by name."""
    check_names(given, [*(field.name for field in fields(LinearSettings)), "games"])
    given = {name: value for name, value in given.items() if value is not None}
    if "games" in given:
        if "moves" in given:
            raise OthelloError("Give games or moves, not both.")
        games = whole_number("games", given.pop("games"), 1, MOST_MOVES // MOVES_A_GAME)
        given["moves"] = MOVES_A_GAME * games
    asked = LinearSettings(method, opponent, **given)
    _check_together(asked, given)
    moves = whole_number("moves", asked.moves, 1, MOST_MOVES)
    # The paper gives no rate. These did best at its two lengths: see the study lspi-rates.
    tuned_rate = 3e-5 if moves < 50_000 else 3e-6
    return replace(
        asked,
        moves=moves,
        seed=check_seed("seed", asked.seed),
        learning_rate=check_rate("learning_rate", given.get("learning_rate", tuned_rate)),
        iterations=whole_number("iterations", asked.iterations, 1, 1000),
        test_against=check_testers("test_against", asked.test_against),
        test_every=check_test_every(given.get("test_every"), moves),
    )


def _check_together(asked: LinearSettings, given: dict[str, Any]) -> None:
    for name in ("samples", "iterations"):
        if name in given and asked.method != "lspi":
            raise OthelloError(f"{asked.method!r} has no setting {name}. It belongs to 'lspi'.")
    if "learning_rate" in given and asked.method == "lspi" and asked.samples != "td":
        raise OthelloError("LSPI has no learning_rate: it solves for its weights.")
    if asked.opponent != "self" and asked.samples not in ("own", "td"):
        raise OthelloError("LSPI has no opponent when its samples come from other players' games.")
