"""A claim is a comparison stated in advance. Its verdict is computed, never chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from othello_lib.errors import OthelloError, check_text, number_between, one_of

HOLDS, FAILS, INCONCLUSIVE = "holds", "does not hold", "inconclusive"
RETURN = "return"  # in a game of one player, it stands in the place of a test opponent

STATISTICS = {
    "best": "each run's best test during training",
    "final": "the final agent, from the 236 standard openings",
    "unseen": "the final agent, from 944 longer openings",
    "paper": "the final agent, under the paper's own protocol",
}

Score = tuple[str, str]  # a condition, and the player that it is tested against
Side = Score | Sequence[Score] | float


class Estimate(NamedTuple):
    """A mean over seeds and its 95% interval. With too few seeds to say, they are None."""

    mean: Any
    low: Any
    high: Any
    seeds: int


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
        largest = 1e9 if RETURN in dict(self.scores).values() else 1
        for side in self.sides:
            if not _scores(side):
                number_between("A number in a comparison", side, -largest, largest)
        sides = (", ".join(map(" on ".join, _scores(side))) or f"{side:g}" for side in self.sides)
        vars(self).update(
            relation=one_of("relation", self.relation, ("above", "not-above", "alike")),
            margin=number_between("margin", self.margin, 0, largest),
            label=check_text("A label", self.label) or " − ".join(sides),
        )
        if self.relation == "alike" and not self.margin:
            raise OthelloError("'alike' needs a margin, such as 0.05: nothing is exactly alike.")

    @property
    def sides(self) -> list:
        return [self.left, self.right]

    @property
    def scores(self) -> list[Score]:
        """The scores of both sides. A side that is a number has none."""
        return _scores(self.left) + _scores(self.right)

    def means(self, values: dict) -> list[float]:
        """The left side and the right, if the scores have these values."""
        return [float(np.mean([values[s] for s in _scores(side)] or side)) for side in self.sides]

    def verdict(self, difference: Estimate) -> str:
        """It holds if all the interval of left − right agrees with it, and fails if none does."""
        _, low, high, _ = difference
        least, most = claimed_range(self.relation, self.margin)
        if low is None:
            return INCONCLUSIVE
        return all_of(
            above_verdict(low - least, high - least), above_verdict(most - high, most - low)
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
    return {"above": (margin, limit), "not-above": (-limit, margin), "alike": (-margin, margin)}[
        relation
    ]


def above_verdict(low: float, high: float) -> str:
    """The verdict on "A is above B", from the interval of A − B."""
    if low > 0:
        return HOLDS
    return FAILS if high <= 0 else INCONCLUSIVE


def all_of(*verdicts: str) -> str:
    """The verdict on several things being true at once: the worst of theirs."""
    return min(verdicts, key=[FAILS, INCONCLUSIVE, HOLDS].index)


def _scores(side: object) -> list[Score]:
    match side:
        case int() | float():
            return []
        case [str(condition), str(against)]:
            return [(condition, against.strip().lower())]
        case [_, *_] if all(map(_scores, side)):
            return [score for each in side for score in _scores(each)]
    raise OthelloError(
        "Each side of a comparison is a (condition, test opponent) pair such as "
        f"('fast', 'heur'), or a list of them, or a number, not {side!r}."
    )


def renamed(claims: Sequence[Claim], names: dict) -> list[Claim]:
    """The claims with a new name for each condition. A comparison that lacks one is left out."""

    def comparison(old: Comparison) -> Comparison:
        left, right = ([(names[c], a) for c, a in _scores(side)] or side for side in old.sides)
        label = "" if old == replace(old, label="") else old.label
        return replace(old, left=left, right=right, label=label)

    return [
        replace(claim, comparisons=kept)
        for claim in claims
        if (kept := [comparison(c) for c in claim.comparisons if dict(c.scores).keys() <= {*names}])
    ]
