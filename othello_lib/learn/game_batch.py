"""A batch of games as a learner holds it, and its bitboards as the rules want them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_lib.compiling import compute_once, rows, where
from othello_lib.game.bitboards import PASS, Bitboard, Move, bitboard, only
from othello_lib.game.final_rewards import final_reward, largest_reward
from othello_lib.game.position import Position, _moves, to_positions
from othello_lib.game.rules import State, legal_moves, play, swap_sides, walls

BOARDS_SHOWN = 4


@jax.tree_util.register_dataclass
@dataclass(frozen=True, eq=False, repr=False)
class GameBatch:
    """Every array has the batch first. Ask the `Env` what is in them.

    A bitboard is kept as two 32-bit halves, because JAX would cut a whole one down on its way
    back from NumPy, as from a replay buffer or a file.
    """

    mine: Array
    theirs: Array
    legal: Array  # empty once the game is over
    black_to_move: Array
    illegal: Array  # how many illegal moves have been played in this place of the batch
    rng_state: Array  # of each game's own generator: see `draw_uniform`
    starts: bytes = field(metadata={"static": True})  # where new games begin: see `packed`
    final_reward: bytes = field(default=b"", metadata={"static": True})
    opponent: Array | None = None  # each game's place in a pool of opponents

    @property
    def state(self) -> State:
        return State(whole(self.mine), whole(self.theirs), self.black_to_move)

    def showing(self, state: State, legal: Bitboard) -> "GameBatch":
        mine, theirs, legal = compute_once(tuple(map(halves, (state.mine, state.theirs, legal))))
        return replace(
            self, mine=mine, theirs=theirs, legal=legal, black_to_move=state.black_to_move
        )

    def positions(self) -> list[Position]:
        """All the games, in the order of their flattened batch."""
        sides = (np.reshape(each, (-1, 2)).astype(np.uint64) for each in (self.mine, self.theirs))
        mine, theirs = (side[:, 0] | side[:, 1] << np.uint64(32) for side in sides)
        return to_positions([mine, theirs, np.ravel(self.black_to_move)])

    def __repr__(self) -> str:
        if isinstance(self.mine, jax.core.Tracer) or not isinstance(self.mine, np.ndarray | Array):
            return f"<games whose boards are not known yet: {self.black_to_move}>"
        positions = self.positions()
        boards = [str(each).split(". ")[0].splitlines() for each in positions[:BOARDS_SHOWN]]
        lines = [
            "".join(f"{row:21}" for row in line).rstrip() for line in zip(*boards, strict=True)
        ]
        return "\n".join([f"{len(positions):,} games, from the first on:", *lines])


Outcome: TypeAlias = tuple[GameBatch, Array, Array]  # the games, reward and discount


def halves(bits: Bitboard) -> Array:
    return jnp.stack([bits.astype(jnp.uint32), (bits >> 32).astype(jnp.uint32)], axis=-1)


def whole(halves: Array) -> Bitboard:
    wide = jnp.asarray(halves).astype(jnp.uint64)
    return wide[..., 0] | wide[..., 1] << 32


def packed(positions: Sequence[Position]) -> bytes:
    """Positions and their legal moves, in a form that jit can compare at a glance."""
    table = [(*p._sides(), _moves(*p._sides()), p.to_move != "white") for p in positions]
    return np.array(table, np.uint64).tobytes()


def unpacked(positions: bytes) -> tuple[State, Bitboard]:
    mine, theirs, legal, black = np.frombuffer(positions, np.uint64).reshape(-1, 4).T
    return State(bitboard(mine), bitboard(theirs), jnp.asarray(black != 0)), bitboard(legal)


def draw_starts(starts: bytes, uniform: Array) -> tuple[State, Bitboard]:
    """One of the packed positions for each `uniform` random number."""
    return jax.tree.map(lambda f: rows(f, (uniform * len(f)).astype(jnp.int32)), unpacked(starts))


def draw_uniform(games: GameBatch) -> tuple[GameBatch, Array]:
    """The games with their generators advanced, and two numbers from 0 to 1 for each game."""
    # This is Steele, Lea and Flood's SplitMix64. JAX's own would cost more than the rules do.
    bits = counter = whole(games.rng_state) + bitboard(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ bits >> shift) * bitboard(factor)
    numbers = jnp.moveaxis(halves(bits ^ bits >> 31) >> 8, -1, 0).astype(jnp.float32) / 2**24
    return replace(games, rng_state=halves(counter)), compute_once(numbers)


def to_planes(size: int, *planes: Array) -> Array:
    """Bitboards in halves, as booleans of shape (..., size, size, planes)."""
    squares = (8 * np.arange(size)[:, None] + np.arange(size)).repeat(len(planes))
    plane = np.tile(np.arange(len(planes)), size**2)
    bits = jnp.zeros((), jnp.uint32)
    for n, each in enumerate(planes):
        for half in (0, 1):
            mask = ((plane == n) & (squares // 32 == half)) << squares % 32
            bits |= each[..., half, None] & mask.astype(np.uint32)
    return (bits != 0).reshape(*bits.shape[:-1], size, size, len(planes))


def observed(size: int, states: State, legal: Bitboard) -> Array:
    """The states as `Env.observe` would show them."""
    planes = compute_once(tuple(map(halves, (states.mine, states.theirs, legal))))
    return to_planes(size, *planes).astype(jnp.float32)


def from_planes(boards: Array) -> State:
    """The state that `Env.observe` showed. It does not tell the colours, and they do not matter."""
    size = boards.shape[-2]
    bits = bitboard(np.uint64(1) << np.arange(64, dtype=np.uint64)).reshape(8, 8)[:size, :size]
    mine, theirs = (
        jnp.where(boards[..., n] > 0, bits, 0).sum((-2, -1), jnp.uint64) | bitboard(walls(size))
        for n in (0, 1)
    )
    return compute_once(State(mine, theirs, jnp.ones(mine.shape, bool)))


def to_square(size: int, moves: Array) -> Move:
    """From row * size + column to the rules' row * 8 + column. Off the board it is PASS."""
    on_board = (moves >= 0) & (moves < size**2)
    return jnp.where(on_board, moves // size * 8 + moves % size, PASS).astype(jnp.int32)


def from_square(size: int, squares: Any) -> Any:
    return squares // 8 * size + squares % 8


def arrive(state: State, table: bytes = b"") -> tuple[State, Array, Array, Array]:
    """From the state just after a move: the state after any pass, its legal moves, and the
    mover's reward and discount. A finished game stays on the side of the one who did not move."""
    theirs, mine = compute_once((legal_moves(state), legal_moves(swap_sides(state))))
    discount = jnp.where(theirs != 0, -1, mine != 0).astype(jnp.float32)
    reward = jnp.where(discount == 0, -final_reward(state, table), 0).astype(jnp.float32)
    legal = jnp.where(theirs != 0, theirs, mine)
    return where(discount > 0, swap_sides(state), state), legal, reward, discount


def make_moves(games: GameBatch, squares: Move) -> Outcome:
    """Play a square in each game. An illegal one loses."""
    before, legal = compute_once((games.state, whole(games.legal)))
    allowed = legal & only(squares) != 0
    played = compute_once(play(before, squares))
    state, next_legal, reward, discount = arrive(played, games.final_reward)
    illegal = ~allowed & (legal != 0)
    games = games.showing(where(allowed, state, before), next_legal * allowed)
    reward = jnp.where(allowed, reward, -largest_reward(games.final_reward) * illegal)
    return replace(games, illegal=games.illegal + illegal), reward, jnp.where(allowed, discount, 0)


def restart(games: GameBatch, which: Array, uniform: Array) -> GameBatch:
    """The games, with new ones in the place of some."""
    as_it_is = games.state, whole(games.legal)
    return games.showing(*where(which, draw_starts(games.starts, uniform), as_it_is))
