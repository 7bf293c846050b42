"""Renew the computed parts of the manual from data/: python -m tools.results_page

Such a part stands between <!--its name--> and <!--end-->. The rest of a page is edited as it is.
"""

import re
from collections.abc import Callable
from functools import partial

import nbformat
import numpy as np

import othello_lib as ol
from othello_course.charts import tables
from othello_course.charts.chart import DOTS_PER_INCH
from othello_course.charts.plots import beside_the_paper
from othello_course.course_copy import find_lesson
from othello_course.places import COURSE
from othello_course.studies.field import PAPERS, load_field, load_strongest, read_match
from othello_course.text import Text, table
from othello_lib.files import write_whole
from othello_lib.play.match import Match
from tools.examine_strongest import SUMMIT_ENGINE

PAGES = COURSE / "docs" / "results.md", COURSE / "docs" / "ratings.md"
LESSONS = dict(zip(PAPERS, ("04", "05", "06", "07", "08"), strict=True))
SCORE = "Score (95% interval)"


def findings_cell(paper: str) -> str:
    """The departures and what to learn, as the paper's lesson has them."""
    cells = nbformat.read(COURSE / find_lesson(LESSONS[paper]), as_version=4).cells
    (cell,) = (cell for cell in cells if "findings" in cell.metadata.get("tags", ()))
    return cell.source


def paper_section(paper: str) -> str:
    picture = f"![Statements and findings]({paper}.png)"
    prose = re.sub("<!--.*?-->", "", findings_cell(paper))
    return f"{picture}\n\n{tables.beside_the_paper(ol.load_results(paper))}\n\n{prose}"


def ratings() -> Text:
    rows = [
        [name, round(elo), f"{round(low)} to {round(high)}"]
        for name, (elo, low, high) in load_field().league.ratings.items()
    ]
    return table(["Player", "Elo", "95% interval"], rows)


def closest_matches() -> Text:
    closest = sorted(load_field().gauntlet, key=lambda match: match.score)[:5]
    rows = [[m.player, m.opponent, m.games, with_interval(m)] for m in closest]
    return table(["Player", "Opponent", "Games", SCORE], rows)


def ladder() -> Text:
    """A champion, with more and more search, against each level up to its first defeat."""
    matches = load_field().ladder
    found = {(m.player, m.opponent): with_interval(m) for m in matches}
    rungs = dict.fromkeys(m.player for m in matches)
    games = {m.opponent: m.games for m in matches}
    rows = [[lv, games[lv], *(found.get((rung, lv), "-") for rung in rungs)] for lv in games]
    return table(["Score against", "Games", *rungs], rows)


def strongest() -> Text:
    """The stored tests of the strongest agents."""
    rows = [
        [m.player, m.opponent, openings, m.games, with_interval(m), wiped_out]
        for m, openings, wiped_out in load_strongest()["tests"]
    ]
    return table(["Player", "Opponent", "Openings", "Games", SCORE, "Wiped out"], rows)


def summit() -> Text:
    """The timed games against the engine's top level."""
    rows = []
    for name, games in load_strongest()["summit"].items():
        points, seconds, moves, _ = zip(*games, strict=True)
        digits = [2 * each for each in points[: len(points) // 2 * 2]]  # of whole pairs
        match = read_match(name, SUMMIT_ENGINE, digits)
        pace = "{:.1f} against {:.1f}".format(*np.sum(seconds, 0) / np.sum(moves, 0))
        rows.append([name, SUMMIT_ENGINE, match.games, with_interval(match), pace])
    return table(["Player", "Opponent", "Games", SCORE, "Seconds a move"], rows)


def with_interval(match: Match) -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(match.score, *match.interval)


def discs_lost() -> Text:
    rows = [[name, f"{discs:.1f}"] for name, discs in load_strongest()["discs_lost"].items()]
    return table(["Player", "Discs lost a move"], rows)


PARTS: dict[str, Callable[[], object]] = {
    **{paper: partial(paper_section, paper) for paper in PAPERS},
    "ratings": ratings,
    "closest": closest_matches,
    "ladder": ladder,
    "summit": summit,
    "strongest": strongest,
    "discs-lost": discs_lost,
}


def renewed(page: str) -> str:
    def part(found: re.Match) -> str:
        return f"<!--{found[1]}-->\n\n{PARTS[found[1]]()}\n\n<!--end-->"

    return re.sub(r"^<!--([a-z-]+)-->$.*?<!--end-->", part, page, flags=re.DOTALL | re.MULTILINE)


if __name__ == "__main__":
    for path in PAGES:
        write_whole(path, renewed(path.read_text(encoding="utf-8")).encode())
    for name in PAPERS:
        chart = beside_the_paper(ol.load_results(name))
        chart.savefig(COURSE / "docs" / f"{name}.png", dpi=DOTS_PER_INCH)
