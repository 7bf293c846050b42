"""A league's figures and tables: ratings, the cross-table, cycles, and what strength cost."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from othello_course.charts.chart import Chart, literal, name_rows, panels
from othello_course.charts.plots import intervals
from othello_course.charts.style import OTHER_COLOURS, player_label
from othello_course.ratings.league import ANCHOR, League
from othello_course.studies.field import Field, load_field, load_strongest
from othello_course.text import Text, table
from othello_lib.errors import one_of
from othello_lib.show.style import GREY, colour_of

LONGEST_NAME = 40
LABELS = {
    "van-der-ree/td-self": "TD (lesson 04)",
    "van-der-ree/sarsa-self": "Sarsa (lesson 04)",
    "van-der-ree/q-heur-lrn": "Q-learning on HEUR (lesson 04)",
    "td-lambda/squares-decreasing-0.9": "TD(λ) (lesson 05)",
    "double-q/q-heur": "Q-learning on HEUR (lesson 06)",
    "double-q/maxout-heur": "Double Q on HEUR (lesson 06)",
    "double-q/td-self": "TD, 3 features (lesson 06)",
    "minimax-teacher/mobility4-70k": "Q-learning on minimax (lesson 07)",
    "lspi/on-bench-20k": "LSPI (lesson 08)",
    "lspi/td-20k": "TD, 142 features (lesson 08)",
    "ntuple/sixes": "TD, n-tuples (lesson 10)",
    "champion-1": "first champion (lesson 10)",
    "champion": "champion (lesson 10)",
    "alphazero": "AlphaZero (lesson 14)",
    "rhino-1": "GRhino, level 1",
    "rhino-2": "GRhino, level 2",
    "co-cma-es": "Co-CMA-ES",
}


def label(name: str) -> str:
    """What a figure calls a player: a stored agent by its method and lesson, others by name."""
    name = LABELS.get(name, player_label(name))
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def ratings(league: League, mark: Sequence[str] = ()) -> Chart:
    """Each rating with its interval. A stored agent has its method's colour; `mark` gets stars."""
    learners, names = load_field().learners, league.players
    figure, (axes,) = panels(width=6, height=1.0 + 0.22 * max(len(names), 5))
    for row, (name, (elo, low, high)) in enumerate(league.ratings.items()):
        colour, shape = (colour_of(learners[name].method), "o") if name in learners else (GREY, "s")
        colour, shape, size = (OTHER_COLOURS[1], "*", 13) if name in mark else (colour, shape, 3.5)
        axes.plot([low, high], [row, row], color=colour, lw=2)
        axes.plot(elo, row, shape, color=colour, ms=size)
        axes.annotate(f"{elo:.0f}", (high, row), (9, -3), textcoords="offset points", size=8)
    name_rows(axes, [*map(label, names)])
    zero = "HEUR" if ANCHOR in names else "the average"
    axes.set(xlabel=f"Elo rating ({zero} is 0), with 95% interval", xmargin=0.08)
    return Chart(figure, f"the ratings of {len(names)} players")


def cross_table(league: League, against: Sequence[str] = ()) -> Chart:
    """Each row's score against each column, in percent. `against` chooses the columns."""
    names = league.players
    opponents = [one_of("player", name, names) for name in against or names]
    scores = league.scores[:, [*map(names.index, opponents)]]
    figure, (axes,) = panels(width=3 + 0.35 * len(opponents), height=1.6 + 0.23 * len(names))
    # The scale runs past 0 and 1, so that no cell is too dark for its number.
    axes.imshow(scores, "PuOr", vmin=-0.35, vmax=1.35, aspect="auto")
    for row, column in np.argwhere(scores >= 0):  # NaN where they did not meet
        percent = f"{100 * scores[row, column]:.0f}"
        axes.text(column, row, percent, ha="center", va="center", color="#111")
    name_rows(axes, [*map(label, names)])
    axes.set_xticks(range(len(opponents)), map(literal, map(label, opponents)), rotation=90)
    axes.xaxis.tick_top()
    axes.set(xlabel="the row's score, in %", frame_on=False)
    axes.grid(False)
    return Chart(figure, f"the cross-table of {len(names)} players")


def cycles(league: League, found: Sequence) -> Text:
    """Each cycle's three players, with their scores against the next."""
    if not found:
        return Text("There is no cycle.")
    wins = [[league.match(*pair) for pair in pairwise([*cycle, cycle[0]])] for cycle in found]
    rows = [[f"{label(m.player)}: {m.score:.2f}" for m in three] for three in wins]
    return table(["A (score against B)", "B (against C)", "C (against A)"], rows)


def costs(field: Field) -> Chart:
    """The games and the time that each agent's training took, from the strongest down."""
    names = [name for name in field.league.players if name in field.learners]
    figure, (by_games, by_time) = panels(columns=2, width=6, height=4)
    for row, name in enumerate(names):
        method, games, seconds = field.learners[name]
        by_games.plot(games, row, "o", color=colour_of(method))
        by_time.plot(seconds, row, "o", color=colour_of(method))
    name_rows(by_games, [*map(label, names)])
    by_games.set(xscale="log", xlabel="training games")
    by_time.set(xscale="log", xticks=10 ** np.arange(4), xlabel="seconds on one core")
    return Chart(figure, "each agent's training games and seconds, from the strongest down")


def strongest(players: Mapping[str, str]) -> Chart:
    """The stored scores of these agents against the first champion, each under its label."""
    tests = (match for match, *_ in load_strongest()["tests"] if match.player in players)
    bars = {players[match.player]: (match.score, *match.interval) for match in tests}
    return intervals(bars, "score against the first champion", ("an even match", 0.5))
