"""Not a paper's study: which matters more, how a board is represented or the learning rule?

Every condition learns from 100,000 games of self-play. The four that share the TD rule each have
the best of three learning rates, tried on seed 1000 against minimax-2. The claims use other seeds
and other opponents. TUNING then sweeps all six alike.
"""

from itertools import product
from typing import Any

from othello_course.studies.claims import Score, above, claims
from othello_course.studies.study import Study
from othello_course.studies.tuning import Tuning

# With their images, the singles are a table of 64 weights like HEUR's.
SINGLES = ("a1", "b1", "c1", "d1", "b2", "c2", "d2", "c3", "d3", "d4")
THREES = (
    "a1 b1 c1",
    "a1 b2 c3",
    "b1 c1 d1",
    "b1 b2 b3",
    "c1 c2 c3",
    "d1 d2 d3",
    "b2 c2 d2",
    "c3 d3 d4",
)

_AGENTS: dict[str, dict[str, Any]] = {
    "sixes": {"method": "ntuple"},
    "threes": {"method": "ntuple", "tuples": THREES, "learning_rate": 0.5},
    "singles": {"method": "ntuple", "tuples": SINGLES, "learning_rate": 0.1},
    "network": {"method": "td", "learning_rate": 0.01, "abreast": 64},
    "q": {"method": "q"},
    "sarsa": {"method": "sarsa"},
}
_RUN = {"games": 100_000, "test_every": 5_000, "test_against": ("heur",)}


def _mean(*conditions: str) -> list[Score]:
    return list(product(conditions, ("heur", "bench")))


_CLAIMS = {
    "Longer tuples play better": [
        above(_mean("threes"), _mean("singles"), "threes − singles"),
        above(_mean("sixes"), _mean("threes"), "sixes − threes"),
    ],
    "With the same rule, six-tuples beat the neural network": [
        above(_mean("sixes"), _mean("network"), "sixes − network")
    ],
    # sixes − network > network − q is the same as (sixes + q) / 2 > network.
    "They gain more over that network than it gains over Q-learning or Sarsa": [
        above(_mean("sixes", rule), _mean("network"), f"(sixes + {rule}) / 2 − network")
        for rule in ("q", "sarsa")
    ],
}

STUDY = Study(
    "ntuple",
    title="Ours: the representation or the rule?",
    conditions={name: agent | _RUN for name, agent in _AGENTS.items()},
    seeds=5,
    claims=claims("unseen", _CLAIMS),
)

TUNING = Tuning(
    "ntuple-tuned",
    "ntuple-rates",
    STUDY,
    grids={
        **dict.fromkeys(("sixes", "threes", "singles"), (-2, -1, 0, 1)),
        **dict.fromkeys(("network", "q", "sarsa"), (0, 1, 2, 3)),
    },
    changes={"test_against": ("heur", "bench")},  # the claims' two opponents
)

STUDIES = STUDY, TUNING
