"""A league's figures and tables: ratings, the cross-table, cycles, and what strength cost."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from othello_course.charts.chart import Chart, literal, panels
from othello_course.papers.methods import SEARCHERS, SECONDS, SIMULATIONS
from othello_course.ratings.league import ANCHOR, League
from othello_course.studies.field import Field, load_field
from othello_course.studies.method_ratings import rating_curve, searching_rating
from othello_course.studies.results import Results
from othello_course.studies.strongest import load_strongest, seconds_a_move, summit_match
from othello_lib.play.match import Match
from othello_lib.show.style import DASHES, GREY, METHOD_NAMES, colour_of
from othello_lib.show.text import Text, plain, table

LONGEST_NAME = 40


def ratings(league: League, mark: Sequence[str] = ()) -> Chart:
    """Each rating with its interval. A stored agent has its method's colour; `mark` gets stars."""
    learners, names = load_field().learners, league.players
    figure, (axes,) = panels(width=7.5, height=1.0 + 0.22 * max(len(names), 5))
    for row, (name, (elo, low, high)) in enumerate(league.ratings.items()):
        colour = colour_of(learners[name].method) if name in learners else GREY
        shape = "o" if name in learners else "s"
        colour, shape, size = ("black", "*", 13) if name in mark else (colour, shape, 5)
        axes.plot([low, high], [row, row], color=colour, lw=2)
        axes.plot(elo, row, shape, color=colour, ms=size)
        axes.annotate(f"{elo:.0f}", (high, row), (9, -3), textcoords="offset points", fontsize=8)
    axes.set_yticks(range(len(names)), map(_label, names))
    axes.set(xlabel=f"{_scale(league)}, with its 95% interval", ylim=(len(names) - 0.4, -0.6))
    axes.margins(x=0.08)
    return Chart(figure, f"the ratings of {len(names)} players")


def cross_table(league: League) -> Chart:
    """Each row's score against each column, in percent."""
    names, scores = league.players, league.scores
    side = 0.29 * max(len(names), 6)
    figure, (axes,) = panels(width=side + 2.6, height=side + 0.6)
    # The scale runs past 0 and 1, so that no cell is too dark for its number.
    axes.imshow(scores, cmap="PuOr", vmin=-0.35, vmax=1.35, aspect="auto")
    for (row, column), score in np.ndenumerate(scores):
        if not np.isnan(score):
            axes.text(column, row, f"{100 * score:.0f}", ha="center", va="center", fontsize=7.5)
    places = range(1, len(names) + 1)
    axes.set_yticks(range(len(names)), [f"{_label(name)}  {n}" for n, name in enumerate(names, 1)])
    axes.set_xticks(range(len(names)), map(str, places))
    axes.set_title("the row's score against the column, in %", fontsize=10)
    axes.tick_params(length=0, labelsize=8, labeltop=True, labelbottom=False)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    return Chart(figure, f"the cross-table of {len(names)} players")


def cycles(league: League, found: Sequence[Sequence[str]]) -> Text:
    """The five clearest of these cycles: those whose closest match is the least close."""

    def wins(cycle: Sequence[str]) -> list[Match]:
        return [league.match(a, b) for a, b in zip(cycle, [*cycle[1:], cycle[0]], strict=True)]

    clearest = sorted(map(wins, found), key=lambda three: -min(m.score for m in three))[:5]
    if not clearest:
        return Text("There is no cycle.")
    rows = [[f"{m.player} ({m.score:.2f})" for m in three] for three in clearest]
    name, times = Counter(name for cycle in found for name in cycle).most_common(1)[0]
    count = f"Cycles: {len(found)}, and {plain(name)} is in {times} of them."
    return Text(
        f"{count}\n\n{table(['A (score against B)', 'B (against C)', 'C (against A)'], rows)}"
    )


def entrants(field: Field) -> Text:
    """The agents that learned, and what their training took."""
    rows = [
        [name, METHOD_NAMES[each.method], f"{each.games:,}", f"{each.seconds:,.0f}"]
        for name, each in field.learners.items()
    ]
    return table(["Entrant", "Method", "Training games", "Seconds on one core"], rows)


def costs(field: Field) -> Chart:
    """Each learner's rating, against the games and against the time that its training took."""
    figure, both = panels(columns=2, width=9.5, height=3.8)
    ranked = [name for name in field.league.players if name in field.learners]
    keys = []
    for place, name in enumerate(ranked, start=1):
        learner, elo = field.learners[name], field.league.ratings[name].elo
        colour = colour_of(learner.method)
        for axes, cost in zip(both, (learner.games, learner.seconds), strict=True):
            _numbered_dot(axes, cost, elo, place, colour)
        keys.append(Line2D([], [], ls="", marker="o", color=colour, label=f"{place} {name}"))
    for axes, unit in zip(both, ("training games", "seconds on one core"), strict=True):
        axes.axhline(0, color=GREY, dashes=DASHES[1], lw=1)
        axes.set(xscale="log", xlabel=unit, xmargin=0.1)
    both[0].set_ylabel(_scale(field.league))
    figure.legend(handles=keys, loc="outside right upper", frameon=False, fontsize=8)
    return Chart(figure, "ratings against training games and against computing time")


def methods(results: Results) -> Chart:
    """The study `methods`: each one's rating as it trained, by games and by computing time."""
    figure, both = panels(columns=2, width=9.5, height=4.2)
    for name in sorted(results.records, key=results.mean_final_score, reverse=True):
        games, elo = rating_curve(results, name)
        colour, dashes = colour_of(name), DASHES[name == "td-lambda"]
        for axes, cost in zip(both, (games, SECONDS * games / games[-1]), strict=True):
            axes.plot(cost, elo, label=METHOD_NAMES[name], color=colour, dashes=dashes)
            if name in SEARCHERS:
                star = searching_rating(results, name)
                axes.plot(cost[-1], star, "*", ms=13, color=colour, mec="white", mew=0.6)
    both[0].set(xscale="log", xlabel="training games", ylabel="Elo rating (HEUR is 0)")
    both[1].set(xlabel="seconds on one core", xlim=(0, None))
    key = Line2D([], [], ls="", marker="*", ms=10, color=GREY, label=f"{SIMULATIONS} simulations")
    keys = [*both[0].get_legend_handles_labels()[0], key]
    figure.legend(handles=keys, loc="outside right upper", frameon=False, fontsize=9)
    return Chart(figure, "each method's rating against training games and against computing time")


def matches(played: Sequence[Match]) -> Text:
    rows = [[m.player, m.opponent, m.games, _score(m)] for m in played]
    return table(["Player", "Opponent", "Games", "Score (95% interval)"], rows)


def ladder(field: Field) -> Text:
    """A champion, with more and more search, against each level up to its first defeat."""
    found = {(m.player, m.opponent): _score(m) for m in field.ladder}
    rungs, levels = (list(dict.fromkeys(names)) for names in zip(*found, strict=True))
    games = {m.opponent: m.games for m in field.ladder}
    rows = [[lv, games[lv], *(found.get((rung, lv), "-") for rung in rungs)] for lv in levels]
    return table(["Score against", "Games", *rungs], rows)


def strongest(players: Sequence[str] = (), against: Sequence[str] = ()) -> Text:
    """The stored tests of the strongest agents: all, or those with these players or opponents."""
    rows = [
        [match.player, match.opponent, openings, match.games, _score(match), wiped_out]
        for match, openings, wiped_out in load_strongest().tests
        if (not players or match.player in players) and (not against or match.opponent in against)
    ]
    return table(
        ["Player", "Opponent", "Openings", "Games", "Score (95% interval)", "Wiped out"], rows
    )


def summit() -> Text:
    """The timed games against the engine's top level."""
    rows = []
    for name, games in load_strongest().summit.items():
        match = summit_match(name, games)
        pace = "{:.1f} against {:.1f}".format(*seconds_a_move(games))
        rows.append([name, match.opponent, match.games, _score(match), pace])
    return table(["Player", "Opponent", "Games", "Score (95% interval)", "Seconds a move"], rows)


def _numbered_dot(axes: Axes, x: float, y: float, number: int, colour: str) -> None:
    axes.plot(x, y, "o", color=colour, markeredgecolor="white", ms=7)
    side = (-5, "right") if number % 2 else (5, "left")  # neighbours in rank must not collide
    axes.annotate(
        str(number), (x, y), (side[0], -3), textcoords="offset points", ha=side[1], fontsize=8
    )


def _score(match: Match) -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(match.score, *match.interval)


def _scale(league: League) -> str:
    return f"Elo rating ({'HEUR' if ANCHOR in league.players else 'the average'} is 0)"


def _label(name: str) -> str:
    return literal(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")
