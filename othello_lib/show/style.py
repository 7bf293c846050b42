"""Each method's colour: middle tones, which show on a light page and on a dark one.

They follow Okabe and Ito's and Tol's colour-blind-safe sets, darkened or lightened where needed.
"""

METHOD_COLOURS = {
    "q": "#0072B2",  # blue
    "sarsa": "#C48800",  # ochre
    "double-q": "#D55E00",  # red
    "lspi": "#CC79A7",  # pink
    "dqn": "#8866DD",  # violet
    "actor-critic": "#4477AA",  # steel blue
    "ppo": "#8C8C22",  # olive
    "mcts": "#C2457A",  # wine
    "alphazero": "#A6704C",  # brown
    **dict.fromkeys(("ntuple", "patterns"), "#2E9FD0"),  # sky blue
    **dict.fromkeys(("td", "td-lambda", "td-linear", "td-features"), "#009E73"),  # green
}
GREY = "#787878"  # for text and axes too

# Lines of one colour are told apart by their dashes: lengths on and off, in line widths.
DASHES = [(), (4, 2), (1, 1.5), (6, 1.5, 1, 1.5)]


def colour_of(method: str) -> str:
    return METHOD_COLOURS.get(method, GREY)
