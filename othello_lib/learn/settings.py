"""Everything that decides a training run, as plain data that has been checked."""

import difflib
from dataclasses import dataclass, fields
from typing import Any

from othello_lib.errors import (
    OthelloError,
    number_between,
    one_of,
    true_or_false,
    whole_number,
)
from othello_lib.learn.exploration import SCHEDULES
from othello_lib.learn.methods import METHODS
from othello_lib.learn.rules import GRADIENTS

OWN = "own"  # stands in the settings where a learner's own function was used

# What the papers and other libraries call the same things.
_OTHER_NAMES = {
    "alpha": "learning_rate",
    "lr": "learning_rate",
    "gamma": "discount",
    "eps": "epsilon",
    "episodes": "games",
    "batch_size": "abreast",
}


@dataclass(frozen=True)
class Settings:
    """Make these with `make_settings`. `ol.train` explains each one."""

    method: str
    opponent: str
    games: int
    seed: int
    learn_from_opponent: bool
    rule: str
    gradient: str
    learning_rate: float
    discount: float
    epsilon: float
    schedule: str
    hidden: int
    abreast: int
    test_against: tuple[str, ...]
    test_every: int

    def test_points(self) -> list[int]:
        """After how many games the agent is tested: at the start, on the way and at the end."""
        return [*range(0, self.games, self.test_every), self.games]


def make_settings(
    method: str,
    *,
    opponent: str = "self",
    games: int | None = None,
    seed: int = 0,
    learn_from_opponent: bool = False,
    rule: Any = None,
    gradient: Any = "cross-entropy",
    learning_rate: float | None = None,
    discount: float = 1.0,
    epsilon: float = 0.1,
    schedule: Any = "linear",
    hidden: int = 50,
    abreast: int | None = None,
    test_against: tuple[str, ...] | None = None,
    test_every: int | None = None,
    **unknown: Any,
) -> Settings:
    """Check the settings and fill in the rest from van der Ree & Wiering. Players go by name."""
    for name in unknown:
        _no_such_setting(name)
    method = one_of("method", method, METHODS)
    games = whole_number(
        "games", METHODS[method].games if games is None else games, 1, 2_000_000_000
    )
    if true_or_false("learn_from_opponent", learn_from_opponent) and opponent == "self":
        raise OthelloError(
            "learn_from_opponent needs a fixed opponent: self-play learns from both sides already."
        )
    if not (rule is None or callable(rule)):
        raise OthelloError(f"rule must be a function such as q_target, not {rule!r}.")
    if learning_rate is None:
        learning_rate = METHODS[method].learning_rate
    if number_between("learning_rate", learning_rate, 0, 1e9) == 0:
        raise OthelloError("learning_rate must be more than 0, or nothing is learned.")
    if test_against is None:
        test_against = (opponent if opponent in ("rand", "bench") else "heur",)
    if isinstance(test_against, str):
        test_against = (test_against,)
    if len(set(test_against)) < len(test_against):
        raise OthelloError(
            f"The players in test_against need different names: {test_against}. "
            "Give one a new name with ol.player(...).renamed('other')."
        )
    if test_every is None:
        test_every = max(min(games // 10, 20_000), 1_000)
    return Settings(
        method=method,
        opponent=opponent,
        games=games,
        seed=whole_number("seed", seed, 0, 2**32 - 1),
        learn_from_opponent=bool(learn_from_opponent),
        rule=method if rule in (None, METHODS[method].rule) else OWN,
        gradient=_name_of("gradient", gradient, GRADIENTS),
        learning_rate=float(learning_rate),
        discount=number_between("discount", discount, 0, 1),
        epsilon=number_between("epsilon", epsilon, 0, 1),
        schedule=_name_of("schedule", schedule, SCHEDULES),
        hidden=whole_number("hidden", hidden, 1, 4096),
        abreast=whole_number(
            "abreast", METHODS[method].abreast if abreast is None else abreast, 1, 8192
        ),
        test_against=tuple(test_against),
        test_every=whole_number("test_every", test_every, max(games // 100_000, 1)),
    )


def _name_of(what: str, choice: object, named: dict[str, Any]) -> str:
    if not callable(choice):
        return one_of(what, choice, named)
    return next((name for name, function in named.items() if function is choice), OWN)


def _no_such_setting(name: str) -> None:
    known = [field.name for field in fields(Settings)]
    close = difflib.get_close_matches(_OTHER_NAMES.get(name, name), known, n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    raise OthelloError(
        f"There is no setting {name!r}.{guess} The settings are: {', '.join(known)}."
    )
