"""A claim is a comparison stated in advance. Its verdict is computed, never chosen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from othello_lib.errors import OthelloError, check_text, number_between, one_of

HOLDS, FAILS, INCONCLUSIVE = "holds", "does not hold", "inconclusive"

STATISTICS = {
    "best": "each run's best test during training",
    "final": "the final agent, from the 236 standard openings",
    "unseen": "the final agent, from 944 longer openings",
    "paper": "the final agent, under the paper's own protocol",
}

Score = tuple[str, str]  # a condition, and the player that it is tested against
Side = Score | Sequence[Score] | float
Names = str | Iterable[str]


@dataclass(frozen=True)
class Comparison:
    """`left` is "above", "not-above" or "alike" `right`, give or take `margin`.

    Each side is a (condition, test opponent) pair, or a list of pairs to be averaged, or a number.
    A study's figure shows its `main` comparisons, or all of them if it marks none.
    """

    left: Side
    relation: str
    right: Side
    margin: float = 0.0
    label: str = ""
    main: bool = False

    def __post_init__(self) -> None:
        if not self.scores:
            raise OthelloError("A comparison needs a condition on at least one side.")
        sides = (", ".join(map(" on ".join, _scores(side))) or f"{side:g}" for side in self.sides)
        vars(self).update(
            relation=one_of("relation", self.relation, ("above", "not-above", "alike")),
            margin=number_between("margin", self.margin, 0, 1),
            label=check_text("A label", self.label) or " − ".join(sides),
        )
        if self.relation == "alike" and not self.margin:
            raise OthelloError("'alike' needs a margin, such as 0.05: nothing is exactly alike.")

    @property
    def sides(self) -> list[Any]:
        return [self.left, self.right]

    @property
    def scores(self) -> list[Score]:
        """The scores of both sides. A side that is a number has none."""
        return _scores(self.left) + _scores(self.right)

    def means(self, values: Mapping[Score, float]) -> list[float]:
        """The left side and the right, if the scores have these values."""
        return [float(np.mean([values[s] for s in _scores(side)] or side)) for side in self.sides]

    def verdict(self, low: float | None, high: float | None) -> str:
        """It holds if all this interval of left − right agrees with it, and fails if none does."""
        if low is None or high is None:
            return INCONCLUSIVE
        least, most = claimed_range(self.relation, self.margin)
        return all_of(
            [above_verdict(low - least, high - least), above_verdict(most - high, most - low)]
        )


@dataclass(frozen=True)
class Claim:
    """A sentence, and the comparisons that test it. A paper's own statement is `by_paper`."""

    text: str
    comparisons: Sequence[Comparison]
    statistic: str = "final"
    by_paper: bool = False

    def __post_init__(self) -> None:
        check_text("A claim's text", self.text)
        given = self.comparisons
        comparisons = tuple(given) if isinstance(given, list | tuple) else (given,)
        if set(map(type, comparisons)) != {Comparison}:
            raise OthelloError(f"The claim {self.text!r} needs a list of one or more Comparisons.")
        statistic = one_of("statistic", self.statistic, STATISTICS)
        vars(self).update(comparisons=comparisons, statistic=statistic)


def claimed_range(relation: str, margin: float, limit: float = np.inf) -> tuple:
    """The ends of the range of differences that agree with a comparison."""
    ranges = {"above": (margin, limit), "not-above": (-limit, margin), "alike": (-margin, margin)}
    return ranges[relation]


def above_verdict(low: float, high: float) -> str:
    """The verdict on "A is above B", from the interval of A − B."""
    if low > 0:
        return HOLDS
    return FAILS if high <= 0 else INCONCLUSIVE


def all_of(verdicts: list[str]) -> str:
    """The verdict on several things being true at once: the worst of theirs."""
    return min(verdicts, key=[FAILS, INCONCLUSIVE, HOLDS].index)


def _scores(side: object) -> list[Score]:
    match side:
        case int() | float():
            number_between("A number in a comparison", side, -1, 1)
            return []
        case [str(condition), str(against)]:
            return [(condition, against.strip().lower())]
        case [_, *_] if all(pairs := list(map(_scores, side))):
            return [score for pair in pairs for score in pair]
    raise OthelloError(
        "Each side of a comparison is a (condition, test opponent) pair such as "
        f"('fast', 'heur'), or a list of them, or a number, not {side!r}."
    )


# Shorthand for the course's own studies.


def every(*choices: Iterable) -> list:
    """Every way to take one from each of the choices. A string is a choice of one."""
    return list(product(*([each] if isinstance(each, str) else each for each in choices)))


def above(left: Side, right: Side, label: str = "", margin: float = 0) -> Comparison:
    """The comparison "left is above right". With a label, it is a main one."""
    return Comparison(left, "above", right, margin, label, bool(label))


def beats(
    better: Names, worse: Names, testers: Names, label: str = "", margin: float = 0
) -> Comparison:
    """`above`, for the mean scores of conditions against the same test players."""
    return above(every(better, testers), every(worse, testers), label, margin)


def alike(
    one: str, other: str, testers: Names, label: str = "", margin: float = 0.05
) -> Comparison:
    """The comparison "two conditions score alike against these test players"."""
    return Comparison(every(one, testers), "alike", every(other, testers), margin, label)


def claims(statistic: str, by_text: Mapping, by_paper: bool = False) -> list[Claim]:
    """A claim for each sentence, with its comparisons."""
    return [Claim(text, parts, statistic, by_paper) for text, parts in by_text.items()]


def renamed(originals: Iterable[Claim], names: Mapping[str, str]) -> list[Claim]:
    """The claims with a new name for each condition. A comparison that lacks one is left out."""

    def comparison(old: Comparison) -> Comparison:
        left, right = ([(names[c], a) for c, a in _scores(side)] or side for side in old.sides)
        label = "" if old == replace(old, label="") else old.label
        return replace(old, left=left, right=right, label=label)

    return [
        replace(claim, comparisons=kept)
        for claim in originals
        if (kept := [comparison(c) for c in claim.comparisons if {*dict(c.scores)} <= {*names}])
    ]
