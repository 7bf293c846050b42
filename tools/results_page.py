"""Renew the computed parts of the manual from data/: python -m tools.results_page

Such a part stands between <!--its name--> and <!--end-->. The rest of a page is edited as it is.
"""

import re
from collections.abc import Callable
from functools import partial

import nbformat

import othello_lib as ol
from othello_course.charts import standings, tables
from othello_course.charts.chart import DOTS_PER_INCH
from othello_course.charts.plots import beside_the_paper
from othello_course.course_copy import find_lesson
from othello_course.places import COURSE
from othello_course.studies.field import PAPERS, load_field, load_strongest
from othello_course.text import Text, table
from othello_lib.files import write_whole

PAGES = COURSE / "docs" / "results.md", COURSE / "docs" / "ratings.md"
LESSONS = dict(zip(PAPERS, ("04", "05", "06", "07", "08"), strict=True))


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
    return standings.matches(sorted(load_field().gauntlet, key=lambda match: match.score)[:5])


def discs_lost() -> Text:
    rows = [[name, f"{discs:.1f}"] for name, discs in load_strongest()["discs_lost"].items()]
    return table(["Player", "Discs lost a move"], rows)


PARTS: dict[str, Callable[[], object]] = {
    **{paper: partial(paper_section, paper) for paper in PAPERS},
    "ratings": ratings,
    "closest": closest_matches,
    "ladder": lambda: standings.ladder(load_field()),
    "summit": standings.summit,
    "strongest": standings.strongest,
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
