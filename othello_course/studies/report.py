"""What a study found, as plain data: its scores, and a row for each comparison at each setting.

The figure, the tables, the terminal and the JSON all show these rows. docs/studies.md has the
rules and the fields.
"""

from dataclasses import replace
from itertools import zip_longest
from typing import Any, TypedDict

import numpy as np

from othello_course.studies.claims import (
    FAILS,
    HOLDS,
    RETURN,
    STATISTICS,
    Claim,
    Comparison,
    claimed_range,
)
from othello_course.studies.registry import latest_stage, tunings_of
from othello_course.studies.results import Results
from othello_course.studies.study import COMMON_TEST, plays_othello
from othello_course.studies.tuning import rate_of

TIE = 0.005  # a smaller gap between two published figures asserts nothing
NEAR = 0.05  # how close to a published figure counts as near it

Report = dict[str, Any]


class Row(TypedDict):
    """One comparison at one setting. `published` and `means` have its left side and its right."""

    label: str
    relation: str
    margin: float
    main: bool
    published: list
    means: list
    difference: dict
    verdict: str
    did_not_learn: list
    none_learned: bool
    counts: bool


def report(results: Results) -> Report:
    """Every score and every comparison of a study, in the form that JSON has."""
    study, tuned = results.study, _at_best_rates(results)
    tables: dict = {}
    for name in study.conditions:
        for statistic in ("final", "unseen", "best", "paper"):
            for against in study.measured(name, statistic):
                row = tables.setdefault(against, {}).setdefault(name, dict.fromkeys(STATISTICS))
                row[statistic] = results.estimate(name, against, statistic)._asdict()
                row |= {flag: against in testers for flag, testers in results.flags[name].items()}
                published: Any = study.published.get((name, against))
                ours = row[statistic]["mean"]  # of the last statistic that it has
                near = None if None in (ours, published) else abs(ours - published) <= NEAR
                row.update(condition=name, published=published, near=near)
    return {
        "study": study.name,
        "title": study.title or study.name,
        "scale": results.scale,
        **_runs(results),
        "tuning": tuned and _runs(tuned),
        "measures": {name: measure.meaning for name, measure in study.measures.items()},
        "tables": [
            {
                "title": "Mean return" if against == RETURN else f"Against {against.upper()}",
                "against": against,
                "rows": [*rows.values()],
            }
            for against, rows in tables.items()
        ],
        "common_test": {
            name: {a: {s: tables[a][name][s] for s in ("final", "unseen")} for a in COMMON_TEST}
            for name in study.conditions
            if plays_othello(study.settings(name))
        },
        "claims": [_finding(claim, results, tuned) for claim in study.claims],
        "comparison_count": sum(len(claim.comparisons) for claim in study.claims),
    }


def both_settings(claim: Report) -> list:
    """Each comparison's row at the study's own rates, with that at the best ones or None."""
    return list(zip_longest(claim["comparisons"], claim["comparisons_tuned"]))


def main_findings(results: Results) -> list:
    """The claims that have main comparisons, each with those in `both_settings`. Or else all."""
    every = [(claim, both_settings(claim)) for claim in report(results)["claims"]]
    main = [(claim, [pair for pair in pairs if pair[0]["main"]]) for claim, pairs in every]
    return [(claim, pairs) for claim, pairs in main if pairs] or every


def _runs(results: Results) -> Report:
    return {
        "runs": results.runs,
        "planned": results.planned,
        "diverged": [
            {"condition": condition, "seed": seed}
            for condition, records in results.records.items()
            for seed in records
            if records[seed]["diverged"]
        ],
        "flags": results.flags,
        "rates": {name: rate_of(results.study, name) for name in results.records},
    }


def _at_best_rates(results: Results) -> Results | None:
    """The same conditions at their best rates, if such runs are stored in the same folder.

    A condition that two tunings share takes its runs from the later one.
    """
    conditions = dict(results.study.conditions)
    records: dict = {name: {} for name in conditions}
    for tuning in tunings_of(results.study):
        judged = latest_stage(tuning.name, results.folder)
        if judged.study.name == tuning.name and judged.scale == results.scale:
            for name in conditions:
                if (theirs := tuning.rename(name)) in judged.records:
                    conditions[name] = judged.study.conditions[theirs]
                    records[name] = judged.records[theirs]
    if not any(records.values()):
        return None
    return replace(results, study=replace(results.study, conditions=conditions), records=records)


def _finding(claim: Claim, results: Results, tuned: Results | None) -> Report:
    scores = (score for each in claim.comparisons for score in each.scores)
    has_unseen = all(against in results.study.measured(c, "unseen") for c, against in scores)
    unseen = results.verdict(claim, "unseen") if has_unseen else None
    found = vars(claim) | {"verdict_unseen": unseen}
    for ending, runs in ("", results), ("_tuned", tuned):
        rows = [_row(each, claim, runs) for each in claim.comparisons if runs]
        verdict = runs.verdict(claim) if runs else "not tuned"
        found[f"verdict{ending}"] = verdict
        found[f"word{ending}"] = (_word(rows) if claim.by_paper else verdict) if runs else ""
        found[f"comparisons{ending}"] = rows
    return found


def _word(rows: list[Row]) -> str:
    """The word for a paper's statement, from those of its comparisons that count."""
    verdicts = [row["verdict"] for row in rows if row["counts"]]
    if FAILS in verdicts:
        return "partly" if HOLDS in verdicts else "not reproduced"
    if not verdicts:
        return "not tested"
    return "reproduced" if 2 * verdicts.count(HOLDS) >= len(verdicts) else "open"


def _row(comparison: Comparison, claim: Claim, results: Results) -> Row:
    study, scores, flat = results.study, comparison.scores, []
    for condition, against in scores:
        testers = results.flags[condition]["did_not_learn"]
        if 0 < len(testers) == len(study.measured(condition, "best")):
            flat.append(condition)
        elif against in testers:
            flat.append(f"{condition} on {against}")
    none_learned = len(flat) == len(scores)

    published, asserted = [], True
    if {*scores} <= {*study.published}:
        left, right = published = comparison.means(study.published)
        if claim.by_paper:
            least, most = claimed_range(comparison.relation, comparison.margin)
            asserted = least + TIE < left - right < most - TIE

    sides = results.sides(comparison, claim.statistic)
    difference = results.difference(comparison, claim.statistic)
    return Row(
        label=comparison.label,
        relation=comparison.relation,
        margin=comparison.margin,
        main=comparison.main,
        published=published,
        means=sides and np.mean(sides, 0).tolist(),
        difference=difference._asdict(),
        verdict=comparison.verdict(difference),
        did_not_learn=list(dict.fromkeys(flat)),
        none_learned=none_learned,
        counts=asserted and not none_learned,
    )
