"""Not a paper's study: which matters more, how a board is represented or the learning rule?

Every condition learns from 100,000 games of self-play. The four that share the TD rule each have
the best of three learning rates, tried on seed 1000 against minimax-2. The claims use other seeds
and other opponents. TUNING then sweeps all six alike.
"""

from othello_course.papers import Study, Tuning, beats, claims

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

TESTERS = ("heur", "bench")

_RUN = {"method": "ntuple", "games": 100_000, "test_every": 5_000}
_TUPLES = {
    "sixes": _RUN,
    "threes": _RUN | {"tuples": THREES, "learning_rate": 0.5},
    "singles": _RUN | {"tuples": SINGLES, "learning_rate": 0.1},
}
_NETWORKS = {
    "network": _RUN | {"method": "td", "learning_rate": 0.01, "abreast": 64},
    "q": _RUN | {"method": "q"},
    "sarsa": _RUN | {"method": "sarsa"},
}
_CLAIMS = {
    "Longer tuples play better": [
        beats("threes", "singles", TESTERS, "threes − singles"),
        beats("sixes", "threes", TESTERS, "sixes − threes"),
    ],
    "With the same rule, six-tuples beat the neural network": beats(
        "sixes", "network", TESTERS, "sixes − network"
    ),
    # sixes − network > network − q is the same as (sixes + q) / 2 > network.
    "They gain more over that network than it gains over Q-learning or Sarsa": [
        beats(["sixes", rule], "network", TESTERS, f"(sixes + {rule}) / 2 − network")
        for rule in ("q", "sarsa")
    ],
}

STUDY = Study(
    "ntuple",
    _TUPLES | _NETWORKS,
    claims=claims("unseen", _CLAIMS),
    title="Ours: the representation or the rule?",
)
_GRIDS = dict.fromkeys(_TUPLES, range(-2, 2)) | dict.fromkeys(_NETWORKS, range(4))
TUNING = Tuning("ntuple-tuned", "ntuple-rates", STUDY, _GRIDS, changes={"test_against": TESTERS})
