"""The rules of Othello on bitboards.

Nothing here branches on a value, so every function runs under `jit` and `vmap`. They also take
whole arrays of states as they are.

A smaller board is the top left corner of the large one. The squares outside it are walls, which
belong to both sides: they are never empty, and they cancel out of a lead.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp

from othello_lib.game.bitboards import Bitboard, Move, bitboard, count, only, unpack

# What one step adds to a square's number. Row 1 is drawn at the top, so south is +8.
EAST, WEST, SOUTH, NORTH = 1, -1, 8, -8
DIRECTIONS = (EAST, WEST, SOUTH, NORTH, SOUTH + EAST, SOUTH + WEST, NORTH + EAST, NORTH + WEST)
FIRST_BLACK, FIRST_WHITE = 0x0000000810000000, 0x0000001008000000


class State(NamedTuple):
    """A position as the side to move sees it."""

    mine: Bitboard
    theirs: Bitboard
    black_to_move: jax.Array


def start() -> State:
    """Black on d5 and e4, White on d4 and e5, Black to move."""
    return State(bitboard(FIRST_BLACK), bitboard(FIRST_WHITE), jnp.array(True))


def walls(size: int) -> int:
    """The squares that lie outside a board of this size."""
    return sum(1 << square for square in range(64) if max(divmod(square, 8)) >= size)


def landing_squares(direction: int) -> int:
    """Where a step can end. A step east never ends on column a: that disc wrapped round."""
    if direction in (EAST, SOUTH + EAST, NORTH + EAST):
        return 0xFEFEFEFEFEFEFEFE
    if direction in (WEST, SOUTH + WEST, NORTH + WEST):
        return 0x7F7F7F7F7F7F7F7F
    return 0xFFFFFFFFFFFFFFFF


def step(bits: Bitboard, direction: int) -> Bitboard:
    """Move every disc one square in one of the eight DIRECTIONS. Discs fall off at the edge."""
    moved = bits << direction if direction > 0 else bits >> -direction
    return moved & bitboard(landing_squares(direction))


def run_from(origin: Bitboard, theirs: Bitboard, direction: int) -> Bitboard:
    """The unbroken lines of their discs that begin one step from a square of `origin`."""
    run = step(origin, direction) & theirs
    run |= step(run, direction) & theirs
    # A line that can be captured is at most six discs long. Four more single steps would do, but
    # two double steps are quicker: they may land on any disc of theirs that has another behind it.
    pairs = theirs & step(theirs, direction)
    for _ in range(2):
        run |= step(step(run, direction), direction) & pairs
    return run


def legal_moves(state: State) -> Bitboard:
    """The empty squares at the end of a line of their discs that begins at one of mine."""
    empty = ~(state.mine | state.theirs)
    mine = state.mine & ~state.theirs  # not the walls of a smaller board, which both sides own
    moves = jnp.zeros_like(empty)
    for direction in DIRECTIONS:
        moves |= step(run_from(mine, state.theirs, direction), direction) & empty
    return moves


def flips(state: State, placed: Bitboard) -> Bitboard:
    """The discs that turn over when I put a disc on the one square of `placed`."""
    mine = state.mine & ~state.theirs  # not the walls of a smaller board, which both sides own
    flipped = jnp.zeros_like(placed)
    for direction in DIRECTIONS:
        run = run_from(placed, state.theirs, direction)
        closed = (step(run, direction) & mine) != 0
        flipped |= jnp.where(closed, run, 0)
    return flipped


def afterstate(state: State, move: Move) -> State:
    """The board just after my move, still seen from my side."""
    placed = only(move)
    flipped = flips(state, placed)
    return state._replace(mine=state.mine | placed | flipped, theirs=state.theirs & ~flipped)


def swap_sides(state: State) -> State:
    """The same board, seen by the other side."""
    return State(state.theirs, state.mine, ~state.black_to_move)


def play(state: State, move: Move) -> State:
    """The state that the other side faces after my move, which must be legal or a forced PASS."""
    return swap_sides(afterstate(state, move))


def is_over(state: State) -> jax.Array:
    """True when neither side can move."""
    return (legal_moves(state) | legal_moves(swap_sides(state))) == 0


def disc_lead(state: State) -> jax.Array:
    """My discs minus theirs."""
    return count(state.mine) - count(state.theirs)


def empty_squares(state: State) -> Bitboard:
    return ~(state.mine | state.theirs)


def final_margin(state: State) -> jax.Array:
    """My lead in a finished game. The empty squares go to the winner."""
    lead = disc_lead(state)
    return lead + jnp.sign(lead) * count(empty_squares(state))


def encode(state: State) -> jax.Array:
    """The board as 64 numbers: +1 for my disc, -1 for theirs, 0 for an empty square."""
    return unpack(state.mine).astype(jnp.float32) - unpack(state.theirs).astype(jnp.float32)
