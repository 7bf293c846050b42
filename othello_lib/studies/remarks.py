"""What is said beside a report's figures, in the same words in a terminal and in a lesson."""

from typing import Any

from othello_lib.studies.claims import FAILS, HOLDS, INCONCLUSIVE
from othello_lib.studies.flags import MEANINGS
from othello_lib.studies.tuning import LONGEST

AFTER_THE_RUNS = "Added after the runs"


def noted(verdict: str, note: str) -> str:
    return f"{verdict} ({note})" if note else verdict


def row_flags(row: dict[str, Any]) -> str:
    flat = "did not learn" + (", so its best test flatters it" if row["best"] else "")
    return "; ".join([flat] * row["did_not_learn"] + ["still rising"] * row["still_rising"])


def flag_notes(found: dict[str, Any]) -> list[str]:
    """A sentence for each flag that any condition has, at its first rate or at its best."""
    notes = []
    for flag, meaning in MEANINGS.items():
        by_testers: dict[str, list[str]] = {}
        for condition, flags in found["flags"].items():
            if flags[flag]:
                by_testers.setdefault(" and ".join(flags[flag]), []).append(condition)
        lists = [f"Against {name}: {', '.join(each)}." for name, each in by_testers.items()]
        if lists:
            notes.append(f"{flag.replace('_', ' ').capitalize()} ({meaning}). {' '.join(lists)}")
    tuned = flag_notes(found["tuning"]) if found.get("tuning") else []
    return notes + [f"At the best rates: {note[0].lower()}{note[1:]}" for note in tuned]


def comparison_note(part: dict[str, Any]) -> str:
    if part["none_learned"]:
        return "no agent in it learned, so it is no evidence about the methods"
    flat = part["did_not_learn"]
    names = ", ".join(flat) if len(flat) < 3 else f"{len(flat)} of its conditions"
    return f"{names} did not learn" if flat else ""


def evidence_note(parts: list[dict[str, Any]]) -> str:
    """How many of these comparisons are between agents that did not learn, if any are."""
    if not (empty := sum(part["none_learned"] for part in parts)):
        return ""
    some = f" in {empty} of {len(parts)} comparisons, which give"
    return f"no agent learned{':' if empty == len(parts) else some} no evidence about the methods"


def verdict_note(claim: dict[str, Any], tuned: bool = False) -> str:
    """What must stand beside a claim's first verdict, or beside its tuned one."""
    notes = []
    if tuned and claim["shortened_from"]:
        notes.append(f"after {LONGEST:,} games, not {claim['shortened_from']:,}")
    if evidence := evidence_note(claim["comparisons_tuned" if tuned else "comparisons"]):
        notes.append(evidence)
    return "; ".join(notes)


def how_many_comparisons(found: dict[str, Any]) -> str:
    added = sum(len(each["comparisons"]) for each in found["corrections"])
    later = f", and {added} more after the runs" if added else ""
    return f"Comparisons made, each with its own 95% interval: {found['comparison_count']}{later}."


def _counted(statements: list[dict[str, Any]], field: str) -> str:
    verdicts = [statement[field] for statement in statements]
    held, failed, still_open = map(verdicts.count, (HOLDS, FAILS, INCONCLUSIVE))
    return f"{held} upheld, {failed} refuted and {still_open} open"


def tally(found: dict[str, Any]) -> str:
    """The verdicts counted by the paper's own statements."""
    statements = found["statements"]
    first = _counted(statements, "verdict")
    words = (
        f"Counted by the paper's own {len(statements)} statements, the first verdicts are {first}."
    )
    if found["corrections"]:
        words += f" With the corrections they are {_counted(statements, 'verdict_corrected')}."
    if found["tuning"]:
        words += f" At the best rates they are {_counted(statements, 'verdict_tuned')}."
    return f"{words} One refuted comparison refutes a statement, however many others hold."
