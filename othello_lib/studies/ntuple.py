"""Not a paper's study: which matters more, how a board is represented or the learning rule?

Every condition learns from 100,000 games of self-play. The four that share the TD rule each have
the best of three learning rates, tried on seed 1000 against minimax-2. The claims use other seeds
and other opponents. TUNING then sweeps all six alike.
"""

from typing import Any

from othello_lib.studies.claims import Claim, Comparison, Score
from othello_lib.studies.hindsight import Hindsight
from othello_lib.studies.study import Row, Study, Table
from othello_lib.studies.tuning import Tuning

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
    return [(name, against) for name in conditions for against in ("heur", "bench")]


def _above(better: str, worse: str) -> Comparison:
    return Comparison(_mean(better), "above", _mean(worse), label=f"{better} − {worse}")


_CLAIMS = {
    "Longer tuples play better": [_above("threes", "singles"), _above("sixes", "threes")],
    "With the same rule, six-tuples beat the neural network": [_above("sixes", "network")],
    # sixes − network > network − q is the same as (sixes + q) / 2 > network.
    "They gain more over that network than it gains over Q-learning or Sarsa": [
        Comparison(
            _mean("sixes", rule), "above", _mean("network"), label=f"(sixes + {rule}) / 2 − network"
        )
        for rule in ("q", "sarsa")
    ],
}

STUDY = Study(
    "ntuple",
    title="Ours: the representation or the rule?",
    conditions={name: agent | _RUN for name, agent in _AGENTS.items()},
    seeds=5,
    claims=[Claim(text, comparisons, "unseen") for text, comparisons in _CLAIMS.items()],
    tables=[
        Table(f"Against {name.upper()}", name, list(map(Row, _AGENTS)), "unseen")
        for name in ("heur", "bench")
    ],
)

# Declared after van der Ree's sweep had shown that these networks' rates are too low.
TUNING = Tuning(
    STUDY,
    grids={
        **dict.fromkeys(("sixes", "threes", "singles"), (-2, -1, 0, 1)),
        **dict.fromkeys(("network", "q", "sarsa"), (0, 1, 2, 3)),
    },
    changes={"test_against": ("heur", "bench")},  # the claims' two opponents
)

HINDSIGHT = Hindsight(
    notes=[
        "In the first verdicts Q and Sarsa keep their paper's rate, and the other four conditions "
        "have the best of three."
    ]
)
