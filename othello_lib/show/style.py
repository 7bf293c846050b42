"""The course's colours, from Okabe and Ito's and Tol's colour-blind-safe sets.

A method keeps its own.
"""

METHOD_COLOURS = {
    "q": "#0072B2",  # blue
    "sarsa": "#E69F00",  # orange
    "double-q": "#D55E00",  # red
    "lspi": "#CC79A7",  # pink
    "dqn": "#332288",  # indigo
    "ppo": "#999933",  # olive
    "mcts": "#882255",  # wine
    "alphazero": "#222222",  # black
    **dict.fromkeys(("ntuple", "patterns"), "#56B4E9"),  # sky blue
    **dict.fromkeys(("td", "td-lambda", "td-linear", "td-features"), "#009E73"),  # green
}
OTHER_COLOURS = ["#222222", "#D55E00", "#CC79A7", "#56B4E9"]  # for what is not a method
GREY = "#777777"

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
    "dqn": "Deep Q",
    "ppo": "PPO",
    "mcts": "MCTS",
    "alphazero": "AlphaZero",
}

# Lines of one colour are told apart by their dashes: lengths on and off, in line widths.
DASHES = [(), (4, 2), (1, 1.5), (6, 1.5, 1, 1.5)]


def colour_of(method: str) -> str:
    return METHOD_COLOURS.get(method, GREY)


def player_label(name: str) -> str:
    """RAND, HEUR and BENCH have the papers' capitals. Any other name stays as it was typed."""
    return name.upper() if name in ("rand", "heur", "bench") else name
