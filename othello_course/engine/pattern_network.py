"""The champion's network: n-tuples, and three tables for what no tuple is large enough to see."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError, true_or_false
from othello_lib.game.bitboards import Bitboard, count
from othello_lib.game.rules import (
    DIRECTIONS,
    State,
    empty_squares,
    encode,
    legal_moves,
    run_from,
    swap_sides,
)
from othello_lib.game.threats import wiping_moves
from othello_lib.learn.game_batch import from_planes
from othello_lib.learn.networks import MLP, Network
from othello_lib.learn.tuples import COUNTS, NTuples, tuple_places, weights_a_stage
from othello_lib.play.ntuples import stage_of, total

WIPE_OUT = 64  # a spare column: while the game goes on, nobody has that many safe discs
# A tuple is looked up in eight images, and so takes eight shares of a step. These take three.
COUNT_TABLES, COUNT_LOOKUPS = 3, 3


def capturable(state: State) -> Bitboard:
    """Their discs that lie in a line between one of mine and an empty square."""
    empty, found = empty_squares(state), jnp.zeros_like(state.mine)
    for way in DIRECTIONS:
        found |= run_from(state.mine, state.theirs, way) & run_from(empty, state.theirs, -way)
    return found


@dataclass(frozen=True)
class Patterns(NTuples):
    """N-tuples, and tables for both sides' discs, their moves, and the waiting side's safe discs.

    Having few discs is good until the last one is flipped. The third table sees that coming, and
    with `wipe_outs` it has a column for the boards on which one move can do it.
    """

    wipe_outs: bool = True

    def __post_init__(self) -> None:
        if (self.outputs, self.size) != ("board", 8):
            raise OthelloError("Patterns give the value of a board of 8 × 8, and nothing else.")
        super().__post_init__()
        true_or_false("wipe_outs", self.wipe_outs)

    @property
    def stage_size(self) -> int:
        return weights_a_stage(self.tuples) + COUNT_TABLES * COUNTS**2

    def init(self, key: Array) -> Array:
        return jnp.zeros(self.stages * self.stage_size, jnp.float32)

    def places(self, states: State) -> Array:
        """The indices of the weights that each state looks up, of shape (lookups, games)."""
        mine, theirs = count(states.mine), count(states.theirs)
        safe = count(states.theirs & ~capturable(states))
        if self.wipe_outs:
            safe = jnp.where(wiping_moves(states) != 0, WIPE_OUT, safe)
        pairs = [
            (mine, theirs),
            (count(legal_moves(states)), count(legal_moves(swap_sides(states)))),
            (theirs, safe),
        ]
        first = weights_a_stage(self.tuples)
        counted = [first + (n * COUNTS + a) * COUNTS + b for n, (a, b) in enumerate(pairs)]
        counted, stage = compute_once((counted, stage_of(mine + theirs, self.stages)))
        found = tuple_places(self.tuples, encode(states))
        return jnp.vstack([found, *counted * COUNT_LOOKUPS]) + stage * self.stage_size

    def _sums(self, weights: Array, boards: Array) -> Array:
        return total(weights, self.places(from_planes(boards)))


@dataclass(frozen=True)
class PatternsAndMLP(Network):
    """An MLP gives the logits. The board's value is that of the MLP and the `Patterns` together."""

    hidden: Sequence[int]
    tuples: Sequence[str]
    stages: int
    outputs: str = field(default="both", kw_only=True)

    def __post_init__(self) -> None:
        if (self.outputs, self.size) != ("both", 8):
            raise OthelloError("This network gives logits and a value on 8 × 8, and nothing else.")
        mlp, patterns = self._parts()
        self._set(hidden=mlp.hidden, tuples=patterns.tuples, stages=patterns.stages)

    def init(self, key: Array) -> list:
        return [part.init(key) for part in self._parts()]

    def _parts(self) -> tuple[MLP, Patterns]:
        patterns = Patterns(self.tuples, self.stages, wipe_outs=False)  # a search finds those
        return MLP(self.hidden, outputs="both"), patterns

    def _sums(self, weights: list, boards: Array) -> Array:
        mlp, patterns = self._parts()
        return mlp._sums(weights[0], boards).at[:, -1].add(patterns._sums(weights[1], boards))
