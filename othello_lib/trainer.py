"""Turn `ol.train`'s arguments into checked settings, and settings into a training run."""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from othello_lib.errors import OthelloError
from othello_lib.learn.run import Diverged, Run
from othello_lib.play.player import Player
from othello_lib.roster import PlayerLike, built_in_name, player
from othello_lib.tuned.catalogue import AnySettings, settings_for
from othello_lib.tuned.loop_agent import training
from othello_lib.tuned.lspi.samples import Samples, from_games
from othello_lib.tuned.lspi.settings import RECORDED, LinearSettings


def is_self(opponent: object) -> bool:
    return isinstance(opponent, str) and opponent.strip().lower() == "self"


def source_name(samples: object) -> str:
    """The usual spelling of "own", "td" or a player that LSPI is to watch."""
    name = samples.strip().lower() if isinstance(samples, str) else ""
    return name if name in ("own", "td") else built_in_name(samples)


def start_training(
    method: str,
    opponent: PlayerLike,
    test_against: PlayerLike | Sequence[PlayerLike] | None,
    given: dict[str, Any],
) -> Iterator[Run]:
    """From players, functions and games of any kind."""
    rival = None if is_self(opponent) else player(opponent).on_board(8)
    if rival is not None and rival.name == "self":
        rival = rival.renamed("fixed-self")  # in the settings, "self" means self-play
    plain, testers, recorded = dict(given), None, None
    if test_against is not None:
        if isinstance(test_against, str) or not isinstance(test_against, Sequence):
            test_against = [test_against]
        testers = [player(who) for who in test_against]
        plain["test_against"] = tuple(tester.name for tester in testers)
    if isinstance(given.get("samples"), str):
        plain["samples"] = source_name(given["samples"])
    elif given.get("samples") is not None:
        plain["samples"], recorded = RECORDED, from_games(given["samples"])
        if plain.get("games") is None and plain.get("moves") is None:
            plain["moves"] = len(recorded.moves)
    settings = settings_for(method, opponent=rival.name if rival else "self", **plain)
    if recorded is not None and settings.length > len(recorded.moves):
        raise OthelloError(
            f"The games hold {len(recorded.moves):,} moves to learn from, not {settings.length:,}."
        )
    own = {name: value for name, value in given.items() if callable(value)}
    return runs_of(settings, rival, testers, own, recorded)


def runs_of(
    settings: AnySettings,
    rival: Player | None = None,
    testers: Sequence[Player] | None = None,
    own: dict[str, Any] | None = None,
    recorded: Samples | None = None,
) -> Iterator[Run]:
    """The run so far, again and again until it is done. Players not given are found by name."""
    if rival is None and settings.opponent != "self":
        rival = player(settings.opponent)
    if testers is None:
        testers = [player(name) for name in settings.test_against]
    if not isinstance(settings, LinearSettings):
        return training(settings, rival, testers, own)

    from othello_lib.tuned.lspi.linear_agent import linear_training  # SciPy is slow to import

    watched = None if settings.samples in ("own", "td", RECORDED) else player(settings.samples)
    return linear_training(settings, rival, testers, watched or recorded)


@lru_cache(maxsize=1)  # a study measures more than one thing against the same agent
def trained(settings: AnySettings) -> Run:
    """The finished run, with no tests on the way. If it diverges, its last sound agent."""
    try:
        return deque(runs_of(settings, testers=[]), maxlen=1).pop()
    except Diverged as error:
        return error.run
