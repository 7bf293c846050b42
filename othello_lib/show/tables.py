"""A study's figures and verdicts, as tables for a lesson."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from othello_lib.errors import one_of, whole_number
from othello_lib.show.style import METHOD_NAMES, player_label, regime_name
from othello_lib.show.text import Text, plain, table
from othello_lib.studies import van_der_ree
from othello_lib.studies.claims import FAILS, HOLDS, INCONCLUSIVE, estimate
from othello_lib.studies.report import NEAR, cautions, report, with_interval
from othello_lib.studies.results import Results
from othello_lib.studies.study import COMMON_TEST

MARKS = {HOLDS: "✓", FAILS: "✗", INCONCLUSIVE: "?"}


def status(results: Results) -> Text:
    """How many runs stand behind the figures, and any reason to be careful with them."""
    seeds = sorted({len(runs) for runs in results.records.values()})
    each = f"{seeds[0]}" if len(seeds) == 1 else f"{seeds[0]} to {seeds[-1]}"
    each += " seed" if seeds == [1] else " seeds"
    count = f"{results.runs} stored runs: {len(results.records)} conditions with {each} each."
    return Text("\n\n".join([count, *(f"**{plain(note)}**" for note in cautions(report(results)))]))


def verdicts(results: Results) -> Text:
    """Each claim, its verdict, and any other verdict if it is judged from the unseen openings."""
    rows, claims = [], report(results)["claims"]
    for number, claim in enumerate(claims, start=1):
        found = [part["verdict"] for part in claim["comparisons"]]
        tally = " ".join(f"{found.count(v)}\u00a0{mark}" for v, mark in MARKS.items() if v in found)
        verdict, unseen = (_marked(claim[key]) for key in ("verdict", "verdict_unseen"))
        rows.append([number, claim["text"], _bold(verdict), tally, unseen])
    heading = ["", "Claim", "Verdict", "Comparisons", "From unseen openings"]
    if not any(claim["statistic"] != "unseen" and claim["verdict_unseen"] for claim in claims):
        return table(heading[:-1], [row[:-1] for row in rows])
    return table(heading, rows)


def comparisons(results: Results, number: int | None = None) -> Text:
    """The comparisons behind the claim with this number in `verdicts`, or behind every claim."""
    judged = report(results)["claims"]
    if number is not None:
        judged = [judged[whole_number("The claim's number", number, 1, len(judged)) - 1]]
    rows: list[list[object]] = []
    for claim in judged:
        rows.append([_bold(claim["text"]), "", _bold(_marked(claim["verdict"]))])
        for part in claim["comparisons"]:
            difference = with_interval(part["difference"], signed=True)
            rows.append([part["label"], difference, _marked(part["verdict"])])
    return table(["Claim, and its comparisons", "Difference ± 95%", "Verdict"], rows)


def final_scores(results: Results, conditions: Sequence[str], against: str) -> Text:
    """Where each condition's runs ended."""
    found = {name: results.estimate(name, against) for name in conditions}
    rows = [[name, each.seeds, with_interval(each._asdict())] for name, each in found.items()]
    heading = f"Final score against {player_label(against)} ± 95%"
    return table(["Stored runs", "Seeds", heading], rows)


def measured(results: Results, measure: str, common_test: bool = True) -> Text:
    """One of a study's own measures, beside the paper's figures and the common test."""
    measure = one_of("measure", measure, results.study.measures)
    meaning = results.study.measures[measure].meaning
    (found, *_) = (each for each in report(results)["tables"] if each["against"] == measure)
    stored = [row for row in found["rows"] if row["paper"]["seeds"]]
    columns: dict[str, list] = {"Condition": [row["condition"] for row in stored]}
    if any(row["published"] for row in stored):
        columns["Paper"] = [f"{row['published']:.3f}" if row["published"] else "" for row in stored]
    columns["Ours"] = [_bold(with_interval(row["paper"])) for row in stored]
    caption = f"**Ours** is {plain(meaning)}."
    if common_test:
        for against in COMMON_TEST:
            scores = [_both(results, row["condition"], against) for row in stored]
            columns[player_label(against)] = scores
        caption += " Then the common test: the score from the 236 openings / from unseen ones."
    return Text(f"{caption}\n\n{table(list(columns), zip(*columns.values(), strict=True))}")


def memorised(results: Results, conditions: Sequence[str]) -> Text:
    """What each agent loses against its own teacher when the openings are new to it."""
    rows = []
    for name in conditions:
        teacher = results.study.settings(name).opponent
        known, unseen = (results.scores(name, teacher, test) for test in ("final", "unseen"))
        drops = [known[seed] - unseen[seed] for seed in known]
        figures = (list(known.values()), list(unseen.values()), drops)
        rows.append([name, *(with_interval(estimate(each)._asdict()) for each in figures)])
    return table(["Against its teacher", "Training openings", "Unseen openings", "Drop"], rows)


def agreement(results: Results) -> Text:
    """How our figures lie beside those of the paper's three tables, in a few sentences."""
    rows = [row for each in report(results)["tables"][:3] for row in each["rows"]]
    rows = [row for row in rows if row["near"] is not None]
    near = sum(row["near"] for row in rows)
    higher = sum(not row["near"] and row["best"]["mean"] > row["published"] for row in rows)
    flattery = np.mean([row["best"]["mean"] - row["final"]["mean"] for row in rows])
    return Text(
        f"Of {len(rows)} figures, **{near}** of ours are within {NEAR} of the paper's, "
        f"**{higher}** are higher than that, and **{len(rows) - near - higher}** are lower. "
        f"Taking the best test in place of the final one adds **{flattery:.3f}** on average."
    )


def beside_the_paper(results: Results, against: str) -> Text:
    """One of van der Ree & Wiering's Tables II to IV, with our figures next to theirs."""
    against = one_of("test opponent", against, van_der_ree.FIXED)
    (found, *_) = (each for each in report(results)["tables"] if each["against"] == against)
    by_condition = {row["condition"]: row for row in found["rows"]}
    rows = []
    for method, regime in product(van_der_ree.METHODS, van_der_ree.PUBLISHED[against]):
        row = by_condition[van_der_ree.cell(method, regime, against)[0]]
        rows.append(
            [
                METHOD_NAMES[method],
                regime_name(regime),
                f"{row['published']:.3f}",
                _bold(with_interval(row["best"])),
                {True: "yes", False: "no", None: "-"}[row["near"]],
                *(with_interval(row[statistic]) for statistic in ("final", "unseen")),
            ]
        )
    heading = [
        "Rule",
        "Trained against",
        "Paper",
        "Ours, best",
        f"Within {NEAR}",
        "Final",
        "Unseen",
    ]
    return Text(f"**{found['title']}**\n\n{table(heading, rows)}")


def _both(results: Results, condition: str, against: str) -> str:
    means = (results.estimate(condition, against, test).mean for test in ("final", "unseen"))
    return "\u00a0/\u00a0".join(f"{mean:.2f}" for mean in means)


def _bold(words: str) -> Text:
    return Text(f"**{plain(words)}**")


def _marked(verdict: str | None) -> str:
    if verdict is None:
        return "-"
    return f"{MARKS[verdict]} {verdict}".replace(" ", "\u00a0")
