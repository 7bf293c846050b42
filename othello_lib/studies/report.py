"""A study's tables and verdicts: as plain data for programs, and as text for a terminal."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from othello_lib.studies.claims import HOLDS, STATISTICS, Claim, Estimate, verdict
from othello_lib.studies.results import Results
from othello_lib.studies.study import COMMON_TEST, Row, Table

Report: TypeAlias = dict[str, Any]  # docs/studies.md lists its fields

NEAR = 0.05  # how close to a published figure counts as near it


def report(results: Results) -> Report:
    study = results.study
    rows = [Row(condition) for condition in study.conditions]
    tables = study.tables or [Table(f"Against {name.upper()}", name, rows) for name in COMMON_TEST]
    return {
        "study": study.name,
        "title": study.title or study.name,
        "scale": results.scale,
        "runs": results.runs,
        "planned": results.planned,
        "diverged": [
            {"condition": condition, "seed": seed}
            for condition, records in results.records.items()
            for seed, record in records.items()
            if record["diverged"]
        ],
        "tables": [
            {
                "title": table.title,
                "against": table.against,
                "rows": [_row(results, row, table) for row in table.rows],
            }
            for table in tables
        ],
        "measures": {name: measure.meaning for name, measure in study.measures.items()},
        "claims": [_claim(results, claim) for claim in study.claims],
        "common_test": {
            condition: {
                against: {
                    statistic: results.estimate(condition, against, statistic)._asdict()
                    for statistic in ("final", "unseen")
                }
                for against in COMMON_TEST
            }
            for condition in study.conditions
        },
    }


def _row(results: Results, row: Row, table: Table) -> dict[str, Any]:
    against = table.against
    figures = {
        statistic: results.estimate(row.condition, against, statistic)._asdict()
        if against in results.study.measured(row.condition, statistic)
        else None
        for statistic in STATISTICS
    }
    ours = (figures[table.statistic] or {}).get("mean")
    near = None if row.published is None or ours is None else abs(ours - row.published) <= NEAR
    return {"condition": row.condition, "published": row.published, "near": near, **figures}


def _claim(results: Results, claim: Claim) -> dict[str, Any]:
    differences = [results.difference(each, claim.statistic) for each in claim.comparisons]
    scores = [score for each in claim.comparisons for side in each.sides for score in side]
    in_common_test = all(name in results.study.measured(c, "unseen") for c, name in scores)
    return {
        "text": claim.text,
        "statistic": claim.statistic,
        "verdict": results.verdict(claim),
        "verdict_unseen": results.verdict(claim, "unseen") if in_common_test else None,
        "comparisons": [
            {
                "label": comparison.label,
                "relation": comparison.relation,
                "margin": comparison.margin,
                "difference": difference._asdict(),
                "verdict": verdict(comparison, difference),
            }
            for comparison, difference in zip(claim.comparisons, differences, strict=True)
        ],
    }


def cautions(found: Report) -> list[str]:
    """What a reader must know before trusting the figures."""
    notes = []
    if found["scale"] != 1:
        notes.append(
            f"QUICK RUN: each run is {found['scale']:g} of its full length. "
            "These are not the study's results."
        )
    if found["runs"] < found["planned"]:
        notes.append(
            f"PARTIAL: {found['runs']} of {found['planned']} runs are stored. "
            "Intervals will narrow, and verdicts may change, as the other seeds come in."
        )
    notes += [
        f"DIVERGED: {run['condition']}, seed {run['seed']}. Its last sound agent was tested."
        for run in found["diverged"]
    ]
    return notes


def with_interval(figure: dict[str, Any] | None, signed: bool = False) -> str:
    """Such as "0.812 ± 0.009"."""
    if figure is None or figure["mean"] is None:
        return "-"
    mean, _, high, _ = Estimate(**figure)
    text = f"{mean:+.3f}" if signed else f"{mean:.3f}"
    return text if high is None else f"{text} ± {high - figure['mean']:.3f}"


def table_cells(table: dict[str, Any]) -> list[list[str]]:
    """A heading and then the rows, without the columns that would be empty."""
    cells = [["condition", "seeds", "published", f"within {NEAR}", *STATISTICS]]
    for row in table["rows"]:
        cells.append(
            [
                row["condition"],
                str((row["final"] or row["paper"])["seeds"]),
                "-" if row["published"] is None else f"{row['published']:.3f}",
                {True: "yes", False: "no", None: "-"}[row["near"]],
                *(with_interval(row[statistic]) for statistic in STATISTICS),
            ]
        )
    columns = [column for column in zip(*cells, strict=True) if set(column[1:]) != {"-"}]
    return [list(row) for row in zip(*columns, strict=True)]


def as_text(found: Report) -> str:
    lines = [found["title"], *cautions(found), "", "Mean score over seeds ± its 95% interval."]
    lines += [f"  {name}: {meaning}" for name, meaning in STATISTICS.items()]
    lines += [f"    {name}: {meaning}" for name, meaning in found["measures"].items()]
    lines = lines if found["measures"] else lines[:-1]  # no paper has a protocol of its own here
    for table in found["tables"]:
        lines += ["", table["title"], *_aligned(table_cells(table))]
    for claim in found["claims"]:
        parts = claim["comparisons"]
        holding = sum(part["verdict"] == HOLDS for part in parts)
        lines += [
            "",
            f"{claim['verdict'].upper()}: {claim['text']}",
            f"  {holding} of {len(parts)} comparisons hold on the {claim['statistic']!r} score."
            + (f" On the 'unseen' score: {unseen}." if (unseen := claim["verdict_unseen"]) else ""),
            *_aligned(
                [part["label"], with_interval(part["difference"], signed=True), part["verdict"]]
                for part in parts
                if part["verdict"] != HOLDS or len(parts) <= 6
            ),
        ]
    return "\n".join(lines)


def _aligned(rows: Iterable[Sequence[str]]) -> list[str]:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
