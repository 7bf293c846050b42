"""What was added to a study after its runs had been seen. None of it changes a first verdict."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from othello_lib.studies.claims import Claim, Score


class Correction(NamedTuple):
    """A fairer reading of the claim with this `number`, or with None a claim that was left out."""

    number: int | None
    why: str
    claim: Claim
    leave_out: Callable[[dict[str, Any]], bool] | None = None  # is asked of each stored run


class Hindsight(NamedTuple):
    notes: Sequence[str] = ()
    corrections: Sequence[Correction] = ()
    # Each thing that the paper itself asserts, and the numbers of the claims that we made of it.
    statements: Mapping[str, Sequence[int]] = {}
    # The paper's scores during training, by the number of games.
    checkpoints: Mapping[Score, Mapping[int, float]] = {}
