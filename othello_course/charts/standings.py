"""A league's figures and tables: ratings, the cross-table, cycles, and what strength cost."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from othello_course.charts.chart import Chart, legend, name_rows, panels
from othello_course.charts.style import METHOD_NAMES, OTHER_COLOURS
from othello_course.papers.methods import PANEL, SEARCHERS, SECONDS, SIMULATIONS
from othello_course.ratings.league import ANCHOR, League
from othello_course.studies import field as stored
from othello_course.studies.field import Field
from othello_course.studies.results import Results
from othello_course.text import Text, plain, table
from othello_lib.play.match import Match
from othello_lib.show.style import DASHES, GREY, colour_of

LONGEST_NAME = 40
_SCORE = "Score (95% interval)"


def ratings(league: League, mark: Sequence[str] = ()) -> Chart:
    """Each rating with its interval. A stored agent has its method's colour; `mark` gets stars."""
    learners, names = stored.load_field().learners, league.players
    figure, (axes,) = panels(width=6, height=1.0 + 0.22 * max(len(names), 5))
    for row, (name, (elo, low, high)) in enumerate(league.ratings.items()):
        colour, shape = (colour_of(learners[name].method), "o") if name in learners else (GREY, "s")
        colour, shape, size = (OTHER_COLOURS[1], "*", 13) if name in mark else (colour, shape, 5)
        axes.plot([low, high], [row, row], color=colour, lw=2)
        axes.plot(elo, row, shape, color=colour, ms=size)
        axes.annotate(f"{elo:.0f}", (high, row), (9, -3), textcoords="offset points", size=8)
    name_rows(axes, [*map(_short, names)])
    zero = "HEUR" if ANCHOR in names else "the average"
    axes.set(xlabel=f"Elo rating ({zero} is 0), with its 95% interval", xmargin=0.08)
    return Chart(figure, f"the ratings of {len(names)} players")


def cross_table(league: League) -> Chart:
    """Each row's score against each column, in percent."""
    names, scores = league.players, league.scores
    side = 0.29 * max(len(names), 6)
    figure, (axes,) = panels(width=side + 2.6, height=side + 0.6)
    # The scale runs past 0 and 1, so that no cell is too dark for its number.
    axes.imshow(scores, "PuOr", vmin=-0.35, vmax=1.35, aspect="auto")
    for row, column in np.argwhere(scores >= 0):  # NaN where they did not meet
        percent = f"{100 * scores[row, column]:.0f}"
        axes.text(column, row, percent, ha="center", va="center", size=7.5, color="#111")
    name_rows(axes, [f"{_short(name)}  {place}" for place, name in enumerate(names, 1)])
    axes.set_xticks(range(len(names)), range(1, len(names) + 1))
    axes.set_title("the row's score against the column, in %", size=10)
    axes.tick_params(length=0, labelsize=8, labeltop=True, labelbottom=False)
    axes.grid(False)
    axes.set_frame_on(False)
    return Chart(figure, f"the cross-table of {len(names)} players")


def cycles(league: League, found: Sequence) -> Text:
    """The five clearest of these cycles: those whose closest match is the least close."""
    if not found:
        return Text("There is no cycle.")
    wins = [[league.match(*pair) for pair in pairwise([*cycle, cycle[0]])] for cycle in found]
    wins.sort(key=lambda three: -min(m.score for m in three))
    rows = [[f"{m.player} ({m.score:.2f})" for m in three] for three in wins[:5]]
    name, times = Counter(name for cycle in found for name in cycle).most_common()[0]
    clearest = table(["A (score against B)", "B (against C)", "C (against A)"], rows)
    return Text(f"Cycles: {len(found)}, and {plain(name)} is in {times} of them.\n\n{clearest}")


def entrants(field: Field) -> Text:
    """The agents that learned, and what their training took."""
    rows = [
        [name, METHOD_NAMES[method], f"{games:,}", f"{seconds:,.0f}"]
        for name, (method, games, seconds) in field.learners.items()
    ]
    return table(["Entrant", "Method", "Training games", "Seconds on one core"], rows)


def costs(field: Field) -> Chart:
    """Each learner's rating, against the games and against the time that its training took."""
    figure, both = _by_cost(3.8)
    for place, name in enumerate(filter(field.learners.get, field.league.players), 1):
        (method, *spent), elo = field.learners[name], field.league.ratings[name].elo
        shift, side = (-5, "right") if place % 2 else (5, "left")  # so that no neighbours collide
        for axes, cost in zip(both, spent, strict=True):
            axes.plot(
                cost, elo, "o", color=colour_of(method), mec="w", ms=7, label=f"{place} {name}"
            )
            axes.annotate(
                place, (cost, elo), (shift, -3), textcoords="offset points", ha=side, size=8
            )
    for axes in both:
        axes.axhline(0, color=GREY, dashes=DASHES[1], lw=1)
        axes.set(xscale="log", xmargin=0.1)
    legend(figure, fontsize=8)
    return Chart(figure, "ratings against training games and against computing time")


def methods(results: Results) -> Chart:
    """The study `methods`: each one's rating as it trained, by games and by computing time."""
    (figure, both), rating = _by_cost(4.2), stored.rating_by_score(PANEL)
    for name in sorted(results.records, key=results.mean_final_score, reverse=True):
        bands = [results.curves(name, against) for against in PANEL]
        games, scores = bands[0].games, np.mean([band.scores for band in bands], (0, 1))
        colour, dashes = colour_of(name), DASHES[name == "td-lambda"]
        for axes, cost in zip(both, (games, SECONDS * games / games[-1]), strict=True):
            axes.plot(
                cost[1:], rating(scores[1:]), label=METHOD_NAMES[name], color=colour, dashes=dashes
            )
            if name in SEARCHERS:
                star = rating(results.estimate(name, "searching", "paper").mean)
                axes.plot(cost[-1], star, "*", ms=13, color=colour, mec="w", mew=0.6)
    axes.set_xlim(0)
    axes.plot([], "*", ms=10, color=GREY, label=f"{SIMULATIONS} simulations")
    legend(figure)
    return Chart(figure, "each method's rating against training games and against computing time")


def matches(played: Sequence[Match]) -> Text:
    """Each match's score."""
    rows = [[m.player, m.opponent, m.games, _score(m)] for m in played]
    return table(["Player", "Opponent", "Games", _SCORE], rows)


def ladder(field: Field) -> Text:
    """A champion, with more and more search, against each level up to its first defeat."""
    found = {(m.player, m.opponent): _score(m) for m in field.ladder}
    rungs = dict.fromkeys(m.player for m in field.ladder)
    games = {m.opponent: m.games for m in field.ladder}
    rows = [[lv, games[lv], *(found.get((rung, lv), "-") for rung in rungs)] for lv in games]
    return table(["Score against", "Games", *rungs], rows)


def strongest(players: Sequence[str] = (), against: Sequence[str] = ()) -> Text:
    """The stored tests of the strongest agents: all, or those with these players or opponents."""
    rows = [
        [m.player, m.opponent, openings, m.games, _score(m), wiped_out]
        for m, openings, wiped_out in stored.load_strongest()["tests"]
        if (not players or m.player in players) and (not against or m.opponent in against)
    ]
    return table(["Player", "Opponent", "Openings", "Games", _SCORE, "Wiped out"], rows)


def summit() -> Text:
    """The timed games against the engine's top level."""
    rows = [
        [m.player, m.opponent, m.games, _score(m), f"{ours:.1f} against {theirs:.1f}"]
        for m, (ours, theirs) in stored.load_strongest()["summit"]
    ]
    return table(["Player", "Opponent", "Games", _SCORE, "Seconds a move"], rows)


def _by_cost(height: float) -> tuple:
    """A figure with two panels for ratings: by training games, and by time."""
    figure, (by_games, by_time) = panels(columns=2, width=9.5, height=height)
    by_games.set(xscale="log", xlabel="training games", ylabel="Elo rating (HEUR is 0)")
    by_time.set_xlabel("seconds on one core")
    return figure, figure.axes


def _score(match: Match) -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(match.score, *match.interval)


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
