"""What the adapters share: their spaces, and their pictures."""

from typing import Any

import numpy as np
from gymnasium import spaces

from othello_lib.errors import OthelloError, one_of
from othello_lib.game.position import Position

METADATA: dict = {"render_modes": ["ansi", "human", "rgb_array"], "render_fps": 2}


def spaces_for(size: int) -> tuple[spaces.Box, spaces.Discrete]:
    """The observation space and the action space."""
    return spaces.Box(0, 1, (size, size, 3), np.float32), spaces.Discrete(size**2)


def as_moves(actions: Any, shape: tuple[int, ...]) -> np.ndarray:
    """The actions as `Env` takes them. A whole number that is no square is an illegal move."""
    moves = np.asarray(actions)
    if moves.shape != shape or moves.dtype.kind not in "iu":
        wanted = f"{shape[0]} whole numbers" if shape else "a whole number"
        raise OthelloError(f"The action must be {wanted}, not {actions!r:.80}.")
    return moves.astype(np.int64).clip(-1, 64).astype(np.int32).reshape(-1)


def check_render_mode(mode: str | None) -> str | None:
    return None if mode is None else one_of("render_mode", mode, METADATA["render_modes"])


def rendered(position: Position, mode: str | None) -> Any:
    """The position as `render()` gives it in this mode."""
    match mode:
        case "human":
            print(position)
        case "ansi":
            return str(position)
        case "rgb_array":
            rows = np.reshape(list(position.to_text()[:-2]), (position.size, -1))
            return np.vstack([np.hstack([_tile(cell) for cell in row]) for row in rows])


def _tile(cell: str) -> np.ndarray:
    """A square of 32 × 32 pixels, with its disc."""
    y, x = np.mgrid[:32, :32] - 15.5
    tile = np.zeros((32, 32, 3), np.uint8)
    tile[1:-1, 1:-1] = 46, 125, 84
    if cell != "-":
        tile[np.hypot(x, y) < 12.8] = 20 if cell == "X" else 245
    return tile
