"""N-tuple networks, and the tuples of squares that describe them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError, true_or_false, whole_number
from othello_lib.game.notation import parse_moves, parse_square
from othello_lib.game.openings import symmetries
from othello_lib.learn.game_batch import from_square
from othello_lib.learn.networks import Network
from othello_lib.play.ntuples import LONGEST_TUPLE, active_places, lookups_for, stage_of, total

MOST_TUPLES = 100
MOST_WEIGHTS = 20_000_000
COUNTS = 65  # a table of counts has a place for each from 0 to 64

# With their images these cover every square: the corner, the edge, and the rows behind them.
SIXES = (
    "a1 b1 c1 a2 b2 a3",
    "a1 b1 c1 d1 e1 f1",
    "b1 c1 d1 b2 c2 d2",
    "c1 d1 e1 f1 d2 e2",
    "a1 b2 c3 d4 e5 f6",
    "b2 c2 d2 b3 c3 d3",
    "c2 d2 e2 c3 d3 e3",
    "c3 d3 e3 c4 d4 e4",
)


@dataclass(frozen=True)
class NTuples(Network):
    """A table for each of the `tuples`, looked up in all eight symmetries of the board.

    The game is split into `stages`, each with tables of its own. By default the tuples are those of
    SIXES that fit on the board. With `count_discs`, one more table has a weight for each pair of
    the two sides' numbers of discs, which no tuple can see.
    """

    tuples: Sequence[str] = ()
    stages: int = 1
    outputs: str = field(default="board", kw_only=True)
    count_discs: bool = field(default=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.shapes:
            raise OthelloError("N-tuples need the boards of Othello.")
        true_or_false("count_discs", self.count_discs)
        usual = [each for each in SIXES if self._fits(each)]
        self._set(tuples=check_tuples("tuples", usual if self.tuples == () else self.tuples))
        self._set(stages=whole_number("stages", self.stages, 1, 60))
        check_room(self.tuples, self.stages * self._width)
        if not all(map(self._fits, self.tuples)):
            raise OthelloError(f"The tuples must lie on the board of {self.size} × {self.size}.")

    @property
    def stage_size(self) -> int:
        """How many rows of the weights each stage has."""
        return weights_a_stage(self.tuples) + self.count_discs * COUNTS**2

    def init(self, key: Array) -> Array:
        return jnp.zeros((self.stages * self.stage_size, self._width), jnp.float32)

    def active(self, obs: Array) -> Array:
        """The rows of the weights that each of n boards looks up, of shape (n, 8 × tables)."""
        area = self.size**2
        discs = (obs[..., 0] - obs[..., 1]).reshape(-1, area).T
        # A matrix product counts a plane's discs faster than a sum does.
        mine, theirs = (obs.reshape(-1, 3 * area) @ np.tile(each, area) for each in np.eye(2, 3))
        start = stage_of((mine + theirs).astype(int), self.stages, area) * self.stage_size
        places = tuple_places(self.tuples, discs, self.size)
        if self.count_discs:
            counted = weights_a_stage(self.tuples) + (mine * COUNTS + theirs).astype(int)
            counted, start = compute_once((counted, start))
            places = jnp.vstack([places, *[counted] * 8])
        return (places + start).T

    def _fits(self, squares: str) -> bool:
        return np.max(np.divmod(squares_of([squares]), 8)) < self.size

    def _sums(self, weights: Array, boards: Array) -> Array:
        places = self.active(boards).T
        if self.outputs == "board":
            return total(weights.ravel(), places)
        by_image = weights[places].reshape(-1, 8, len(boards), self._width).sum(0)
        # A table's columns for the moves turn with the board. The one for the board stays last.
        back = np.c_[symmetries(self.size).argsort(), [self.size**2] * 8]
        return jnp.take_along_axis(by_image, back[:, None, : self._width], axis=2).sum(0)


def tuple_places(tuples: Sequence[str], boards: Array, size: int = 8) -> Array:
    """The indices that encoded boards look up within one stage, eight for each tuple."""
    images = [symmetries(size)[:, from_square(size, np.array(each))] for each in squares_of(tuples)]
    return active_places(lookups_for(images, size**2), boards)


def squares_of(tuples: Sequence[str]) -> list[list[int]]:
    """Each tuple as the numbers of its squares."""
    return [[parse_square(name) for name in names.split()] for names in tuples]


def weights_a_stage(tuples: Sequence[str]) -> int:
    """How many weights the tuples' tables have in one stage."""
    return sum(3 ** len(squares) for squares in squares_of(tuples))


def check_tuples(what: str, given: object) -> tuple[str, ...]:
    """The tuples in their usual spelling."""
    if not isinstance(given, list | tuple) or not 0 < len(given) <= MOST_TUPLES:
        raise OthelloError(
            f"{what} must be a list of 1 to {MOST_TUPLES} texts such as ['a1 b1 c1', 'a1 b2'], "
            f"not {given!r:.80}."
        )
    checked = []
    for each in given:
        try:
            names = parse_moves(each)
        except OthelloError:
            names = []
        if "pass" in names or not 0 < len(names) == len(set(names)) <= LONGEST_TUPLE:
            raise OthelloError(
                f"Each of the {what} must name 1 to {LONGEST_TUPLE} different squares, "
                f"such as 'a1 b1 c1'. {each!r:.80} does not."
            )
        checked.append(" ".join(names))
    return tuple(checked)


def check_room(tuples: Sequence[str], stages: int) -> None:
    """Raise an error if the tables would take too much memory."""
    if (size := stages * weights_a_stage(tuples)) > MOST_WEIGHTS:
        raise OthelloError(
            f"These tuples and stages need {size:,} weights, and the most is {MOST_WEIGHTS:,}. "
            "A tuple of n squares has 3ⁿ of them in every stage."
        )
