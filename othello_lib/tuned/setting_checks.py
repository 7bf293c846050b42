"""Checks that the settings of every method share."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from othello_lib.errors import OthelloError, number_between, one_of, whole_number

OWN = "own"  # stands in the settings where a learner's own function was used

# What the papers and other libraries call the same things.
_OTHER_NAMES = {
    "alpha": "learning_rate",
    "lr": "learning_rate",
    "gamma": "discount",
    "eps": "epsilon",
    "episodes": "games",
    "batch_size": "abreast",
    "lambda": "trace_decay",
    "lambda_": "trace_decay",
    "lam": "trace_decay",
    "decay": "trace_decay",
}


def check_names(given: Iterable[str], known: Sequence[str]) -> None:
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(_OTHER_NAMES.get(name, name), known, n=1)
            guess = f" Did you mean {close[0]!r}?" if close else ""
            raise OthelloError(
                f"There is no setting {name!r}.{guess} The settings are: {', '.join(known)}."
            )


def name_of(what: str, choice: object, named: Mapping[str, Any]) -> str:
    """The name of a choice that may be given by name or as a function."""
    if not callable(choice):
        return one_of(what, choice, named)
    return next((name for name, function in named.items() if function is choice), OWN)


def check_seed(what: str, seed: object) -> int:
    return whole_number(what, seed, 0, 2**32 - 1)


def check_rate(what: str, rate: object) -> float:
    checked = number_between(what, rate, 0, 1e9)
    if checked == 0:
        raise OthelloError(f"{what} must be more than 0, or nothing is learned.")
    return checked


def check_testers(what: str, names: str | Sequence[str]) -> tuple[str, ...]:
    names = (names,) if isinstance(names, str) else tuple(names)
    if len(set(names)) < len(names):
        raise OthelloError(
            f"The players in {what} need different names: {names}. "
            "Give one a new name with ol.player(...).renamed('other')."
        )
    return names


def check_test_every(every: object, length: int) -> int:
    """By default a tenth of the run, but no less than 1,000 and no more than 20,000."""
    if every is None:
        every = max(min(length // 10, 20_000), 1_000)
    return whole_number("test_every", every, max(length // 100_000, 1))


class HasTests:
    """For settings with a `length` and a `test_every`, both in the same unit."""

    def test_points(self: Any) -> list[int]:
        """How far into the run the agent is tested: at the start, on the way and at the end."""
        return [*range(0, self.length, self.test_every), self.length]


def own_functions(settings: Any) -> list[str]:
    """The settings for which a learner gave a function of their own."""
    names = ("rule", "gradient", "schedule", "exploration", "trace", "step")
    return [name for name in names if getattr(settings, name, None) == OWN]
