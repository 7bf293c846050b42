"""Not a paper's study: what is each part of DQN worth in Othello, and what do our variants add?

Each condition takes something away from agents/dqn.py, or switches a variant on, and has a learning
rate of its own. The claims are the usual reasons given for those parts. They were written after a
few single runs on seed 1000, which also placed the grid of rates.
"""

from othello_course.papers import Claim, Study, Tuning, alike, beats
from othello_lib.agents.dqn import make_agent

TESTERS = ("heur", "bench")

_DQN = {"method": make_agent, "games": 120_000, "test_every": 10_000, "learning_rate": 0.0008}
_CHANGES: dict = {
    "dqn": {},
    "no-replay": {"capacity": 128},  # the replay buffer holds just the latest step
    "no-target-network": {"target_period": 1},
    "no-replay-no-target": {"capacity": 128, "target_period": 1},
    "squared-error": {"huber_delta": 2.0},  # no TD error is larger
    "symmetries": {"symmetries": True},
    "boltzmann": {"temperature": 0.1},
    "symmetries-boltzmann": {"symmetries": True, "temperature": 0.1},
}
_COMPARISONS = {
    text: beats(better, worse, TESTERS, f"{better} − {worse}")
    for better, worse, text in [
        ("dqn", "no-replay", "The replay buffer helps"),
        ("dqn", "no-target-network", "The target network helps"),
        ("dqn", "no-replay-no-target", "The two together help"),
        ("symmetries", "dqn", "Data augmentation by the board's symmetries helps"),
        ("boltzmann", "dqn", "Boltzmann exploration beats ε-greedy"),
        ("symmetries-boltzmann", "dqn", "The two variants together help"),
    ]
} | {
    "The Huber loss and the squared error end alike (within 0.05)": alike(
        "dqn", "squared-error", TESTERS, "dqn − squared-error"
    )
}

STUDY = Study(
    "dqn",
    {name: _DQN | own | {"test_against": TESTERS} for name, own in _CHANGES.items()},
    claims=[Claim(text, [comparison], "unseen") for text, comparison in _COMPARISONS.items()],
    title="Ours: what each part of DQN is worth",
)

TUNING = Tuning("dqn", "dqn-rates", STUDY, dict.fromkeys(_CHANGES, (-1, 0, 1)), brief=False)
