"""A study's figures and verdicts, as tables for a lesson."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from othello_lib.errors import one_of, whole_number
from othello_lib.show.style import METHOD_NAMES, regime_name
from othello_lib.show.text import Text, plain, table
from othello_lib.studies import find_study, van_der_ree
from othello_lib.studies.claims import FAILS, HOLDS, INCONCLUSIVE, estimate
from othello_lib.studies.report import NEAR, cautions, report, with_interval
from othello_lib.studies.results import Results
from othello_lib.studies.study import Study

MARKS = {HOLDS: "✓", FAILS: "✗", INCONCLUSIVE: "?"}


def status(results: Results) -> Text:
    """How many runs stand behind the figures, and any reason to be careful with them."""
    seeds = sorted({len(runs) for runs in results.records.values()})
    each = f"{seeds[0]}" if len(seeds) == 1 else f"{seeds[0]} to {seeds[-1]}"
    count = f"{results.runs} stored runs: {len(results.records)} conditions with {each} seeds each."
    return Text("\n\n".join([count, *(f"**{plain(note)}**" for note in cautions(report(results)))]))


def claims(study: Study | str) -> Text:
    """A study's claims as they were stated, and how many runs it takes to judge them."""
    study = find_study(study)
    listed = "\n".join(f"{n}. {plain(claim.text)}" for n, claim in enumerate(study.claims, start=1))
    size = f"{len(study.conditions)} conditions, {len(study.jobs())} runs"
    return Text(f"**{plain(study.name)}**: {size}.\n\n{listed}")


def verdicts(results: Results) -> Text:
    """Each claim, its verdict, and the verdict if it is judged from the unseen openings."""
    rows = []
    for number, claim in enumerate(report(results)["claims"], start=1):
        found = [part["verdict"] for part in claim["comparisons"]]
        tally = " ".join(f"{found.count(v)}\u00a0{mark}" for v, mark in MARKS.items() if v in found)
        verdict, unseen = (_marked(claim[key]) for key in ("verdict", "verdict_unseen"))
        rows.append([number, claim["text"], _bold(verdict), tally, unseen])
    return table(["", "Claim", "Verdict", "Comparisons", "From unseen openings"], rows)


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
    return table(["Stored runs", "Seeds", f"Final score against {against.upper()} ± 95%"], rows)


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


def _bold(words: str) -> Text:
    return Text(f"**{plain(words)}**")


def _marked(verdict: str | None) -> str:
    if verdict is None:
        return "-"
    return f"{MARKS[verdict]} {verdict}".replace(" ", "\u00a0")
