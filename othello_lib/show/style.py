"""Each method's colour, from Okabe and Ito's and Tol's colour-blind-safe sets."""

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
GREY = "#777777"

# Lines of one colour are told apart by their dashes: lengths on and off, in line widths.
DASHES = [(), (4, 2), (1, 1.5), (6, 1.5, 1, 1.5)]


def colour_of(method: str) -> str:
    return METHOD_COLOURS.get(method, GREY)
