"""A study's findings and scores, as tables for a lesson and as text for a terminal."""

from collections.abc import Sequence

from othello_course.charts.style import score_label
from othello_course.studies.claims import STATISTICS
from othello_course.studies.report import Report, Row, both_settings, main_findings, report
from othello_course.studies.results import Results
from othello_course.text import Text, aligned, plain, table
from othello_lib.errors import whole_number

_COMPARISON = "Difference ± 95%", "Verdict", "At the best rates", "Its verdict", "The paper"


def beside_the_paper(results: Results) -> Text:
    """A word for each statement, and both sides of its main comparisons: the paper's, and ours."""
    rows: list = []
    for claim, pairs in main_findings(results):
        rows.append([_bold(claim["text"]), "", _bold(claim["word"]), _bold(claim["word_tuned"])])
        rows += [
            [pair[0]["label"], _sides(pair[0]["published"]), *map(_ours, pair)] for pair in pairs
        ]
    return _table(["Statement", "The paper", "Ours", "Ours, at the best rates"], rows)


def verdicts(results: Results) -> Text:
    """Each claim with its verdict, and with those from unseen openings and at the best rates."""
    rows = [
        [n, claim["text"], _bold(claim["word"]), claim["verdict_unseen"] or "", claim["word_tuned"]]
        for n, claim in enumerate(report(results)["claims"], 1)
    ]
    return _table(["", "Claim", "Verdict", "From unseen openings", "At the best rates"], rows)


def comparisons(results: Results, number: int | None = None) -> Text:
    """The comparisons behind the claim with this number in `verdicts`, or behind every claim."""
    claims, rows = report(results)["claims"], []
    if number is not None:
        claims = [claims[whole_number("The claim's number", number, 1, len(claims)) - 1]]
    for claim in claims:
        rows.append(
            [_bold(claim["text"]), "", _bold(claim["word"]), "", _bold(claim["word_tuned"]), ""]
        )
        rows += _comparisons(claim)
    return _table(["Claim, and its comparisons", *_COMPARISON], rows)


def status(results: Results) -> Text:
    """How many runs stand behind the figures, and any reason to be careful with them."""
    count = f"{results.runs} stored runs of {len(results.records)} conditions."
    return Text(count + "".join(f"\n\n{_bold(note)}" for note in cautions(report(results))))


def flags(results: Results) -> Text:
    """The conditions that did not learn, and those that were still rising when they stopped."""
    rows = [[name, *map(", ".join, each.values())] for name, each in results.flags.items()]
    return table(["Condition", "Did not learn against", "Still rising against"], rows)


def final_scores(results: Results, conditions: Sequence[str], against: str) -> Text:
    """Where each condition's runs ended."""
    found = {name: results.estimate(name, against)._asdict() for name in conditions}
    rows = [[name, each["seeds"], _interval(each)] for name, each in found.items()]
    return table(["Stored runs", "Seeds", f"Final {score_label(against)} ± 95%"], rows)


def cautions(found: Report) -> list[str]:
    """What a reader must know before trusting a report's figures."""
    notes, scale = [], found["scale"]
    if scale != 1:
        notes.append(
            f"QUICK RUN: each run is {scale:g} of its full length. "
            "These are not the study's results."
        )
    for runs, where in (found, ""), (found["tuning"], " at the best rates"):
        if runs:
            if runs["runs"] < runs["planned"]:
                notes.append(
                    f"PARTIAL: {runs['runs']} of {runs['planned']} runs are stored{where}."
                )
            notes += [
                f"DIVERGED{where}: {run['condition']}, seed {run['seed']}. "
                "Its last sound agent was tested."
                for run in runs["diverged"]
            ]
    return notes


def as_text(found: Report) -> str:
    """A report as `othello report` prints it."""
    lines = [found["title"], *cautions(found), "", "Mean score over seeds ± its 95% interval."]
    meanings = dict(STATISTICS) if found["common_test"] else {"best": STATISTICS["best"]}
    if len(found["common_test"]) < len(found["flags"]):  # some conditions are of another game
        meanings["final"] = "the final agent, by the rules of its game"
    lines += [f"  {name}: {text}" for name, text in (meanings | found["measures"]).items()]
    for each in found["tables"]:
        rows = [
            [
                row["condition"],
                (row["final"] or row["paper"])["seeds"],
                row["published"] or "",
                *(_interval(row[statistic]) for statistic in STATISTICS),
                "did not learn" * row["did_not_learn"] + "still rising" * row["still_rising"],
            ]
            for row in each["rows"]
        ]
        heading = ["condition", "seeds", "published", *STATISTICS, "flags"]
        lines += ["", each["title"], *_aligned(heading, *rows)]
    if found["tuning"]:
        lines += ["", *_aligned(["condition", "best rate"], *found["tuning"]["rates"].items())]
    for number, claim in enumerate(found["claims"], 1):
        tuned = claim["word_tuned"] and f" (at the best rates: {claim['word_tuned'].upper()})"
        heading = [f"On the {claim['statistic']!r} score", *_COMPARISON]
        lines += ["", f"{number}. {claim['word'].upper()}: {claim['text']}{tuned}"]
        lines += _aligned(heading, *_comparisons(claim))
    return "\n".join(lines)


def _comparisons(claim: Report) -> list:
    """For each comparison its label, and then what _COMPARISON names."""
    return [
        [
            row["label"],
            *_outcome(row),
            *_outcome(tuned),
            " − ".join(f"{x:.3f}" for x in row["published"]),
        ]
        for row, tuned in both_settings(claim)
    ]


def _outcome(row: Row | None) -> tuple:
    if not row:
        return "", ""
    note = " (no agent learned)" if row["none_learned"] else " (not counted)"
    return _interval(row["difference"], "+"), row["verdict"] + ("" if row["counts"] else note)


def _interval(figure: dict | None, sign: str = "") -> str:
    """Such as "0.812 ± 0.009". With the sign "+", a positive mean shows that too."""
    if not (figure and figure["seeds"]):
        return ""
    reach = f" ± {figure['high'] - figure['mean']:.3f}" if figure["seeds"] > 1 else ""
    return f"{figure['mean']:{sign}.3f}{reach}"


def _ours(row: Row | None) -> str:
    """Our two sides, in brackets if they do not count."""
    if not row:
        return ""
    sides = _sides(row["means"]) or "no runs"
    return sides if row["counts"] else f"({sides})"


def _sides(means: list) -> str:
    return "/".join(f"{mean:z.2f}" for mean in means)


def _bold(words: str) -> Text:
    return Text(words and f"**{plain(words)}**")


def _table(heading: list, rows: list) -> Text:
    first, *rest = _without_empty_columns(heading, *rows) or [["The study has no claims."]]
    return table(first, rest)


def _aligned(*cells: Sequence) -> list[str]:
    return aligned([["", *map(str, row)] for row in _without_empty_columns(*cells)])


def _without_empty_columns(*cells: Sequence) -> list:
    columns = (column for column in zip(*cells, strict=True) if any(map(str, column[1:])))
    return list(zip(*columns, strict=True))
