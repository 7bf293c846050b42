"""A class league as one page: standings, forfeits, the cross table and games to replay."""

import json
from html import escape

from othello_course.classroom.class_league import ALIKE, ClassLeague
from othello_course.classroom.pages import beside, page
from othello_course.ratings.league import League
from othello_lib import openings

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


def league_page(held: ClassLeague) -> bytes:
    """The page. Its script is given the games as `league`."""
    causes = "".join(
        f"<li><b>{escape(name)}</b>: {escape(cause)}</li>"
        for name, cause in sorted(held.forfeits.items())
    )
    forfeits = causes and f"<h2>Forfeits</h2>\n<ul>{causes}</ul>"
    if not held.rated:
        return page("Class league", "<p>No entry could play.</p>", forfeits)
    starts = [opening.to_text().split()[0] for opening in openings("league", held.size)]
    data = dict(size=held.size, names=held.league.players, openings=starts, games=held.games)
    text = json.dumps(data).replace("<", "\\u003c")  # so that no name can end the script
    script = f"<script>const league = {text};\n{beside('league_page.js')}</script>"
    return page(
        "Class league", _standings(held), forfeits, _cross_table(held.league), REPLAY, script
    )


def _standings(held: ClassLeague) -> str:
    lowest = min(row["low"] for row in held.rated)
    span = max(row["high"] for row in held.rated) - lowest
    lines = flags = ""
    for row in held.rated:
        low, high, flag = row["low"], row["high"], row["plays_like"]
        if flag:
            flag = f'<div class="note">⚑ Plays like {escape(flag)}</div>'
            flags = f" A flag means the same move in {ALIKE:.0%} or more of some fixed positions."
        left = (low - lowest) / span
        width = (high - low) / span
        lines += (
            f'<tr><td>{row["place"]}<td class="words">{escape(row["player"])}{flag}'
            f"<td>{round(row['elo'])}<td>{round(low)} to {round(high)}"
            f'<td class="scale"><span style="margin-left:{left:.1%};width:{width:.1%}"></span>'
            f"<td>{row['score']:.3f}\n"
        )
    return (
        f"<p>Each pair played {held.league.matches[0].games} games on {held.size} × {held.size}, "
        "with both colours from each opening. The course's player heur is rated 0. A place says "
        f"little where intervals overlap.{flags}</p>\n<h2>Standings</h2>\n"
        '<div class="scrolls"><table id="standings"><tr><th>Place<th class="words">Entry<th>Elo'
        f"<th>95% interval<th><th>Score\n{lines}</table></div>"
    )


def _cross_table(league: League) -> str:
    heading = lines = ""
    for row, scores in enumerate(league.scores):
        heading += f"<th>{row + 1}"
        lines += f'\n<tr><th class="words">{row + 1} {escape(league.players[row])}'
        for column, score in enumerate(scores):
            lines += "<td>"
            if column != row:
                hue = 210 if score > 0.5 else 25
                css = f"background:hsl({hue} 70% {100 - 70 * abs(score - 0.5):.0f}%)"
                lines += f'<button value="{row} {column}" style="{css}">{100 * score:.0f}</button>'
    return (
        "<h2>Cross table</h2>\n<p>Each row's score against each column, in percent. Click one to "
        'replay some of its games.</p>\n<div class="scrolls"><table id="cross"><thead><tr><th>'
        f"{heading}<tbody>{lines}</table></div>"
    )
