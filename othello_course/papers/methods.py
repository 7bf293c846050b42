"""Not a paper's study: every one-page agent, with two minutes of one core and its best rate.

All learn from self-play, and keep their file's other settings. LSPI has no rate to tune.
"Without a search" means without a tree search: LSPI still looks two plies ahead, TD, TD(λ) and
MCTS one, and the others none.
The claims were written after the lessons' own short runs, and before any run of this length.
"""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from othello_course.papers.pages import page
from othello_course.studies.claims import Comparison, above, claims
from othello_course.studies.study import Measure, Study
from othello_course.studies.tuning import Tuning
from othello_lib.game.openings import openings
from othello_lib.learn.agent import network_player
from othello_lib.learn.env import Env
from othello_lib.learn.run import Run
from othello_lib.play.match import play_match
from othello_lib.roster import player

SECONDS, TESTS, SIMULATIONS, OPENINGS = 120, 10, 32, 100
PANEL = ("heur", "bench", "minimax-2", "ntuple/sixes")  # all of them have a rating in the league
SEARCHERS = ("td", "ppo", "mcts", "alphazero")

# The games that fit into the time, from `python -m tools.pace`, and the file's own learning rate.
_AGENTS: dict[str, dict[str, Any]] = {
    "q": {"games": 820_000, "learning_rate": 0.001},
    "sarsa": {"games": 820_000, "learning_rate": 0.001},
    "double-q": {"games": 450_000, "learning_rate": 0.001},
    "td": {"games": 150_000, "learning_rate": 0.003},
    "td-lambda": {"games": 35_000, "learning_rate": 0.003},
    "lspi": {"games": 6_000},
    "dqn": {"games": 250_000, "learning_rate": 0.0005},
    "ppo": {"games": 240_000, "learning_rate": 0.003},
    "mcts": {"games": 160_000, "learning_rate": 0.003, "simulations": 0},  # until it is measured
    "alphazero": {"games": 39_000, "learning_rate": 0.003},
}


def against_the_panel(simulations: int, run: Run) -> float:
    """The MCTS page has a search of its own. The others are lent the library's."""
    if run.settings.method == "mcts":
        search = page("mcts")(Env(), simulations=simulations).network
        agent = network_player(search, 8, run.weights)
    else:
        agent = player(run, simulations=simulations)
    rng, starts = np.random.default_rng(run.settings.seed), openings("league")[:OPENINGS]
    return float(np.mean([play_match(agent, player(x), starts, 1, rng).score for x in PANEL]))


def _on_the_panel(left: str, relation: str, right: str) -> Comparison:
    one, other = (list(product([name], PANEL)) for name in (left, right))
    return Comparison(one, relation, other, 0.05 * (relation == "alike"), f"{left} − {right}")


_WITHOUT_SEARCH = {
    "Q-learning, Sarsa and Double Q end alike (within 0.05)": [
        _on_the_panel(name, "alike", "q") for name in ("sarsa", "double-q")
    ],
    "Valuing afterstates beats an output for each move": [
        _on_the_panel("td", "above", name) for name in ("q", "sarsa", "double-q")
    ],
    "Traces repay their cost": [_on_the_panel("td-lambda", "above", "td")],
    "Deep Q-learning and PPO beat plain Q-learning": [
        _on_the_panel(name, "above", "q") for name in ("dqn", "ppo")
    ],
    "With no look-ahead, the newer methods beat TD with its one ply": [
        _on_the_panel(name, "above", "td") for name in ("dqn", "ppo", "alphazero")
    ],
}
_WITH_SEARCH = {
    "MCTS and AlphaZero, searching, beat every method without a tree search": [
        above((name, "searching"), (other, "alone"))
        for name, other in product(("mcts", "alphazero"), _AGENTS)
    ],
    "With the same search, AlphaZero beats TD and PPO": [
        above(("alphazero", "searching"), (other, "searching")) for other in ("td", "ppo")
    ],
}
_GAMES = f"mean score against the panel, from {OPENINGS} of the league's openings"

STUDY = Study(
    "methods",
    title="Ours: ten methods, with two minutes each",
    conditions={
        name: {"method": page(name), "test_against": PANEL, "test_every": own["games"] // TESTS}
        | own
        for name, own in _AGENTS.items()
    },
    claims=claims("unseen", _WITHOUT_SEARCH) + claims("paper", _WITH_SEARCH),
    measures={
        "alone": Measure(_GAMES, partial(against_the_panel, 0)),
        "searching": Measure(
            f"the same with {SIMULATIONS} simulations a move",
            partial(against_the_panel, SIMULATIONS),
            SEARCHERS,
        ),
    },
)
_GRIDS = {name: (-1, 0, 1) for name in _AGENTS if name != "lspi"}

STUDIES = (Tuning("methods", "methods-rates", STUDY, _GRIDS, brief=False),)
