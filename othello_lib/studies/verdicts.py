"""Every verdict on a study: at its own settings, at the best rates, and in hindsight."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from othello_lib.studies import HINDSIGHTS, RATELESS, TUNINGS, is_ours
from othello_lib.studies.claims import Claim, all_of, verdict
from othello_lib.studies.flags import Flags, flags_of
from othello_lib.studies.hindsight import Correction, Hindsight
from othello_lib.studies.results import Results, finished
from othello_lib.studies.tuning import LONGEST, Stage

NOT_YET, NO_RATE, NOT_TUNED = "not yet run", "no rate to tune", "not tuned"


def judgement(results: Results) -> dict[str, Any]:
    """The fields of a report that judge the study's claims."""
    study, judge = results.study, _Judge(results)
    hindsight = hindsight_of(results)
    claims = [judge.both(claim) for claim in study.claims]
    corrections = [_corrected(judge, correction) for correction in hindsight.corrections]
    return {
        "notes": list(hindsight.notes),
        "flags": _listed(judge.flags),
        "comparison_count": sum(len(claim.comparisons) for claim in study.claims),
        "claims": claims,
        "corrections": corrections,
        "statements": [
            _statement(text, numbers, claims, corrections)
            for text, numbers in hindsight.statements.items()
        ],
        "tuning": judge.rates_and_check(),
    }


def has_second_verdict(claim: Mapping[str, Any]) -> bool:
    """It has none if it was never tuned, or if its only runs are those at the best rates."""
    repeats = claim["verdict_tuned"] in (NOT_TUNED, claim["verdict"])
    return bool(claim["comparisons_tuned"]) or not repeats


def hindsight_of(results: Results) -> Hindsight:
    ours = HINDSIGHTS if is_ours(results.study) else {}
    return ours.get(results.study.name, Hindsight())


class _Judge:
    """A study's runs, and those at its best rates if every one of them is stored beside it."""

    def __init__(self, results: Results) -> None:
        study = results.study
        self.results, self.flags = results, _all_flags(results)
        self.tuning = TUNINGS.get(f"{study.name}-tuned") if is_ours(study) else None
        self.tuned = self.tuning and finished(self.tuning.name, results.folder, results.scale)
        self.tuned_flags = _all_flags(self.tuned) if self.tuned else {}

    def both(self, claim: Claim, results: Results | None = None) -> dict[str, Any]:
        results = results or self.results
        scores = [score for each in claim.comparisons for side in each.sides for score in side]
        in_common_test = all(name in results.study.measured(c, "unseen") for c, name in scores)
        first = _judged(results, self.flags, claim)
        found: dict[str, Any] = first | {
            "verdict_unseen": results.verdict(claim, "unseen") if in_common_test else None,
            "verdict_tuned": self._without_tuned_runs(first["verdict"]),
            "comparisons_tuned": [],
            "shortened_from": None,
        }
        if self.tuning and self.tuned:
            tuned = _judged(
                self.tuned, self.tuned_flags, claim.with_conditions(self.tuning.renamed)
            )
            longest = max(results.study.settings(condition).length for condition, _ in scores)
            found["verdict_tuned"] = tuned["verdict"]
            found["comparisons_tuned"] = tuned["comparisons"]
            found["shortened_from"] = longest if longest > LONGEST else None
        return found

    def rates_and_check(self) -> dict[str, Any] | None:
        if not self.tuned:
            return None
        study = self.tuned.study
        return {
            "rates": {name: given["learning_rate"] for name, given in study.conditions.items()},
            "check": _judged(self.tuned, self.tuned_flags, study.claims[-1]),
            "diverged": self.tuned.diverged,
            "flags": _listed(self.tuned_flags),
        }

    def _without_tuned_runs(self, first_verdict: str) -> str:
        study = self.results.study
        if isinstance(study, Stage):  # these runs are themselves the tuned ones
            return first_verdict if self.results.is_complete else NOT_YET
        if study in RATELESS:
            return NO_RATE
        return NOT_YET if self.tuning else NOT_TUNED


def _all_flags(results: Results) -> dict[str, Flags]:
    return {condition: flags_of(results, condition) for condition in results.study.conditions}


def _listed(flags: Mapping[str, Flags]) -> dict[str, dict[str, list[str]]]:
    return {
        condition: {"did_not_learn": each.did_not_learn, "still_rising": each.still_rising}
        for condition, each in flags.items()
    }


def _judged(results: Results, flags: Mapping[str, Flags], claim: Claim) -> dict[str, Any]:
    parts: list[dict[str, Any]] = []
    for comparison in claim.comparisons:
        difference = results.difference(comparison, claim.statistic)
        scores = [score for side in comparison.sides for score in side]
        flat = [
            name if flags[name].is_flat else f"{name} on {against}"
            for name, against in scores
            if flags[name].is_flat or against in flags[name].did_not_learn
        ]
        parts.append(
            {
                "label": comparison.label,
                "relation": comparison.relation,
                "margin": comparison.margin,
                "difference": difference._asdict(),
                "verdict": verdict(comparison, difference),
                "did_not_learn": list(dict.fromkeys(flat)),
                "none_learned": len(flat) == len(scores),
            }
        )
    return {
        "text": claim.text,
        "statistic": claim.statistic,
        "verdict": all_of(part["verdict"] for part in parts),
        "comparisons": parts,
    }


def _corrected(judge: _Judge, correction: Correction) -> dict[str, Any]:
    number, why, claim, leave_out = correction
    kept = {
        condition: {seed: run for seed, run in runs.items() if not (leave_out and leave_out(run))}
        for condition, runs in judge.results.records.items()
    }
    return {"number": number, "why": why} | judge.both(claim, replace(judge.results, records=kept))


def _statement(
    text: str, numbers: Sequence[int], claims: list[dict], corrections: list[dict]
) -> dict[str, Any]:
    """A sentence of the paper is true if all the claims that we made of it are."""
    corrected_by_number = {each["number"]: each for each in corrections}
    first = [claims[number - 1] for number in numbers]
    corrected = [corrected_by_number.get(number, claims[number - 1]) for number in numbers]
    tuned = [claim["verdict_tuned"] for claim in corrected]
    return {
        "text": text,
        "numbers": list(numbers),
        "verdict": all_of(claim["verdict"] for claim in first),
        "verdict_corrected": all_of(claim["verdict"] for claim in corrected),
        **{
            field: [part for claim in corrected for part in claim[field]]
            for field in ("comparisons", "comparisons_tuned")
        },
        "verdict_tuned": all_of(tuned) if first[0]["comparisons_tuned"] else tuned[0],
        "shortened_from": max(claim["shortened_from"] or 0 for claim in corrected) or None,
    }
