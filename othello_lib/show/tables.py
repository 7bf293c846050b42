"""A study's figures and verdicts, as tables for a lesson."""

from itertools import product

from othello_lib.errors import one_of, whole_number
from othello_lib.show.style import METHOD_NAMES
from othello_lib.show.text import Text, plain, table
from othello_lib.studies import van_der_ree
from othello_lib.studies.claims import FAILS, HOLDS, INCONCLUSIVE
from othello_lib.studies.report import NEAR, cautions, report, with_interval
from othello_lib.studies.results import Results

MARKS = {HOLDS: "✓", FAILS: "✗", INCONCLUSIVE: "?"}


def status(results: Results) -> Text:
    """How many runs stand behind the figures, and any reason to be careful with them."""
    seeds = sorted({len(runs) for runs in results.records.values()})
    each = f"{seeds[0]}" if len(seeds) == 1 else f"{seeds[0]} to {seeds[-1]}"
    count = f"{results.runs} stored runs: {len(results.records)} conditions with {each} seeds each."
    return Text("\n\n".join([count, *(f"**{plain(note)}**" for note in cautions(report(results)))]))


def verdicts(results: Results) -> Text:
    """Each claim, its verdict, and the verdict if it is judged from the unseen openings."""
    rows = []
    for number, claim in enumerate(report(results)["claims"], start=1):
        found = [part["verdict"] for part in claim["comparisons"]]
        tally = " ".join(f"{found.count(v)}\u00a0{mark}" for v, mark in MARKS.items() if v in found)
        verdict, unseen = (_marked(claim[key]) for key in ("verdict", "verdict_unseen"))
        rows.append([number, claim["text"], Text(f"**{verdict}**"), tally, unseen])
    return table(["", "Claim", "Verdict", "Comparisons", "From unseen openings"], rows)


def comparisons(results: Results, number: int) -> Text:
    """The comparisons behind the claim with this number in `verdicts`."""
    claims = report(results)["claims"]
    claim = claims[whole_number("The claim's number", number, 1, len(claims)) - 1]
    rows = [
        [part["label"], with_interval(part["difference"], signed=True), _marked(part["verdict"])]
        for part in claim["comparisons"]
    ]
    return table([claim["text"], "Difference ± 95%", "Verdict"], rows)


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
                "itself" if regime == "self" else regime.upper(),
                f"{row['published']:.3f}",
                Text(f"**{with_interval(row['best'])}**"),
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


def _marked(verdict: str) -> str:
    return f"{MARKS[verdict]} {verdict}".replace(" ", "\u00a0")
