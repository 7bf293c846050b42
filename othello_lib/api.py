"""`ol.match`, `ol.train` and `ol.reproduce`: check what was asked for, and show progress."""

import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from othello_lib.errors import OthelloError, true_or_false, whole_number
from othello_lib.game.openings import openings as named_openings
from othello_lib.game.position import Position, check_position
from othello_lib.learn.run import Run
from othello_lib.learn.settings import make_settings
from othello_lib.learn.training import training
from othello_lib.play.match import Match, play_match
from othello_lib.roster import PlayerLike, player
from othello_lib.show.progress import follow_study, watching
from othello_lib.studies import find_study
from othello_lib.studies.results import Results, load_results
from othello_lib.studies.runner import results_folder, run_study
from othello_lib.studies.study import Study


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
    luck = np.random.default_rng(whole_number("seed", seed, 0, 2**32 - 1))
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
    """Train an agent by "q", "sarsa" or "td". An interrupt stops early and keeps the agent.

    The defaults are those of van der Ree & Wiering, apart from `games` and `abreast`.

    opponent="self"            or any player
    games=100_000              training games, cycling through the 236 openings and both colours
    seed=0                     decides the first weights and every random move
    learn_from_opponent=False  also learn from a fixed opponent's moves
    rule=None                  your own function in place of q_target, sarsa_target or td_target
    gradient="cross-entropy"   or "squared-error", or your own function of (value, target)
    learning_rate=None         0.01 for "q" and "sarsa", 0.001 for "td"
    discount=1.0               γ
    epsilon=0.1                the chance of a random move at the start
    schedule="linear"          down to 0; or "constant", or your own function of (epsilon, progress)
    hidden=50                  hidden units
    abreast=256                games played side by side, their steps added up
    test_against=None          players for the curve; the opponent if RAND or BENCH, else HEUR
    test_every=None            games between tests; a tenth of the run, from 1,000 to 20,000
    progress=True              show a progress bar, and in a notebook the curve as it grows
    """
    self_play = isinstance(opponent, str) and opponent.strip().lower() == "self"
    rival = None if self_play else player(opponent)
    if rival is not None and rival.name == "self":
        rival = rival.renamed("fixed-self")  # in the settings, "self" means self-play
    if test_against is not None:
        if isinstance(test_against, str) or not isinstance(test_against, Sequence):
            test_against = [test_against]
        testers = [player(who) for who in test_against]
        settings["test_against"] = tuple(tester.name for tester in testers)
    checked = make_settings(method, opponent=rival.name if rival else "self", **settings)
    if test_against is None:
        testers = [player(name) for name in checked.test_against]
    own: dict[str, Callable] = {name: value for name, value in settings.items() if callable(value)}

    runs = training(checked, rival, testers, own)
    run = next(runs)
    try:
        with watching(run, true_or_false("progress", progress)) as show:
            for run in runs:
                show(run)
    except KeyboardInterrupt:
        print(f"Interrupted after {run.games:,} of {checked.games:,} games. The agent is kept.")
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
