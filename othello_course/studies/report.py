"""A study's scores and findings: as plain data for programs, and as text for a terminal."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from othello_course.studies.claims import STATISTICS
from othello_course.studies.findings import Finding, Row, both_settings, findings, tuned_results
from othello_course.studies.results import Results
from othello_course.studies.study import COMMON_TEST
from othello_course.studies.sweeps import rate_of

Report: TypeAlias = dict[str, Any]  # docs/studies.md lists its fields
Cells: TypeAlias = Sequence[Sequence[Any]]  # a table's heading, and then its rows

NEAR = 0.05  # how close to a published figure counts as near it
COMPARISON_HEADING = "Difference ± 95%", "Verdict", "At the best rates", "Its verdict", "The paper"


def report(results: Results) -> Report:
    """Every score and every comparison of a study, in the form that JSON has."""
    study, tuned = results.study, tuned_results(results)
    tables: dict[str, dict[str, dict[str, Any]]] = {}
    for name in study.conditions:
        for statistic in ("final", "unseen", "best", "paper"):
            for against in study.measured(name, statistic):
                row = tables.setdefault(against, {}).setdefault(name, dict.fromkeys(STATISTICS))
                row[statistic] = results.estimate(name, against, statistic)._asdict()
    for against, rows in tables.items():
        for name, row in rows.items():
            published = study.published.get((name, against))
            ours = published and (row["paper"] or row["best"])["mean"]
            near = None if ours is None else abs(ours - published) <= NEAR  # type: ignore[operator]
            row |= {"condition": name, "published": published, "near": near}
            row |= {flag: against in testers for flag, testers in results.flags[name].items()}
    return {
        "study": study.name,
        "title": study.title or study.name,
        "scale": results.scale,
        **_runs(results),
        "tuning": tuned and _runs(tuned),
        "measures": {name: measure.meaning for name, measure in study.measures.items()},
        "tables": [
            {"title": f"Against {against.upper()}", "against": against, "rows": [*rows.values()]}
            for against, rows in tables.items()
        ],
        "common_test": {
            name: {a: {s: tables[a][name][s] for s in ("final", "unseen")} for a in COMMON_TEST}
            for name in study.conditions
        },
        "claims": findings(results, tuned),
        "comparison_count": sum(len(claim.comparisons) for claim in study.claims),
    }


def _runs(results: Results) -> dict[str, Any]:
    return {
        "runs": results.runs,
        "planned": results.planned,
        "diverged": results.diverged,
        "flags": results.flags,
        "rates": {name: rate_of(results.study, name) for name in results.records},
    }


def cautions(found: Report) -> list[str]:
    """What a reader must know before trusting the figures."""
    notes = []
    if found["scale"] != 1:
        notes.append(
            f"QUICK RUN: each run is {found['scale']:g} of its full length. "
            "These are not the study's results."
        )
    for runs, where in (found, ""), (found["tuning"], " at the best rates"):
        if runs and runs["runs"] < runs["planned"]:
            notes.append(f"PARTIAL: {runs['runs']} of {runs['planned']} runs are stored{where}.")
        notes += [
            f"DIVERGED{where}: {run['condition']}, seed {run['seed']}. "
            "Its last sound agent was tested."
            for run in (runs["diverged"] if runs else ())
        ]
    return notes


def with_interval(figure: dict[str, Any] | None, sign: str = "") -> str:
    """Such as "0.812 ± 0.009". With the sign "+", a positive mean shows that too."""
    if figure is None or figure["mean"] is None:
        return ""
    reach = "" if figure["high"] is None else f" ± {figure['high'] - figure['mean']:.3f}"
    return f"{figure['mean']:{sign}.3f}{reach}"


def comparison_cells(claim: Finding) -> list[list[str]]:
    """For each comparison its label, and then what COMPARISON_HEADING names."""
    return [
        [
            row["label"],
            *_outcome(row),
            *(_outcome(tuned) if tuned else ("", "")),
            " − ".join(f"{side:.3f}" for side in row["published"]),
        ]
        for row, tuned in both_settings(claim)
    ]


def _outcome(row: Row) -> tuple[str, str]:
    note = " (no agent learned)" if row["none_learned"] else " (not counted)" * (not row["counts"])
    return with_interval(row["difference"], "+"), row["verdict"] + note


def without_empty_columns(cells: Cells) -> Cells:
    columns = (column for column in zip(*cells, strict=True) if any(map(str, column[1:])))
    return list(zip(*columns, strict=True))


def as_text(found: Report) -> str:
    """A report as `othello report` prints it."""
    lines = [found["title"], *cautions(found), "", "Mean score over seeds ± its 95% interval."]
    lines += [f"  {name}: {text}" for name, text in (STATISTICS | found["measures"]).items()]
    for table in found["tables"]:
        rows = [
            [
                row["condition"],
                (row["final"] or row["paper"])["seeds"],
                row["published"] or "",
                *(with_interval(row[statistic]) for statistic in STATISTICS),
                "did not learn" * row["did_not_learn"] + "still rising" * row["still_rising"],
            ]
            for row in table["rows"]
        ]
        heading = ["condition", "seeds", "published", *STATISTICS, "flags"]
        lines += ["", table["title"], *_aligned([heading, *rows])]
    if found["tuning"]:
        lines += ["", *_aligned([("condition", "best rate"), *found["tuning"]["rates"].items()])]
    for number, claim in enumerate(found["claims"], start=1):
        tuned = claim["word_tuned"] and f" (at the best rates: {claim['word_tuned'].upper()})"
        heading = [f"On the {claim['statistic']!r} score", *COMPARISON_HEADING]
        lines += ["", f"{number}. {claim['word'].upper()}: {claim['text']}{tuned}"]
        lines += _aligned([heading, *comparison_cells(claim)])
    return "\n".join(lines)


def _aligned(cells: Cells) -> list[str]:
    rows = [list(map(str, row)) for row in without_empty_columns(cells)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
