"""`ol.match`, `ol.train` and `ol.reproduce`: check what was asked for, and show progress."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from othello_lib.errors import OthelloError, true_or_false, whole_number
from othello_lib.game.openings import openings as named_openings
from othello_lib.game.position import Position, check_position
from othello_lib.learn.run import Run
from othello_lib.learn.setting_checks import check_seed
from othello_lib.play.match import Match, play_match
from othello_lib.roster import PlayerLike, player
from othello_lib.show.progress import follow_study, watching
from othello_lib.studies import find_study
from othello_lib.studies.results import Results, load_results
from othello_lib.studies.runner import results_folder, run_study
from othello_lib.studies.study import Study
from othello_lib.trainer import start_training


def match(
    first: PlayerLike,
    second: PlayerLike,
    *,
    rounds: int = 1,
    seed: int = 0,
    openings: str | Sequence[Position] = "standard",
) -> Match:
    """How `first` does against `second`. A round is every opening once with each colour.

    `openings` is "standard" (236 of them, so 472 games a round), "unseen" (944 longer ones that no
    agent trains from) or a list of positions.
    """
    players = player(first), player(second)
    rounds = whole_number("rounds", rounds, 1, 100_000)
    luck = np.random.default_rng(check_seed("seed", seed))
    if isinstance(openings, str):
        openings = named_openings(openings)
    if not isinstance(openings, Sequence) or not openings:
        raise OthelloError("openings must be 'standard', 'unseen' or a list of positions.")
    # An opening given twice is no more evidence than an opening given once.
    distinct = tuple(dict.fromkeys(check_position(opening) for opening in openings))
    if any(opening.is_over for opening in distinct):
        raise OthelloError("One of the openings is a finished game, so there is nothing to play.")
    return play_match(*players, distinct, rounds, luck)


def train(
    method: str,
    *,
    opponent: PlayerLike = "self",
    test_against: PlayerLike | Sequence[PlayerLike] | None = None,
    progress: bool = True,
    **settings: Any,
) -> Run:
    """Train an agent. An interrupt stops early and keeps the agent.

    The methods are "q", "sarsa", "td", "td-lambda", "double-q", "td-linear", "lspi" and
    "td-features". Each starts from its paper's settings. The commonest to change:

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
    study = find_study(study)
    folder = results_folder(study, scale, out)
    statuses = run_study(study, folder, scale, seeds, workers, scheduler)
    follow_study(study.name, statuses, true_or_false("progress", progress))
    return load_results(study, folder)
