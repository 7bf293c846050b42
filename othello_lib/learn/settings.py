"""What decides a run of any agent, as plain data. Each setting carries its own check."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import partial
from typing import Any, Self

from othello_lib.errors import OthelloError, check_seed, check_text, number_between, whole_number
from othello_lib.game.notation import check_size

MOST_GAMES = 2_000_000_000

# What the papers and other libraries call the same things.
_OTHER_NAMES = {
    "alpha": "learning_rate",
    "lr": "learning_rate",
    "gamma": "discount",
    "eps": "epsilon",
    "episodes": "games",
    "batch_size": "abreast",
    **dict.fromkeys(("lambda", "lambda_", "lam", "decay"), "trace_decay"),
}


class UnknownSetting(OthelloError):
    """A slip of the pen, or in a file a sign that a newer version wrote it."""


def setting(default: Any, check: Callable[[str, Any], Any], **more: Any) -> Any:
    """A field whose `check(name, value)` gives the value's usual form, or says what is wrong.

    One that is `fixed` shapes the weights, the state or the curve, so a resumed run must keep it.
    """
    return field(default=default, metadata={"check": check, **more})


def check_names(given: Iterable[str], known: Sequence[str]) -> None:
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(_OTHER_NAMES.get(name, name), known, n=1)
            guess = f" Did you mean {close[0]!r}?" if close else ""
            raise UnknownSetting(
                f"There is no setting {name!r}.{guess} The settings are: {', '.join(known)}."
            )


def _check_testers(what: str, given: str | Sequence[str]) -> tuple[str, ...]:
    names = tuple(check_text(what, name) for name in ([given] if isinstance(given, str) else given))
    if len(set(names)) < len(names):
        raise OthelloError(
            f"The players in {what} need different names: {names}. "
            "Give one a new name with ol.player(...).renamed('other')."
        )
    return names


@dataclass(frozen=True)
class Settings:
    """A file leaves out most settings that have their defaults, so those may never change."""

    method: str = setting("", check_text, fixed=True)
    opponent: str = setting("self", check_text)
    games: int = setting(0, partial(whole_number, least=1, most=MOST_GAMES))
    # In place of games, for a method that counts these. LSPI keeps about 5 kB for each.
    moves: int = setting(0, partial(whole_number, least=1, most=1_000_000))
    seconds: float = setting(0.0, partial(number_between, least=0.01, most=1e7))
    seed: int = setting(0, check_seed)
    test_against: tuple[str, ...] = setting((), _check_testers, fixed=True)
    test_every: int = setting(0, partial(whole_number, least=1))
    size: int = setting(8, lambda what, size: check_size(size), fixed=True)
    env: str = setting("", check_text, fixed=True)  # the name of an env that was given
    choices: str = setting("", check_text)  # what a `make_agent` was given, in words
    # The learner's own players that go by the name of one of the course's.
    namesakes: tuple[str, ...] = setting((), _check_testers)
    code: str = setting("", check_text)  # in a study, a fingerprint of what the run computes

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        """From a call's arguments or a file's. By default there are about ten tests."""
        checks = {each.name: each.metadata["check"] for each in fields(cls)}
        check_names(given, list(checks))
        settings = cls(**{name: checks[name](name, value) for name, value in given.items()})
        if not settings.count:
            return settings  # its tests go by the clock, unless it has a `test_every`
        every = settings.test_every or max(min(settings.length // 10, 20_000), 1_000)
        every = whole_number("test_every", every, max(settings.length // 100_000, 1))
        return replace(settings, test_every=every)

    @property
    def name(self) -> str:
        return f"{self.method}-{self.opponent}"

    @property
    def unit(self) -> str:
        return "moves" if self.moves else "games"

    @property
    def count(self) -> int:
        """How many games or moves were asked for. It is 0 in a run that has only `seconds`."""
        return self.moves or self.games

    @property
    def length(self) -> int:
        return self.count or MOST_GAMES

    @property
    def limit(self) -> str:
        """The run's length, or if it has none its budget, in words."""
        return f"{self.length:,}" if self.count else f"a {self.seconds:g}-second run"

    def next_test(self, done: int) -> int:
        every = self.test_every or self.length
        return min((done // every + 1) * every, self.length)

    def last_test_before(self, done: int) -> int:
        every = self.test_every or self.length
        return self.length if done > self.length else (done - 1) // every * every

    def about_network(self, description: dict[str, Any] | None) -> dict[str, Any]:
        """What a saved run must say of its network, besides these settings."""
        return {"network": description}

    def always_stored(self) -> tuple[str, ...]:
        counted = (self.unit, "test_every") if self.count else ()
        return "method", "opponent", "seed", "test_against", *counted

    def stored(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in asdict(self).items()
            if name in self.always_stored() or value != getattr(type(self), name)
        }
