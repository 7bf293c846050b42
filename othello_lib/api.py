"""`ol.match`, `ol.league`, `ol.train` and `ol.reproduce`: check the request, and show progress."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from itertools import combinations, product
from typing import Any

import numpy as np

from othello_lib.errors import OthelloError, true_or_false, whole_number
from othello_lib.game.openings import openings as named_openings
from othello_lib.game.position import Position, check_position
from othello_lib.learn.run import Run
from othello_lib.play.league import League, check_anchor, league_match
from othello_lib.play.match import Match, play_match
from othello_lib.roster import NAME_THEM, PlayerLike, all_players, distinct_players, player
from othello_lib.show.progress import Meter, follow_study, watching, watching_match
from othello_lib.studies.field import guests, load_field
from othello_lib.studies.results import Results, load_results, stored_runs
from othello_lib.studies.runner import results_folder, run_study
from othello_lib.studies.stages import seeds_to_run, stages
from othello_lib.studies.study import Study
from othello_lib.trainer import start_training
from othello_lib.tuned.setting_checks import check_seed


def match(
    first: PlayerLike,
    second: PlayerLike,
    *,
    rounds: int = 1,
    seed: int = 0,
    openings: str | Sequence[Position] = "standard",
    size: int | None = None,
    progress: bool = True,
) -> Match:
    """How `first` does against `second`. A round is every opening once with each colour.

    `openings` is "standard" (236 of them, so 472 games a round), "unseen" (944 longer ones that no
    agent trains from), "league" or a list of positions. A long match shows its `progress`.
    The board's `size` is by default that of the openings, or the one that a player is made for.
    """
    players = all_players([first, second])
    rounds = whole_number("rounds", rounds, 1, 100_000)
    luck = np.random.default_rng(check_seed("seed", seed))
    if isinstance(openings, str):
        openings = named_openings(openings, min(p.size for p in players) if size is None else size)
    if not isinstance(openings, Sequence) or not openings:
        raise OthelloError(
            "openings must be 'standard', 'unseen', 'league' or a list of positions."
        )
    # An opening given twice is no more evidence than an opening given once.
    distinct = tuple(dict.fromkeys(check_position(opening) for opening in openings))
    if len({opening.size for opening in distinct} | ({size} - {None})) > 1:
        raise OthelloError("The openings must all be on a board of the match's size.")
    if any(opening.is_over for opening in distinct):
        raise OthelloError("One of the openings is a finished game, so there is nothing to play.")
    label, games = " against ".join(each.name for each in players), 2 * len(distinct) * rounds
    with watching_match(label, games, true_or_false("progress", progress)) as report:
        return play_match(players[0], players[1], distinct, rounds, luck, report)


def league(
    players: Sequence[PlayerLike] | Mapping[str, PlayerLike] = (),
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
    matches: list[Match] = []
    not_met: tuple[str, ...] = ()
    size = 8 if field is True else min([8, *(each.size for each in entrants)])
    if true_or_false("field", field):
        stored = load_field()
        for taken in {each.name for each in entrants} & set(stored.league.players):
            raise OthelloError(f"The stored league has a {taken!r} already. {NAME_THEM}")
        if entrants:
            not_met = guests(stored)
            rivals = [player(name) for name in stored.league.players if name not in not_met]
            pairs += product(entrants, rivals)
        matches += stored.league.matches
    elif not pairs:
        raise OthelloError("A league needs two players or more, or field=True.")
    check_anchor(entrants)
    meter = Meter(
        "league", len(pairs), "matches", true_or_false("progress", progress) and any(pairs)
    )
    with closing(meter.bar):
        for done, (first, second) in enumerate(pairs):
            meter.update(done, f"Now {first.name} against {second.name}.", always=True)
            matches.append(league_match(first, second, seed, size))
        meter.update(len(pairs), "", always=True)
    return League(tuple(matches), not_met)


def train(
    method: str,
    *,
    opponent: PlayerLike = "self",
    test_against: PlayerLike | Sequence[PlayerLike] | None = None,
    progress: bool = True,
    **settings: Any,
) -> Run:
    """Train an agent. An interrupt stops early and keeps the agent.

    The methods are "q", "sarsa", "td", "td-lambda", "double-q", "td-linear", "lspi",
    "td-features" and "ntuple". Each starts from its paper's settings. The commonest to change:

    opponent="self"            or any player
    games                      training games; by default enough to see some learning
    seed=0                     decides the first weights and every random move
    learning_rate, discount    α and γ
    epsilon                    the chance of a random move at the start
    hidden                     hidden units
    rule, gradient, schedule   your own function in place of the library's
    test_against, test_every   the players for the learning curve, and how often it is measured
    progress=True              show a progress bar, and in a notebook the curve as it grows

    docs/training.md has them all.
    """
    runs = start_training(method, opponent, test_against, settings)
    run = next(runs)
    try:
        with watching(run, true_or_false("progress", progress)) as show:
            for run in runs:
                show(run)
    except KeyboardInterrupt:
        planned = f"{run.settings.length:,} {run.settings.unit}"
        print(f"Interrupted after {run.done:,} of {planned}. The agent is kept.")
    return run


def reproduce(
    study: Study | str,
    *,
    scale: float = 1.0,
    seeds: int | None = None,
    out: str | os.PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Results:
    """Run a study, or what is missing from it, just as `othello reproduce` does."""
    for stage in stages(study, lambda each: stored_runs(each, results_folder(each, scale, out))):
        folder = results_folder(stage, scale, out)
        statuses = run_study(stage, folder, scale, seeds_to_run(stage, seeds), workers, scheduler)
        follow_study(stage.name, statuses, true_or_false("progress", progress))
    return load_results(stage, folder)
