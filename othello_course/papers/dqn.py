"""Not a paper's study: which parts of deep Q-learning matter in Othello?

Each condition takes something away from the one-page agent, or changes its network, and has a
learning rate of its own. The claims are the usual reasons given for those parts. They were written
after a few single runs. A first sweep, with ε-greedy moves, gave little sign that any part helps.
The agent's exploration and these lengths were chosen after it, on seeds from 1000 to 1004.
"""

from itertools import product
from typing import Any

from othello_course.papers.pages import page
from othello_course.studies.claims import Claim, above
from othello_course.studies.study import Study
from othello_course.studies.tuning import Tuning
from othello_lib.learn.networks import ConvNet

TESTERS = ("heur", "bench")


def sgd(learning_rate: float) -> Any:
    import optax  # it is slow to import

    return optax.sgd(learning_rate)


_ALL = {"method": page("dqn"), "games": 120_000, "test_every": 10_000, "learning_rate": 0.0005}
_SHORT = {"games": 30_000, "test_every": 2_500, "learning_rate": 0.001}
_CHANGES: dict[str, dict[str, Any]] = {
    "all": {},
    "no-replay": {"capacity": 128},  # the memory holds just the latest step
    "no-slow-copy": {"follow": 1.0},
    "no-symmetries": {"symmetries": 1},
    "none-of-the-three": {"capacity": 128, "follow": 1.0, "symmetries": 1},
    "no-adam": {"optimiser": sgd, "learning_rate": 1.0},
    "short": _SHORT,
    "short-convolutions": _SHORT | {"network": ConvNet((16, 16))},
}
_CLAIMS = {
    "Replay helps": ("all", "no-replay"),
    "The slow copy helps": ("all", "no-slow-copy"),
    "The symmetries help": ("all", "no-symmetries"),
    "The three together help": ("all", "none-of-the-three"),
    "Adam does better than plain gradient descent": ("all", "no-adam"),
    "Convolutions learn more from the same 30,000 games": ("short-convolutions", "short"),
    "Convolutions learn more from 30,000 games than the MLP from 120,000": (
        "short-convolutions",
        "all",
    ),
}


def _claim(text: str, better: str, worse: str) -> Claim:
    left, right = (list(product([name], TESTERS)) for name in (better, worse))
    return Claim(text, [above(left, right, f"{better} − {worse}")], "unseen")


STUDY = Study(
    "dqn",
    title="Ours: what each part of deep Q-learning is worth",
    conditions={name: _ALL | each | {"test_against": TESTERS} for name, each in _CHANGES.items()},
    claims=[_claim(text, *pair) for text, pair in _CLAIMS.items()],
)

STUDIES = (Tuning("dqn", "dqn-rates", STUDY, dict.fromkeys(_CHANGES, (-1, 0, 1)), brief=False),)
