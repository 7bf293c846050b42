"""A claim is a comparison stated in advance. Its verdict is computed, never chosen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from othello_lib.errors import OthelloError, check_text, number_between, one_of
from othello_lib.play.match import standard_error

HOLDS, FAILS, INCONCLUSIVE = "holds", "does not hold", "inconclusive"

STATISTICS = {
    "best": "each run's best test during training",
    "final": "the final agent, from the 236 standard openings",
    "unseen": "the final agent, from 944 longer openings",
    "paper": "the final agent, under the paper's own protocol",
}

Score: TypeAlias = tuple[str, str]  # a condition, and the player that it is tested against
Side: TypeAlias = Score | Sequence[Score] | float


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
        relation = one_of("relation", self.relation, ("above", "not-above", "alike"))
        margin = number_between("margin", self.margin, 0, 1)
        if margin == 0 and relation == "alike":
            raise OthelloError("'alike' needs a margin, such as 0.05: nothing is exactly alike.")
        if not self.scores:
            raise OthelloError("A comparison needs a condition on at least one side.")
        left, right = (
            ", ".join(map(" on ".join, _scores(side))) or f"{side:g}"
            for side in (self.left, self.right)
        )
        object.__setattr__(self, "relation", relation)
        object.__setattr__(self, "margin", margin)
        object.__setattr__(self, "label", check_text("A label", self.label) or f"{left} − {right}")

    @property
    def scores(self) -> list[Score]:
        """The scores of both sides. A side that is a number has none."""
        return _scores(self.left) + _scores(self.right)

    def means(self, values: Mapping[Score, float]) -> list[float]:
        """The left side and the right, if the scores have these values."""
        return [
            float(np.mean([values[score] for score in _scores(side)] or side))  # type: ignore[arg-type]
            for side in (self.left, self.right)
        ]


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
        if not comparisons or not all(isinstance(each, Comparison) for each in comparisons):
            raise OthelloError(f"The claim {self.text!r} needs a list of one or more Comparisons.")
        object.__setattr__(self, "comparisons", comparisons)
        object.__setattr__(self, "statistic", one_of("statistic", self.statistic, STATISTICS))


def above(left: Side, right: Side, label: str = "", margin: float = 0.0) -> Comparison:
    """The comparison "left is above right". With a label, it is a main one."""
    return Comparison(left, "above", right, margin, label, main=bool(label))


def claims(statistic: str, by_text: Mapping[str, Any], by_paper: bool = False) -> list[Claim]:
    """A claim for each sentence, with its comparisons."""
    return [Claim(text, parts, statistic, by_paper) for text, parts in by_text.items()]


def renamed(originals: Iterable[Claim], names: Mapping[str, str]) -> list[Claim]:
    """The claims with a new name for each condition. A comparison that lacks one is left out."""

    def side(given: Side) -> Side:
        return [(names[name], against) for name, against in _scores(given)] or given

    def comparison(old: Comparison) -> Comparison:
        label = "" if old == replace(old, label="") else old.label
        return replace(old, left=side(old.left), right=side(old.right), label=label)

    return [
        replace(claim, comparisons=list(map(comparison, kept)))
        for claim in originals
        if (kept := [c for c in claim.comparisons if dict(c.scores).keys() <= names.keys()])
    ]


class Estimate(NamedTuple):
    """A mean over seeds and its 95% interval. With too few seeds to say, they are None."""

    mean: float | None
    low: float | None
    high: float | None
    seeds: int


def estimate(per_seed: Sequence[float] | np.ndarray) -> Estimate:
    """Student's t interval: with so few samples, their own spread is uncertain too."""
    from scipy.special import stdtrit  # slow to import, and most lessons never need it

    seeds = len(per_seed)
    mean = float(np.mean(per_seed)) if seeds else None
    if mean is None or seeds < 2:
        return Estimate(mean, None, None, seeds)
    reach = float(stdtrit(seeds - 1, 0.975)) * standard_error(np.asarray(per_seed))
    return Estimate(mean, mean - reach, mean + reach, seeds)


def above_verdict(low: float, high: float) -> str:
    """The verdict on "A is above B", from the interval of A − B."""
    if low > 0:
        return HOLDS
    return FAILS if high <= 0 else INCONCLUSIVE


def verdict(comparison: Comparison, difference: Estimate) -> str:
    """A comparison holds if the whole interval agrees with it, and fails if none of it does."""
    low, high, margin = difference.low, difference.high, comparison.margin
    if low is None or high is None:
        return INCONCLUSIVE
    if comparison.relation == "above":
        return above_verdict(low - margin, high - margin)
    not_higher = above_verdict(margin - high, margin - low)
    if comparison.relation == "not-above":
        return not_higher
    return all_of([not_higher, above_verdict(low + margin, high + margin)])


def all_of(verdicts: Iterable[str]) -> str:
    """The verdict on several things being true at once."""
    found = set(verdicts)
    return FAILS if FAILS in found else INCONCLUSIVE if INCONCLUSIVE in found else HOLDS


def _scores(side: object) -> list[Score]:
    def is_pair(value: object) -> bool:
        return isinstance(value, list | tuple) and [isinstance(v, str) for v in value] == [True] * 2

    if isinstance(side, int | float):
        number_between("A number in a comparison", side, -1, 1)
        return []
    pairs = [side] if is_pair(side) else side
    if not (isinstance(pairs, list | tuple) and pairs and all(map(is_pair, pairs))):
        raise OthelloError(
            f"Each side of a comparison is a (condition, test opponent) pair such as "
            f"('fast', 'heur'), or a list of them, or a number, not {side!r}."
        )
    return [(condition, against.strip().lower()) for condition, against in pairs]
