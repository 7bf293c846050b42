"""How strong an agent's file is after a minute, which includes its compiling."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import NamedTuple

import jax

import othello_lib as ol
from benchmarks.timing import Work, speed_of, timed

PGX_GAMES = 480_000  # a minute is the time in which pgx plays these
SEEDS = range(5)


class Minute(NamedTuple):
    simulations: int
    targets: dict[str, float]  # the least mean score against each opponent


MINUTES = {
    "ntuple": Minute(0, {"heur": 0.80, "co-cma-es": 0.70}),
    "alphazero": Minute(32, {"minimax-4": 0.78}),
}


def scores_after_a_minute(
    name: str, peer: Work, opponents: Mapping[str, ol.Player]
) -> Iterator[tuple[ol.Run, dict[str, float]]]:
    """Each seed's run, and its scores from the league's openings."""
    make_agent = import_module(f"othello_lib.agents.{name}").make_agent
    runs = []
    for seed in SEEDS:
        timed(peer.warm_up)
        seconds = PGX_GAMES / speed_of(peer, seed)
        jax.clear_caches()
        runs.append(ol.train(make_agent, seconds=seconds, seed=seed, test_against=()))
    for run in runs:
        player = ol.player(run, simulations=MINUTES[name].simulations)
        matches = {n: ol.match(player, each, openings="league") for n, each in opponents.items()}
        yield run, {n: match.score for n, match in matches.items()}
