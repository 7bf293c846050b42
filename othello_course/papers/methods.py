"""Not a paper's study: every file in agents/, with two minutes of one core and its best rate.

All learn from self-play, and keep their file's other settings. LSPI has no rate to tune.
"Without a search" means without a tree search: LSPI still looks two plies ahead, TD, TD(λ) and
MCTS one, and the others none.
The claims were written after the lessons' own short runs, and before any run of this length.
The stored runs, and the games that fit into the time, are of the agent files of release ceae07f.
"""

from functools import partial
from importlib import import_module

import numpy as np

from othello_course.papers import (
    Comparison,
    Measure,
    Names,
    Study,
    Tuning,
    above,
    alike,
    claims,
    every,
)
from othello_lib import Env, Run, openings, player
from othello_lib.agents import mcts
from othello_lib.learn.agent import network_player
from othello_lib.play.match import play_match

SECONDS, TESTS, SIMULATIONS, OPENINGS = 120, 10, 32, 100
PANEL = ("heur", "bench", "minimax-2", "ntuple/sixes")  # all of them have a rating in the league
SEARCHERS = ("td", "ppo", "mcts", "alphazero")

# The games that fit into the time, from `python -m tools.pace`, and the file's own learning rate.
_AGENTS = {
    "q": (820_000, 0.001),
    "sarsa": (820_000, 0.001),
    "double-q": (450_000, 0.001),
    "td": (150_000, 0.003),
    "td-lambda": (35_000, 0.003),
    "lspi": (6_000, None),
    "dqn": (250_000, 0.0005),
    "ppo": (240_000, 0.003),
    "mcts": (160_000, 0.003),
    "alphazero": (39_000, 0.003),
}
_CONDITIONS = {
    name: {
        "method": import_module(f"othello_lib.agents.{name.replace('-', '_')}").make_agent,
        "games": games,
        "test_every": games // TESTS,
        "test_against": PANEL,
    }
    | ({"learning_rate": rate} if rate else {})
    for name, (games, rate) in _AGENTS.items()
}
_CONDITIONS["mcts"]["simulations"] = 0  # until it is measured


def against_the_panel(simulations: int, run: Run) -> float:
    """The mean score with a search. MCTS has its own, and the others are lent the library's."""
    if run.settings.method == "mcts":
        search = mcts.make_agent(Env(), simulations=simulations).network
        agent = network_player(search, 8, run.weights)
    else:
        agent = player(run, simulations=simulations)
    rng, starts = np.random.default_rng(run.settings.seed), openings("league")[:OPENINGS]
    return float(np.mean([play_match(agent, player(x), starts, 1, rng).score for x in PANEL]))


def _ahead(better: Names, worse: Names) -> list:
    """Each of the first is above each of the second, on the panel."""
    return [
        Comparison(every(one, PANEL), "above", every(other, PANEL), label=f"{one} − {other}")
        for one, other in every(better, worse)
    ]


_WITHOUT_SEARCH = {
    "Q-learning, Sarsa and Double Q end alike (within 0.05)": [
        alike(name, "q", PANEL, f"{name} − q") for name in ("sarsa", "double-q")
    ],
    "Valuing afterstates beats an output for each move": _ahead("td", ("q", "sarsa", "double-q")),
    "Traces repay their cost": _ahead("td-lambda", "td"),
    "Deep Q-learning and PPO beat plain Q-learning": _ahead(("dqn", "ppo"), "q"),
    "With no look-ahead, the newer methods beat TD with its one ply": _ahead(
        ("dqn", "ppo", "alphazero"), "td"
    ),
}
_WITH_SEARCH = {
    "MCTS and AlphaZero, searching, beat every method without a tree search": [
        above((name, "searching"), (other, "alone"))
        for name, other in every(("mcts", "alphazero"), _AGENTS)
    ],
    "With the same search, AlphaZero beats TD and PPO": [
        above(("alphazero", "searching"), (other, "searching")) for other in ("td", "ppo")
    ],
}

STUDY = Study(
    "methods",
    _CONDITIONS,
    claims=claims("unseen", _WITHOUT_SEARCH) + claims("paper", _WITH_SEARCH),
    title="Ours: ten methods, with two minutes each",
    measures={
        "alone": Measure(
            f"mean score against the panel, from {OPENINGS} of the league's openings",
            partial(against_the_panel, 0),
        ),
        "searching": Measure(
            f"the same with {SIMULATIONS} simulations a move",
            partial(against_the_panel, SIMULATIONS),
            SEARCHERS,
        ),
    },
)
_GRIDS = {name: (-1, 0, 1) for name in _AGENTS if name != "lspi"}

TUNING = Tuning("methods", "methods-rates", STUDY, _GRIDS, brief=False)
