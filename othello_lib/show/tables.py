"""A study's figures and verdicts, as tables for a lesson."""

from collections.abc import Sequence
from itertools import product, zip_longest
from string import ascii_uppercase
from typing import Any

import numpy as np

from othello_lib import files
from othello_lib.errors import one_of, whole_number
from othello_lib.show.style import METHOD_NAMES, player_label, regime_name
from othello_lib.show.text import Text, plain, table
from othello_lib.studies import SEQUELS, SWEPT, van_der_ree
from othello_lib.studies.claims import FAILS, HOLDS, INCONCLUSIVE, estimate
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
from othello_lib.studies.report import NEAR, cautions, checkpoint_cells, report, with_interval
from othello_lib.studies.results import Results, finished
from othello_lib.studies.study import COMMON_TEST
from othello_lib.studies.verdicts import has_second_verdict

MARKS = {HOLDS: "✓", FAILS: "✗", INCONCLUSIVE: "?"}
TUNED = "At the best rates"


def status(results: Results) -> Text:
    """How many runs stand behind the figures, and any reason to be careful with them."""
    seeds = sorted({len(runs) for runs in results.records.values()})
    each = f"{seeds[0]}" if len(seeds) == 1 else f"{seeds[0]} to {seeds[-1]}"
    each += " seed" if seeds == [1] else " seeds"
    count = f"{results.runs} stored runs: {len(results.records)} conditions with {each} each."
    found = report(results)
    count += f" {how_many_comparisons(found)}" if found["claims"] else ""
    return _paragraphs([count, *map(_bold, cautions(found)), *map(plain, found["notes"])])


def flags(results: Results) -> Text:
    """The conditions that did not learn, and those that were still rising when they stopped."""
    return _paragraphs(
        list(map(plain, flag_notes(report(results)))) or ["No condition is flagged."]
    )


def verdicts(results: Results) -> Text:
    """Each claim, its verdict, and its verdicts from the unseen openings and at the best rates."""
    found = report(results)
    claims = found["claims"]
    columns: dict[str, list] = {
        "": list(range(1, len(claims) + 1)),
        "Claim": [claim["text"] for claim in claims],
        "Verdict": list(map(_first_verdict, claims)),
        "Comparisons": [_counted(claim["comparisons"]) for claim in claims],
    }
    if any(claim["statistic"] != "unseen" and claim["verdict_unseen"] for claim in claims):
        columns["From unseen openings"] = [_marked(claim["verdict_unseen"]) for claim in claims]
    if any(map(has_second_verdict, claims)):
        columns[TUNED] = list(map(_tuned_verdict, claims))
    parts = [table(list(columns), zip(*columns.values(), strict=True))]
    if tuning := found["tuning"]:
        parts += [Text(f"{plain(tuning['check']['text'])}: {_first_verdict(tuning['check'])}.")]
    return _paragraphs(parts)


def comparisons(results: Results, number: int | None = None) -> Text:
    """The comparisons behind the claim with this number in `verdicts`, or behind every claim."""
    judged = report(results)["claims"]
    if number is not None:
        judged = [judged[whole_number("The claim's number", number, 1, len(judged)) - 1]]
    return _comparisons(judged, [claim["text"] for claim in judged])


def corrections(results: Results) -> Text:
    """What we asked of the same runs after seeing them, beside the verdicts that came first."""
    found = report(results)
    if not found["corrections"]:
        return Text("Nothing was added after the runs.")
    reasons, titles = [], []
    for letter, each in zip(ascii_uppercase, found["corrections"], strict=False):
        titles.append(f"{letter}. {each['text']}")
        reasons.append(f"- **{letter}.** {plain(each['why'])}")
        if number := each["number"]:
            first = _marked(found["claims"][number - 1]["verdict"])
            reasons[-1] += f" Claim {number}, as first judged: {first}."
    heading = f"**{AFTER_THE_RUNS}**, so weaker evidence than a claim made before them."
    return _paragraphs([heading, "\n".join(reasons), _comparisons(found["corrections"], titles)])


def statements(results: Results) -> Text:
    """The verdicts gathered by the paper's own sentences, some of which we split."""
    found = report(results)
    if not found["statements"]:
        return Text("Each of the study's statements is one claim.")
    rows = [
        [
            *(each["text"], ", ".join(map(str, each["numbers"])), _marked(each["verdict"])),
            _first_verdict(each | {"verdict": each["verdict_corrected"]}),
            _counted(each["comparisons"]),
            _tuned_verdict(each),
        ]
        for each in found["statements"]
    ]
    heading = ["Statement", "Claims", "First verdict", "Corrected", "Comparisons"]
    heading += [f"Corrected, {TUNED.lower()}"]
    return _paragraphs([f"**{AFTER_THE_RUNS}.** {tally(found)}", table(heading, rows)])


def checkpoints(results: Results) -> Text:
    """The paper's scores during training, beside those of our stored curves."""
    heading, *rows = checkpoint_cells(report(results))
    caption = f"**{AFTER_THE_RUNS}.** The score on the way, with a draw as ½ in both columns."
    return _paragraphs([caption, table([words.capitalize() for words in heading], rows)])


def sequel(name: str) -> Text:
    """The verdicts of a study that was declared after the papers', once all its runs are stored."""
    later = SEQUELS | {name: each.study for name, each in SWEPT.items()}
    study = later[one_of("sequel", name, later)]
    results = finished(study.name, files.DATA)
    if results is None:
        return Text(
            f"{plain(study.title)}: **not yet run**. `othello reproduce {study.name}` runs it."
        )
    title = f"{plain(study.title)}. `othello report {study.name}` prints its figures."
    return _paragraphs([title, status(results), verdicts(results), flags(results)])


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
    if any(flagged := [row_flags(row | {"best": None}) for row in stored]):
        columns["Flag"] = flagged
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
                _bold(with_interval(row["best"]) + "\u00a0†" * row["did_not_learn"]),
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
    parts = [f"**{found['title']}**", table(heading, rows)]
    if any(row["did_not_learn"] for row in found["rows"]):
        parts += ["† It did not learn to play this opponent, so its best test is largely luck."]
    return _paragraphs(parts)


def _both(results: Results, condition: str, against: str) -> str:
    means = (results.estimate(condition, against, test).mean for test in ("final", "unseen"))
    return "\u00a0/\u00a0".join(f"{mean:.2f}" for mean in means)


def _comparisons(claims: list[dict[str, Any]], titles: list[str]) -> Text:
    rows: list[list[object]] = []
    for claim, title in zip(claims, titles, strict=True):
        rows.append([_bold(title), "", _first_verdict(claim), _tuned_verdict(claim)])
        for part, tuned in zip_longest(claim["comparisons"], claim["comparisons_tuned"]):
            at_best = f"{_difference(tuned)} {_part_verdict(tuned)}" if tuned else ""
            rows.append([part["label"], _difference(part), _part_verdict(part), at_best])
    heading = ["Claim, and its comparisons", "Difference ± 95%", "Verdict", TUNED]
    if not any(map(has_second_verdict, claims)):
        return table(heading[:-1], [row[:-1] for row in rows])
    return table(heading, rows)


def _difference(part: dict[str, Any]) -> str:
    return with_interval(part["difference"], signed=True)


def _part_verdict(part: dict[str, Any]) -> str:
    return noted(_marked(part["verdict"]), comparison_note(part))


def _first_verdict(claim: dict[str, Any]) -> Text:
    return Text(noted(str(_bold(_marked(claim["verdict"]))), verdict_note(claim)))


def _tuned_verdict(claim: dict[str, Any]) -> Text:
    found = claim["verdict_tuned"]
    words = str(_bold(_marked(found))) if found in MARKS else found
    return Text(noted(words, verdict_note(claim, tuned=True)))


def _counted(parts: list[dict[str, Any]]) -> str:
    found = [part["verdict"] for part in parts]
    return " ".join(f"{found.count(v)}\u00a0{mark}" for v, mark in MARKS.items() if v in found)


def _paragraphs(parts: Sequence[object]) -> Text:
    return Text("\n\n".join(map(str, parts)))


def _bold(words: str) -> Text:
    return Text(f"**{plain(words)}**")


def _marked(verdict: str | None) -> str:
    if verdict is None:
        return "-"
    return f"{MARKS[verdict]} {verdict}".replace(" ", "\u00a0")
