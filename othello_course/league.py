"""`ol.league`: check the request, play the matches and show progress."""

from collections.abc import Iterable
from itertools import combinations, product

from othello_course.ratings.league import (
    NAME_THEM,
    League,
    check_anchor,
    distinct_players,
    league_match,
)
from othello_course.studies.field import load_field
from othello_lib.errors import OthelloError, check_seed, true_or_false
from othello_lib.learn.roster import player
from othello_lib.show.progress import Meter


def league(
    players: Iterable = (),
    *,
    field: bool = False,
    seed: int = 0,
    progress: bool = True,
) -> League:
    """Let every player meet every other in 472 games, and rate them. A dict gives them names.

    With `field=True` they join the course's stored league, and meet all of its players but the
    slowest and the outsiders. `ol.league(field=True)` is the stored league alone.
    """
    entrants, seed = distinct_players(players), check_seed("seed", seed)
    pairs = list(combinations(entrants, 2))
    matches: list = []
    guests: tuple = ()
    size = min([8, *(each.size for each in entrants)])
    if true_or_false("field", field):
        stored, size = load_field(), 8
        for taken in {each.name for each in entrants} & {*stored.league.players}:
            raise OthelloError(f"The stored league has a {taken!r} already. {NAME_THEM}")
        if entrants:
            guests = stored.guests
            rivals = [player(name) for name in stored.league.players if name not in guests]
            pairs += product(entrants, rivals)
        matches += stored.league.matches
    elif not pairs:
        raise OthelloError("A league needs two players or more, or field=True.")
    check_anchor(entrants)
    meter = Meter(
        "league", len(pairs), "matches", true_or_false("progress", progress) and any(pairs)
    )
    with meter.bar:
        for done, (first, second) in enumerate(pairs):
            meter.update(done, f"Now {first.name} against {second.name}.", always=True)
            matches.append(league_match(first, second, seed, size))
        meter.update(len(pairs), "", always=True)
    return League(tuple(matches), guests)
