"""Games and positions that the lessons show and the exercises are tried on."""

from functools import cache

import jax
import jax.numpy as jnp

from othello_course.exercises.inputs import Case, Rng, pick
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import Position, check_position, replay, state_of, to_states
from othello_lib.game.rules import State
from othello_lib.play.player import Player, Values, evaluate_moves

# A whole game of random moves. It has passes in it, and ends 32 to 32.
DRAWN_GAME = (
    "e6f6c4d6e7c3c2e8d3d2g7b3c6f5b4f7e1b7g5b2f8b5f4b1d7h8g6h7e3c8"
    "a1h5h4e2g8c5a5a6f3g4a2f2g1a3a4g2h6c7h1g3h3h2d1d8a8f1c1b6a7b8"
)
# HEUR beats a random White by 41 to 23. Nobody passes.
WON_GAME = (
    "d3c5c6c3b3b2c4b4a1b1a3b5a6a5a4b6f5e6c2a2c7g5h5g4f3b7a8d8c8e3"
    "d2g2h1d7e8c1e1d6f6b8f4f8g8g6h6h7h8g3h3f7h4e2f1f2e7g1d1g7h2a7"
)
# HEUR, as Black, looks lost against BENCH until late, and wins by 35 to 29. It passes once.
COMEBACK = (
    "d3c3c4e3c2c6f3b4f6d2c5c1b3d6c7c8d1a3a5e6b6d7d8e8a4b5f5e2f1g6"
    "h6a6e7f8f7g4h5h3g5f2g3f4e1g1g7g8g2h2h4b8h1b1a1a7b7a8b2a2h7h8"
)
# The last two are short: one has an early pass, and in the other Black takes every disc.
_GAMES = (DRAWN_GAME, WON_GAME, COMEBACK, "f5f6c4g5h5h4g7h6", "e6f4e3f6g5d6e7f5c5")
_STAGES = ((0, 2), (2, 6), (6, 9), (6, 20), (20, 40), (40, 56), (50, 60), (56, 60))
_replay = cache(replay)


def outputs_of(player: Player, position: Position) -> tuple[Values, jax.Array]:
    """The player's number for each of the 64 squares, and which of them are legal moves."""
    legal = jnp.array([square in position.legal_moves for square in SQUARE_NAMES])
    return evaluate_moves(player, to_states([position]))[:, 0], legal


def a_move(rng: Rng, size: int) -> Case:
    """A position of a game, the later the larger the size, and one of its legal moves."""
    moves, positions = _replay(pick(rng, _GAMES))
    played = min(int(rng.integers(*_STAGES[size - 1])), len(moves) - 1)
    position = positions[played]
    move = pick(rng, position.legal_moves)
    where = f"after {' '.join(moves[:played])}" if played else "at the start"
    if played > 10:
        where = f"in {position!r}"
    return Case(f"for {str(position.to_move).title()}'s {move} {where}", (position, move))


def to_state(position: Position) -> State:
    """The position as the bitboard rules see it. A finished game is seen from Black's side."""
    return state_of(*check_position(position)._sides(), position.to_move != "white")
