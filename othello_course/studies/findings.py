"""What a study found: a row for each comparison at each setting, and a word for each claim.

The figure, the tables, the terminal and the JSON all show these rows.
docs/studies.md has the rules.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any, TypeAlias, TypedDict

import numpy as np

from othello_course.studies import STUDIES
from othello_course.studies.claims import FAILS, HOLDS, Claim, Comparison, Estimate, all_of, verdict
from othello_course.studies.results import Results, latest_stage
from othello_course.studies.study import Study
from othello_course.studies.tuning import Tuning

TIE = 0.005  # a smaller gap between two published figures asserts nothing


class Row(TypedDict):
    """One comparison at one setting. `published` and `means` have its left side and its right."""

    label: str
    relation: str
    margin: float
    main: bool
    published: list[float]
    means: list[float]
    difference: dict[str, Any]
    verdict: str
    did_not_learn: list[str]
    none_learned: bool
    counts: bool


class Finding(TypedDict):
    """One claim, at the study's own rates and at the best ones."""

    text: str
    statistic: str
    by_paper: bool
    verdict_unseen: str | None
    verdict: str
    word: str
    comparisons: list[Row]
    verdict_tuned: str
    word_tuned: str
    comparisons_tuned: list[Row]


Pair: TypeAlias = tuple[Row, Row | None]  # at the study's own rates, and at the best ones


def findings(results: Results, tuned: Results | None) -> list[Finding]:
    return [_finding(claim, results, tuned) for claim in results.study.claims]


def _finding(claim: Claim, results: Results, tuned: Results | None) -> Finding:
    found, its_word, rows = _judged(claim, results)
    found_tuned, word_tuned, rows_tuned = _judged(claim, tuned) if tuned else ("not tuned", "", [])
    scores = (score for each in claim.comparisons for score in each.scores)
    has_unseen = all(against in results.study.measured(c, "unseen") for c, against in scores)
    return Finding(
        text=claim.text,
        statistic=claim.statistic,
        by_paper=claim.by_paper,
        verdict_unseen=results.verdict(claim, "unseen") if has_unseen else None,
        verdict=found,
        word=its_word,
        comparisons=rows,
        verdict_tuned=found_tuned,
        word_tuned=word_tuned,
        comparisons_tuned=rows_tuned,
    )


def word(rows: list[Row]) -> str:
    """The word for a paper's statement, from those of its comparisons that count."""
    verdicts = [row["verdict"] for row in rows if row["counts"]]
    if FAILS in verdicts:
        return "partly" if HOLDS in verdicts else "not reproduced"
    if not verdicts:
        return "not tested"
    return "reproduced" if 2 * verdicts.count(HOLDS) >= len(verdicts) else "open"


def both_settings(claim: Finding) -> list[Pair]:
    return list(zip_longest(claim["comparisons"], claim["comparisons_tuned"]))


def main_findings(results: Results) -> list[tuple[Finding, list[Pair]]]:
    """The claims that have main comparisons, with those alone. If none has, all of them."""
    every = [(each, both_settings(each)) for each in findings(results, tuned_results(results))]
    main = [(each, [pair for pair in pairs if pair[0]["main"]]) for each, pairs in every]
    return [(each, pairs) for each, pairs in main if pairs] or every


def tunings_of(study: Study) -> Iterator[Tuning]:
    """Those that give this study a second setting."""
    for name, each in STUDIES.items():
        if isinstance(each, Tuning) and each.name == name and each.study == study:
            yield each


def tuned_results(results: Results) -> Results | None:
    """The same conditions at their best rates, if such runs are stored in the same folder.

    A condition that two tunings share takes its runs from the later one.
    """
    conditions = dict(results.study.conditions)
    records: dict[str, Any] = {name: {} for name in conditions}
    for tuning in tunings_of(results.study):
        judged = latest_stage(tuning.name, results.folder)
        if (judged.study.name, judged.scale) == (tuning.name, results.scale):
            for name in conditions:
                if (theirs := tuning.name_of(name)) in judged.records:
                    conditions[name] = judged.study.conditions[theirs]
                    records[name] = judged.records[theirs]
    if not any(records.values()):
        return None
    return replace(results, study=replace(results.study, conditions=conditions), records=records)


def _judged(claim: Claim, results: Results) -> tuple[str, str, list[Row]]:
    """Its verdict, the word that a reader gets, and its rows."""
    rows = [_row(each, claim, results) for each in claim.comparisons]
    found = all_of(row["verdict"] for row in rows)
    return found, word(rows) if claim.by_paper else found, rows


def _row(comparison: Comparison, claim: Claim, results: Results) -> Row:
    study, flat = results.study, []
    for condition, against in comparison.scores:
        testers = results.flags[condition]["did_not_learn"]
        if testers and len(testers) == len(study.measured(condition, "best")):
            flat.append(condition)
        elif against in testers:
            flat.append(f"{condition} on {against}")
    none_learned = len(flat) == len(comparison.scores)

    published, asserted = [], True
    if set(comparison.scores) <= study.published.keys():
        left, right = published = comparison.means(study.published)
        theirs = Estimate(None, left - right - TIE, left - right + TIE, 0)
        asserted = verdict(comparison, theirs) == HOLDS or not claim.by_paper

    sides = results.sides(comparison, claim.statistic)
    difference = results.difference(comparison, claim.statistic)
    return Row(
        label=comparison.label,
        relation=comparison.relation,
        margin=comparison.margin,
        main=comparison.main,
        published=published,
        means=np.mean(sides, axis=0).tolist() if sides else [],
        difference=difference._asdict(),
        verdict=verdict(comparison, difference),
        did_not_learn=list(dict.fromkeys(flat)),
        none_learned=none_learned,
        counts=asserted and not none_learned,
    )
