"""A study's findings and scores, as tables for a lesson."""

from collections.abc import Sequence

from othello_course.studies.findings import Finding, Row, main_findings
from othello_course.studies.report import (
    COMPARISON_HEADING,
    Cells,
    cautions,
    comparison_cells,
    report,
    with_interval,
    without_empty_columns,
)
from othello_course.studies.results import Results
from othello_lib.errors import whole_number
from othello_lib.show.style import player_label
from othello_lib.show.text import Text, plain, table


def beside_the_paper(results: Results) -> Text:
    """A word for each statement, and both sides of its main comparisons: the paper's, and ours."""
    cells: list = [["Statement", "The paper", "Ours", "Ours, at the best rates"]]
    for claim, pairs in main_findings(results):
        text, *words = _heading(claim)
        cells.append([text, "", *words])
        cells += [[a["label"], _sides(a["published"]), _ours(a), _ours(b)] for a, b in pairs]
    return _table(cells)


def verdicts(results: Results) -> Text:
    """Each claim with its verdict, and with those from unseen openings and at the best rates."""
    rows = [
        [n, claim["text"], _bold(claim["word"]), claim["verdict_unseen"] or "", claim["word_tuned"]]
        for n, claim in enumerate(report(results)["claims"], start=1)
    ]
    return _table([["", "Claim", "Verdict", "From unseen openings", "At the best rates"], *rows])


def comparisons(results: Results, number: int | None = None) -> Text:
    """The comparisons behind the claim with this number in `verdicts`, or behind every claim."""
    claims = report(results)["claims"]
    if number is not None:
        claims = [claims[whole_number("The claim's number", number, 1, len(claims)) - 1]]
    cells: list = [["Claim, and its comparisons", *COMPARISON_HEADING]]
    for claim in claims:
        text, word, tuned = _heading(claim)
        cells += [[text, "", word, "", tuned, ""], *comparison_cells(claim)]
    return _table(cells)


def status(results: Results) -> Text:
    """How many runs stand behind the figures, and any reason to be careful with them."""
    count = f"{results.runs} stored runs of {len(results.records)} conditions."
    return Text("\n\n".join([count, *map(str, map(_bold, cautions(report(results))))]))


def flags(results: Results) -> Text:
    """The conditions that did not learn, and those that were still rising when they stopped."""
    rows = [[name, *map(", ".join, each.values())] for name, each in results.flags.items()]
    return table(["Condition", "Did not learn against", "Still rising against"], rows)


def final_scores(results: Results, conditions: Sequence[str], against: str) -> Text:
    """Where each condition's runs ended."""
    found = {name: results.estimate(name, against) for name in conditions}
    rows = [[name, each.seeds, with_interval(each._asdict())] for name, each in found.items()]
    heading = f"Final score against {player_label(against)} ± 95%"
    return table(["Stored runs", "Seeds", heading], rows)


def _heading(claim: Finding) -> list[Text]:
    return [_bold(claim["text"]), _bold(claim["word"]), _bold(claim["word_tuned"])]


def _ours(row: Row | None) -> str:
    """In brackets, if it does not count."""
    if row is None:
        return ""
    sides = _sides(row["means"]) or "no runs"
    return sides if row["counts"] else f"({sides})"


def _sides(means: list[float]) -> str:
    return "/".join(f"{mean:z.2f}" for mean in means)


def _table(cells: Cells) -> Text:
    heading, *rows = without_empty_columns(cells) or [["The study has no claims."]]
    return table(heading, rows)


def _bold(words: str) -> Text:
    return Text(words and f"**{plain(words)}**")
