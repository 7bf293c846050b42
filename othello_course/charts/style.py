"""The names and colours in the course's figures. A method's own colour is the library's."""

# For what is not a method.
OTHER_COLOURS = ["#4477AA", "#D55E00", "#CC79A7", "#8C8C22", "#2E9FD0", "#A6704C"]

METHOD_NAMES = {
    "q": "Q-learning",
    "sarsa": "Sarsa",
    "td": "TD",
    "td-lambda": "TD(λ)",
    "double-q": "Double Q",
    "td-linear": "TD on 3 features",
    "lspi": "LSPI",
    "td-features": "TD on 142 features",
    "ntuple": "TD on n-tuples",
    "patterns": "TD(λ) on n-tuples",
    "dqn": "DQN",
    "ppo": "PPO",
    "mcts": "MCTS",
    "alphazero": "AlphaZero",
}


def player_label(name: str) -> str:
    """RAND, HEUR and BENCH have the papers' capitals. Any other name stays as it was typed."""
    return name.upper() if name in ("rand", "heur", "bench") else name


def score_label(against: str) -> str:
    return "mean return" if against == "return" else f"score against {player_label(against)}"
