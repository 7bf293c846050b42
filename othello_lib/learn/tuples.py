"""N-tuple networks, and the tuples of squares that describe them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.notation import parse_moves, parse_square
from othello_lib.learn.game_batch import from_square
from othello_lib.learn.networks import Network
from othello_lib.play import ntuples

MOST_TUPLES = 100
MOST_WEIGHTS = 20_000_000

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
    """A table for each of the `tuples`, looked up in all eight turns and reflections of the board.

    The game is split into `stages`, each with tables of its own. By default the tuples are those of
    SIXES that fit on the board.
    """

    tuples: Sequence[str] = ()
    stages: int = 1
    outputs: str = field(default="board", kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        usual = [each for each in SIXES if self._fits(each)]
        self._set(tuples=check_tuples("tuples", usual if self.tuples == () else self.tuples))
        self._set(stages=whole_number("stages", self.stages, 1, 60))
        check_room(self.tuples, self.stages * self._width)
        if not all(map(self._fits, self.tuples)):
            raise OthelloError(f"The tuples must lie on the board of {self.size} × {self.size}.")

    def init(self, key: jax.Array) -> jax.Array:
        return jnp.zeros((self.stages * weights_a_stage(self.tuples), self._width), jnp.float32)

    def _fits(self, squares: str) -> bool:
        return max(max(divmod(square, 8)) for square in squares_of([squares])[0]) < self.size

    def _sums(self, weights: Any, boards: jax.Array) -> jax.Array:
        area = self.size**2
        grid = np.arange(area).reshape(self.size, -1)
        views = np.array([np.rot90(side, n).ravel() for side in (grid, grid.T) for n in range(4)])
        images = [views[:, from_square(self.size, np.array(s))] for s in squares_of(self.tuples)]
        discs = (boards[..., 0] - boards[..., 1]).reshape(-1, area)
        places = ntuples.active_places(ntuples.lookups_for(images, area), discs.T)
        stage = (jnp.abs(discs).sum(1).astype(int) - 5).clip(0) * self.stages // (area - 4)
        found = weights[places + stage * weights_a_stage(self.tuples)]
        by_view = found.reshape(-1, 8, len(boards), self._width).sum(0)
        # A table's columns for the moves turn with the board. The one for the board stays last.
        back = np.hstack([np.argsort(views), np.full((8, 1), self._width - 1)])
        back = back[:, -1:] if self.outputs == "board" else back[:, : self._width]
        return jnp.take_along_axis(by_view, back[:, None], axis=2).sum(0)


def squares_of(tuples: Sequence[str]) -> list[list[int]]:
    """Each tuple as the numbers of its squares."""
    return [[parse_square(name) for name in names.split()] for names in tuples]


def weights_a_stage(tuples: Sequence[str]) -> int:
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
        if "pass" in names or not 0 < len(names) == len(set(names)) <= ntuples.LONGEST_TUPLE:
            raise OthelloError(
                f"Each of the {what} must name 1 to {ntuples.LONGEST_TUPLE} different squares, "
                f"such as 'a1 b1 c1'. {each!r:.80} does not."
            )
        checked.append(" ".join(names))
    return tuple(checked)


def check_room(tuples: Sequence[str], stages: int) -> None:
    if (size := stages * weights_a_stage(tuples)) > MOST_WEIGHTS:
        raise OthelloError(
            f"These tuples and stages need {size:,} weights, and the most is {MOST_WEIGHTS:,}. "
            "A tuple of n squares has 3ⁿ of them in every stage."
        )
