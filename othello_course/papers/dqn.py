"""Not a paper's study: which parts of deep Q-learning matter in Othello?

Each condition takes something away from agents/dqn.py, or changes its network, and has a
learning rate of its own. The claims are the usual reasons given for those parts. They were written
after a few single runs. A first sweep, with ε-greedy moves, gave little sign that any part helps.
The agent's exploration and these lengths were chosen after it, on seeds from 1000 to 1004.
"""

import optax

from othello_course.papers import Claim, Study, Tuning, beats
from othello_lib import ConvNet
from othello_lib.agents.dqn import make_agent

TESTERS = ("heur", "bench")

_ALL = {"method": make_agent, "games": 120_000, "test_every": 10_000, "learning_rate": 0.0005}
_SHORT = {"games": 30_000, "test_every": 2_500, "learning_rate": 0.001}
_CHANGES: dict = {
    "all": {},
    "no-replay": {"capacity": 128},  # the replay buffer holds just the latest step
    "no-slow-copy": {"follow": 1.0},
    "no-symmetries": {"symmetries": 1},
    "none-of-the-three": {"capacity": 128, "follow": 1.0, "symmetries": 1},
    "no-adam": {"optimiser": optax.sgd, "learning_rate": 1.0},
    "short": _SHORT,
    "short-convolutions": _SHORT | {"network": ConvNet((16, 16))},
}
_CLAIMS = [
    Claim(text, [beats(better, worse, TESTERS, f"{better} − {worse}")], "unseen")
    for better, worse, text in [
        ("all", "no-replay", "Replay helps"),
        ("all", "no-slow-copy", "The target network helps"),
        ("all", "no-symmetries", "The symmetries help"),
        ("all", "none-of-the-three", "The three together help"),
        ("all", "no-adam", "Adam does better than plain gradient descent"),
        ("short-convolutions", "short", "Convolutions learn more from the same 30,000 games"),
        (
            "short-convolutions",
            "all",
            "Convolutions learn more from 30,000 games than the MLP from 120,000",
        ),
    ]
]

STUDY = Study(
    "dqn",
    {name: _ALL | own | {"test_against": TESTERS} for name, own in _CHANGES.items()},
    claims=_CLAIMS,
    title="Ours: what each part of deep Q-learning is worth",
)

TUNING = Tuning("dqn", "dqn-rates", STUDY, dict.fromkeys(_CHANGES, (-1, 0, 1)), brief=False)
