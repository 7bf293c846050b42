"""Not a paper's study: eleven files in agents/, with two minutes of one core and their best rates.

All learn from self-play, and keep their file's other settings. LSPI has no rate to tune.
"Without a search" means without a tree search: LSPI still looks two plies ahead, the afterstate
methods one, and the others none. So each is also measured at an equal depth.
"""

from functools import partial
from importlib import import_module

import numpy as np

from othello_course.papers import (
    Measure,
    Names,
    Study,
    Tuning,
    above,
    alike,
    beats,
    claims,
    every,
)
from othello_lib import Env, Player, Run, openings, player
from othello_lib.agents import mcts
from othello_lib.learn.agent import network_player
from othello_lib.play.match import play_match

SECONDS, TESTS, SIMULATIONS, OPENINGS = 120, 10, 32, 100
POOL = ("heur", "bench", "minimax-2", "ntuple/sixes")  # all of them have a rating in the league
SEARCHERS = ("td", "ntuple", "ppo", "mcts", "alphazero")
Q_NETWORKS = ("q", "sarsa", "double-q", "dqn")

# The games that fit into the time, from `python -m tools.pace`, and the file's own learning rate.
_AGENTS = {
    "q": (1_400_000, 0.001),
    "sarsa": (1_700_000, 0.001),
    "double-q": (880_000, 0.001),
    "td": (770_000, 0.003),
    "td-lambda": (74_000, 0.003),
    "lspi": (11_000, None),
    "ntuple": (720_000, 0.025),
    "dqn": (880_000, 0.0008),
    "ppo": (470_000, 0.003),
    "mcts": (920_000, 0.003),
    "alphazero": (81_000, 0.003),
}
_CONDITIONS = {
    name: {
        "method": import_module(f"othello_lib.agents.{name.replace('-', '_')}").make_agent,
        "games": games,
        "test_every": games // TESTS,
        "test_against": POOL,
    }
    | ({"learning_rate": rate} if rate else {})
    for name, (games, rate) in _AGENTS.items()
}
_CONDITIONS["mcts"]["simulations"] = 0  # until it is measured


def against_the_pool(agent: Player, run: Run) -> float:
    """The mean score against the four test players, with the run's seed."""
    rng, starts = np.random.default_rng(run.settings.seed), openings("league")[:OPENINGS]
    return float(np.mean([play_match(agent, player(x), starts, 1, rng).score for x in POOL]))


def at_two_plies(run: Run) -> float:
    """The score when the network is given positions two plies ahead.

    A depth counts the last move, which a Q-network values unplayed. LSPI's own search has two.
    """
    method = run.settings.method
    depth = 3 if method in Q_NETWORKS else 1 if method == "lspi" else 2
    return against_the_pool(player(run, depth=depth), run)


def with_simulations(simulations: int, run: Run) -> float:
    """The score with a tree search. MCTS has its own, and the others are lent the library's."""
    if run.settings.method == "mcts":
        search = mcts.make_agent(Env(), simulations=simulations).network
        agent = network_player(search, 8, run.weights)
    else:
        agent = player(run, simulations=simulations)
    return against_the_pool(agent, run)


def _ahead(better: Names, worse: Names, on: Names = POOL) -> list:
    """Each of the first is above each of the second."""
    return [beats(one, other, on, f"{one} − {other}") for one, other in every(better, worse)]


_WITHOUT_SEARCH = {
    "Q-learning, Sarsa and Double Q end alike (within 0.05)": [
        alike(name, "q", POOL, f"{name} − q") for name in ("sarsa", "double-q")
    ],
    "Valuing afterstates beats an output for each move": _ahead("td", ("q", "sarsa", "double-q")),
    "Traces repay their cost": _ahead("td-lambda", "td"),
    "Deep Q-learning and PPO beat plain Q-learning": _ahead(("dqn", "ppo"), "q"),
    "With no look-ahead, the newer methods beat TD with its one ply": _ahead(
        ("dqn", "ppo", "alphazero"), "td"
    ),
}
_WITH_SEARCH = {
    "At two plies, valuing afterstates still beats an output for each move": _ahead(
        "td", Q_NETWORKS, "two-plies"
    ),
    "At two plies, n-tuples beat every other method": _ahead(
        "ntuple", [name for name in _AGENTS if name != "ntuple"], "two-plies"
    ),
    "MCTS and AlphaZero, searching, beat every method without a tree search": [
        above((name, "searching"), (other, "alone"), f"{name} − {other}")
        for name, other in every(("mcts", "alphazero"), _AGENTS)
    ],
    "With the same search, AlphaZero beats TD and PPO": _ahead(
        "alphazero", ("td", "ppo"), "searching"
    ),
}

STUDY = Study(
    "methods",
    _CONDITIONS,
    claims=claims("unseen", _WITHOUT_SEARCH) + claims("paper", _WITH_SEARCH),
    title="Ours: eleven methods, with two minutes each",
    measures={
        "alone": Measure(
            f"mean score against the pool, from {OPENINGS} of the league's openings",
            partial(with_simulations, 0),
        ),
        "two-plies": Measure("the same with an alpha-beta search of two plies", at_two_plies),
        "searching": Measure(
            f"the same with {SIMULATIONS} simulations a move",
            partial(with_simulations, SIMULATIONS),
            SEARCHERS,
        ),
    },
)
# The rates tried, in half decades from the file's own. Each grid has its best rate inside it.
_GRIDS: dict = {name: (-2, -1, 0) for name in _AGENTS if name != "lspi"}
_GRIDS |= {"ntuple": (-1, 0, 1, 2, 3), "mcts": (-3, -2, -1), "alphazero": (-1, 0, 1)}

TUNING = Tuning("methods", "methods-rates", STUDY, _GRIDS, brief=False)
