"""`ol.match`, `ol.train` and `ol.probe`: check the request, and show progress."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from othello_lib import lazy
from othello_lib.errors import (
    OthelloError,
    check_arguments,
    check_seed,
    true_or_false,
    unwrap,
    whole_number,
)
from othello_lib.game.final_rewards import changes_the_winner
from othello_lib.game.openings import check_openings
from othello_lib.game.position import Position
from othello_lib.learn.agent import Agent
from othello_lib.learn.checkpoints import checkpointing, keep_stopped
from othello_lib.learn.episodes import env_match
from othello_lib.learn.loading import read_run
from othello_lib.learn.methods import MethodLike
from othello_lib.learn.other_env import is_othello, watched
from othello_lib.learn.probes import GAMES, Findings, examine, probe_openings
from othello_lib.learn.roster import PlayerLike, all_players
from othello_lib.learn.run import Run
from othello_lib.learn.trainer import plan
from othello_lib.play.match import Match, play_match
from othello_lib.play.player import Player
from othello_lib.show.credits import crediting
from othello_lib.show.progress import watching, watching_match


def match(
    first: PlayerLike,
    second: PlayerLike,
    *,
    rounds: int = 1,
    seed: int = 0,
    openings: str | Sequence[Position] = "standard",
    size: int | None = None,
    keep_games: bool = False,
    progress: bool = True,
    env: Any = None,
) -> Match:
    """How `first` does against `second`. A round is every opening once with each colour.

    `openings` is "standard" (236 of them, so 472 games a round), "unseen" (944 longer ones that no
    agent trains from), "league" or a list of positions. A long match shows its `progress`.
    The board's `size` is by default that of the openings, or the one that a player is made for.
    With `keep_games` the result also has the games that were `played`, and those that were `lost`.
    The rules are those of the `env`, or else of the one that a player was trained in.
    """
    players = all_players([first, second], env := watched(env))
    rounds = whole_number("rounds", rounds, 1, 100_000)
    rng = np.random.default_rng(check_seed("seed", seed))
    envs = [env, *(getattr(each, "env", None) for each in players)]
    if other := next((each for each in envs if not is_othello(each)), None):
        if keep_games or size or openings != "standard":
            raise OthelloError(f"openings, size and keep_games need Othello, not {other.name}.")
        return env_match(other, players[0], players[1], rounds, rng)
    table = env.reward_table if env else _agreed_rewards(players)
    size = env.size if env and size is None else size
    if size is None:
        made_for = (
            players if isinstance(openings, str) or not isinstance(openings, Sequence) else openings
        )
        size = min((getattr(each, "size", 8) for each in made_for), default=8)
    # An opening given twice is no more evidence than an opening given once.
    distinct = tuple(dict.fromkeys(check_openings(openings, size)))
    label, games = " against ".join(each.name for each in players), 2 * len(distinct) * rounds
    logs: list | None = [] if true_or_false("keep_games", keep_games) else None
    if keep_games and games > lazy.MOST_GAMES:
        raise OthelloError(f"A match keeps up to {lazy.MOST_GAMES:,} games.")
    with watching_match(label, games, true_or_false("progress", progress)) as report:
        found = play_match(players[0], players[1], distinct, rounds, rng, report, logs, table)
    return lazy.with_games(found, distinct, logs) if logs else found


def _agreed_rewards(players: Sequence[Player]) -> bytes:
    """The final reward of the players for whom more discs do not always win, if they have one."""
    tables = {each.reward_table for each in players if changes_the_winner(each.reward_table)}
    if len(tables) > 1:
        raise OthelloError("The players have different final rewards. Choose the rules with env=.")
    return min(tables, default=b"")


def train(
    method: MethodLike,
    *,
    opponent: PlayerLike | None = None,
    test_against: PlayerLike | Sequence[PlayerLike] | None = None,
    progress: bool = True,
    checkpoint: str | os.PathLike | None = None,
    resume: Run | str | os.PathLike | None = None,
    callback: Callable[[Run], Any] | None = None,
    compiled: bool = True,
    **settings: Any,
) -> Run:
    """Train an agent. After an interrupt or an error, `ol.stopped_run()` gives the run so far.

    `method` is an `ol.Agent`, a function `make_agent(env, **settings)`, or one of "q", "sarsa",
    "td", "td-lambda", "double-q", "td-linear", "lspi", "td-features" and "ntuple".

    games, seconds             how long to train: the first limit ends the run
    env                        for a `make_agent`: an `ol.Env`, or another game
    seed=0                     decides the first weights and every random move
    opponent="self"            or any player, or a list. An `ol.Agent` has that of its env
    test_against, test_every   the players for the learning curve, and how often it is measured
    progress=True              show a progress bar, and in a notebook the curve as it grows
    checkpoint                 a file to keep the run in, after every test and when it stops
    resume                     a run, or its file, to go on from until `games` in all
    callback                   is given the run at each test and log point. True stops training
    compiled=True              False takes each step in plain Python, for a debugger

    The named methods start from their papers' settings, such as learning_rate, discount, epsilon
    and hidden. docs/training.md has them all.
    """
    given = dict(settings, opponent=opponent, test_against=test_against)
    progress, run = true_or_false("progress", progress), None
    is_done = _stopper(callback)
    with checkpointing(checkpoint, resume) as keep:
        earlier = resume if isinstance(resume, Run | None) else read_run(resume, to_resume=True)
        ready = plan(method, given, earlier)
        if not true_or_false("compiled", compiled):
            ready = ready._replace(agent=replace(ready.agent, compiled=False))
        try:
            with watching(ready.settings, progress) as show:
                for run in ready.runs():
                    show(run)
                    keep(run)
                    if is_done(run):
                        keep(run, now=True)
                        break
        except KeyboardInterrupt:
            stop = KeyboardInterrupt("Stopped before any training.")  # without JAX's traceback
            if run is not None and run.steps:
                is_written = False
                with suppress(OthelloError):
                    keep(run, now=True)
                    is_written = checkpoint is not None
                stop.args = (keep_stopped(run, stop, needs_a_file=not is_written),)
            raise stop from None
        except Exception as error:
            is_the_agents_fault = hasattr(error, "run")
            if (run := getattr(error, "run", run)) and run.steps:
                error.add_note(keep_stopped(run, error, needs_a_file=not is_the_agents_fault))
            raise
    assert run is not None
    return run


def _stopper(callback: Callable[[Run], Any] | None) -> Callable[[Run], bool]:
    """A function that calls back at each new test or log point, and says whether to stop."""
    if callback is None:
        return lambda run: False
    if not callable(callback):
        raise OthelloError(f"callback must be a function of the run, not {callback!r:.80}.")
    check_arguments("callback", callback, ("run",))
    seen = math.inf  # the points that a resumed run brings are not new

    def is_done(run: Run) -> bool:
        nonlocal seen
        before, seen = seen, len(run.curve.games) + len(run.logs.get("games", []))
        return seen > before and unwrap(callback(run)) is True

    return is_done


def probe(make_agent: Callable[..., Agent], **settings: Any) -> Findings:
    """Train `make_agent(env, **settings)` on tiny problems with known answers, for some seconds.

    The findings are true if all is well. Otherwise they say where to look.
    """
    if not callable(make_agent):
        raise OthelloError(
            "probe brings an env of its own, so it takes the function make_agent(env) that makes "
            f"your agent, not {make_agent!r:.80}."
        )
    if fixed := {"env", "openings", "opponent", "size", "test_against"} & set(settings):
        raise OthelloError(f"The probes decide the {min(fixed)} themselves: they need Othello.")
    problems = {"games": GAMES, "openings": probe_openings(), "test_against": ()}
    with crediting():
        return examine(plan(make_agent, problems | settings).runs())
