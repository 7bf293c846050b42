"""What the learning curves say against reading a final score as a method's worth."""

from typing import NamedTuple

from othello_lib.studies.claims import estimate
from othello_lib.studies.results import Results

LEAST_GAIN, LEAST_RISE = 0.1, 0.02
MEANINGS = {
    "did_not_learn": f"it gained less than {LEAST_GAIN}, and was not rising at the end",
    "still_rising": f"its last quarter is {LEAST_RISE} or more above the one before",
}


class Flags(NamedTuple):
    """The test players against whom each is true of a condition, and whether it learned nothing."""

    did_not_learn: list[str]
    still_rising: list[str]
    is_flat: bool


def flags_of(results: Results, condition: str) -> Flags:
    testers = results.study.measured(condition, "best") if results.records[condition] else ()
    flat, rising = [], []
    for against in testers:
        scores = results.curves(condition, against).scores
        quarter = (scores.shape[1] - 1) // 4  # the first test is of the untrained agent
        late = scores[:, -max(quarter, 1) :].mean(axis=1)
        before = scores[:, -2 * quarter : -quarter].mean(axis=1) if quarter else late
        rise = estimate(late - before)
        if (rise.low or 0) > 0 and (rise.mean or 0) >= LEAST_RISE:
            rising.append(against)
        elif (late - scores[:, 0]).mean() < LEAST_GAIN:
            flat.append(against)
    return Flags(flat, rising, is_flat=0 < len(flat) == len(testers))
