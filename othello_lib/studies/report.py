"""A study's tables and verdicts: as plain data for programs, and as text for a terminal."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from othello_lib.studies.claims import HOLDS, STATISTICS, Estimate, estimate
from othello_lib.studies.remarks import (
    AFTER_THE_RUNS,
    comparison_note,
    flag_notes,
    how_many_comparisons,
    noted,
    row_flags,
    tally,
    verdict_note,
)
from othello_lib.studies.results import Results
from othello_lib.studies.study import COMMON_TEST, Row, Table
from othello_lib.studies.verdicts import has_second_verdict, hindsight_of, judgement

Report: TypeAlias = dict[str, Any]  # docs/studies.md lists its fields

NEAR = 0.05  # how close to a published figure counts as near it


def report(results: Results) -> Report:
    study = results.study
    rows = [Row(condition) for condition in study.conditions]
    tables = study.tables or [Table(f"Against {name.upper()}", name, rows) for name in COMMON_TEST]
    judged = judgement(results)
    return {
        "study": study.name,
        "title": study.title or study.name,
        "scale": results.scale,
        "runs": results.runs,
        "planned": results.planned,
        "diverged": results.diverged,
        "tables": [
            {
                "title": table.title,
                "against": table.against,
                "rows": [_row(results, row, table, judged["flags"]) for row in table.rows],
            }
            for table in tables
        ],
        "measures": {name: measure.meaning for name, measure in study.measures.items()},
        **judged,
        "checkpoints": _checkpoints(results),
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


def _row(results: Results, row: Row, table: Table, flags: dict) -> dict[str, Any]:
    against = table.against
    figures = {
        statistic: results.estimate(row.condition, against, statistic)._asdict()
        if against in results.study.measured(row.condition, statistic)
        else None
        for statistic in STATISTICS
    }
    ours = (figures[table.statistic] or {}).get("mean")
    near = None if row.published is None or ours is None else abs(ours - row.published) <= NEAR
    flagged = {flag: against in testers for flag, testers in flags[row.condition].items()}
    found = {"condition": row.condition, "published": row.published, "near": near}
    return found | figures | flagged


def _checkpoints(results: Results) -> list[dict[str, Any]]:
    found = []
    for (condition, against), published in hindsight_of(results).checkpoints.items():
        games, scores = results.curves(condition, against)
        found += [
            {"condition": condition, "against": against, "games": n, "published": published[n]}
            | {"score": estimate(at_test)._asdict()}
            for n, at_test in zip(games.tolist(), scores.T, strict=True)
            if n in published
        ]
    return found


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
    notes += [
        f"DIVERGED at its best rate: {run['condition']}, seed {run['seed']}."
        for run in (found["tuning"] or {}).get("diverged", [])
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
    cells = [["condition", "seeds", "published", f"within {NEAR}", *STATISTICS, "flags"]]
    for row in table["rows"]:
        cells.append(
            [
                row["condition"],
                str((row["final"] or row["paper"])["seeds"]),
                "-" if row["published"] is None else f"{row['published']:.3f}",
                {True: "yes", False: "no", None: "-"}[row["near"]],
                *(with_interval(row[statistic]) for statistic in STATISTICS),
                row_flags(row) or "-",
            ]
        )
    columns = [column for column in zip(*cells, strict=True) if set(column[1:]) != {"-"}]
    return [list(row) for row in zip(*columns, strict=True)]


def checkpoint_cells(found: Report) -> list[list[str]]:
    rows = [
        [
            *(each["condition"], each["against"], f"{each['games']:,}"),
            *(f"{each['published']:.3f}", with_interval(each["score"])),
        ]
        for each in found["checkpoints"]
    ]
    return [["condition", "against", "games", "published", "ours"], *rows]


def as_text(found: Report) -> str:
    lines = [found["title"], *cautions(found), *found["notes"], *flag_notes(found)]
    lines += ["", "Mean score over seeds ± its 95% interval."]
    lines += [f"  {name}: {meaning}" for name, meaning in STATISTICS.items()]
    lines += [f"    {name}: {meaning}" for name, meaning in found["measures"].items()]
    lines = lines if found["measures"] else lines[:-1]  # no paper has a protocol of its own here
    for table in found["tables"]:
        lines += ["", table["title"], *_aligned(table_cells(table))]
    if found["checkpoints"]:
        lines += ["", f"{AFTER_THE_RUNS}: scores on the way", *_aligned(checkpoint_cells(found))]
    if found["claims"]:
        lines += ["", how_many_comparisons(found)]
    for number, claim in enumerate(found["claims"], start=1):
        lines += ["", f"{number}. {_headline(claim)}", *_claim_lines(claim)]
    if tuning := found["tuning"]:
        rates = ([name, f"{rate:g}"] for name, rate in tuning["rates"].items())
        lines += ["", "The best rates", *_aligned(rates), "", _headline(tuning["check"])]
        lines += _comparison_lines(tuning["check"]["comparisons"])
    for each in found["corrections"]:
        about = f", on claim {each['number']}" if each["number"] else ""
        lines += ["", f"{AFTER_THE_RUNS}{about}. {each['why']}", _headline(each)]
        lines += _claim_lines(each)
    if found["statements"]:
        lines += ["", f"{AFTER_THE_RUNS}. {tally(found)}"]
        lines += _aligned(
            [
                *(each["text"], ", ".join(map(str, each["numbers"])), each["verdict"]),
                f"corrected: {noted(each['verdict_corrected'], verdict_note(each))}",
                f"at the best rates: {noted(each['verdict_tuned'], verdict_note(each, True))}",
            ]
            for each in found["statements"]
        )
    return "\n".join(lines)


def _headline(claim: dict[str, Any]) -> str:
    return f"{claim['verdict'].upper()}: {claim['text']}"


def _claim_lines(claim: dict[str, Any]) -> list[str]:
    parts = claim["comparisons"]
    holding = sum(part["verdict"] == HOLDS for part in parts)
    unseen = claim["statistic"] != "unseen" and claim["verdict_unseen"]
    lines = [
        f"  {holding} of {len(parts)} comparisons hold on the {claim['statistic']!r} score."
        + (f" On the 'unseen' score: {unseen}." if unseen else ""),
        *_comparison_lines(parts),
    ]
    if has_second_verdict(claim):
        lines += [
            f"  At the best rates: {noted(claim['verdict_tuned'], verdict_note(claim, True))}."
        ]
    return lines + _comparison_lines(claim["comparisons_tuned"])


def _comparison_lines(parts: list[dict[str, Any]]) -> list[str]:
    return _aligned(
        [
            part["label"],
            with_interval(part["difference"], signed=True),
            noted(part["verdict"], comparison_note(part)),
        ]
        for part in parts
        if part["verdict"] != HOLDS or part["none_learned"] or len(parts) <= 6
    )


def _aligned(rows: Iterable[Sequence[str]]) -> list[str]:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
