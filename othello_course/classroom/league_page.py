"""A class league as one page: standings, forfeits, the cross table and games to replay."""

import json
from html import escape
from typing import Any

import numpy as np

from othello_course.classroom.class_league import Standings
from othello_course.classroom.pages import beside, page
from othello_course.classroom.tournament import ALIKE
from othello_course.ratings.league import League
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.openings import openings

REPLAY = """<h2>Games</h2>
<div id="replay">
<select id="first" aria-label="One player"></select>
<select id="second" aria-label="The other player"></select>
<select id="game" aria-label="Game"></select>
<p id="caption" aria-live="polite"></p>
<div id="board" role="img"></div>
<input id="move" type="range" min="0" aria-label="Moves played">
<button id="back">◀ Back</button><button id="forward">Next ▶</button>
</div>"""


def league_page(standings: Standings) -> bytes:
    league, forfeits = standings.league, ""
    if standings.forfeits:
        causes = (
            f"<li><b>{escape(n)}</b>: {escape(c)}</li>" for n, c in standings.forfeits.items()
        )
        forfeits = f"<h2>Forfeits</h2>\n<ul>{''.join(causes)}</ul>"
    if league is None:
        return page("Class league", f"<p>No entry could play.</p>\n{forfeits}")
    parts = [_standings(standings, league), forfeits, _cross_table(league), REPLAY]
    script = f"const league = {_games(standings, league)};\n{beside('league_page.js')}"
    return page("Class league", "\n".join([*parts, f"<script>{script}</script>"]))


def _standings(standings: Standings, league: League) -> str:
    rated = [row for row in standings.rows() if row["place"]]
    size = standings.size
    lowest = min(row["low"] for row in rated)
    span = max(row["high"] for row in rated) - lowest

    def line(row: dict[str, Any]) -> str:
        left, width = (row["low"] - lowest) / span, (row["high"] - row["low"]) / span
        flag = f'<div class="note">⚑ Plays like {escape(row["plays_like"])}</div>'
        return (
            f'<tr><td>{row["place"]}<td class="words">{escape(row["player"])}'
            f"{flag if row['plays_like'] else ''}<td>{round(row['elo'])}"
            f"<td>{round(row['low'])} to {round(row['high'])}"
            f'<td class="scale"><span style="margin-left:{left:.1%};width:{width:.1%}"></span>'
            f"<td>{row['score']:.3f}"
        )

    flags = f" A flag means the same move in {ALIKE:.0%} or more of some fixed positions."
    return (
        f"<p>Each pair played {league.matches[0].games} games on {size} × {size}, with both "
        "colours from each opening. The course's player heur is rated 0. A place says little where "
        "intervals overlap."
        f"{flags if any(standings.copies.values()) else ''}</p>\n<h2>Standings</h2>\n"
        '<div class="scrolls"><table id="standings"><tr><th>Place<th class="words">Entry<th>Elo'
        "<th>95% interval<th><th>Score\n" + "\n".join(map(line, rated)) + "</table></div>"
    )


def _cross_table(league: League) -> str:
    def cell(row: int, column: int, score: float) -> str:
        if np.isnan(score):
            return "<td>"
        colour = f"hsl({210 if score > 0.5 else 25} 70% {100 - 70 * abs(score - 0.5):.0f}%)"
        button = f'<button value="{row} {column}" style="background:{colour}">'
        return f"<td>{button}{100 * score:.0f}</button>"

    lines = [
        f'<tr><th class="words">{n + 1} {escape(name)}'
        + "".join(cell(n, column, score) for column, score in enumerate(scores))
        for n, (name, scores) in enumerate(zip(league.players, league.scores, strict=True))
    ]
    heading = "".join(f"<th>{n + 1}" for n in range(len(lines)))
    return (
        "<h2>Cross table</h2>\n<p>Each row's score against each column, in percent. Click one to "
        f'replay some of its games.</p>\n<div class="scrolls"><table id="cross"><thead><tr><th>'
        f"{heading}<tbody>\n" + "\n".join(lines) + "</table></div>"
    )


def _games(standings: Standings, league: League) -> str:
    """Each game as [Black's place, White's place, opening, moves], in JSON that ends no script."""
    places, games = {name: n for n, name in enumerate(league.players)}, []
    for match in standings.matches:
        pair = [places[name] for name in match["players"]]
        for opening, both in match["games"]:
            for sides, moves in zip((pair, pair[::-1]), both, strict=True):
                games.append([*sides, opening, "".join(SQUARE_NAMES[move] for move in moves)])
    starts = [opening.to_text().split()[0] for opening in openings("league", standings.size)]
    found = {"size": standings.size, "names": league.players, "openings": starts, "games": games}
    return json.dumps(found, separators=(",", ":")).replace("<", "\\u003c")
